/*
 * Fuzzes `malidp-sim import` with arbitrary bytes as a dump of a display's state. Every scene file
 * that it writes must load, and an ADF post that comes from plane assignment must be accepted.
 */
#include "import/commit.h"
#include "import/import.h"
#include "import/screen.h"
#include "replay/replay.h"
#include "tests/fuzz/fuzz.h"

/*
 * Aborts unless an imported scene loads. An ADF post from plane assignment must also be accepted,
 * but a KMS commit may be rejected, since it only copies the display state that was imported.
 */
static void check_scene(cJSON *json, bool planned)
{
	char *text = cJSON_PrintUnformatted(json);
	struct error error = { .text = "rejected" };
	struct scene *scene = scene_parse(text, "scene", NULL, &error);
	bool small = true;

	for (size_t i = 0; scene && i < scene->n_buffers; i++)
		small &= scene->buffers[i].size < 32 * MIB;

	struct replay *replay = scene && small ? replay_create(scene, &error) : NULL;

	if (!scene || (replay && (!replay_step(replay, REPLAY_VALIDATE, &error) ||
				  (planned && replay->outcome.error)))) {
		fprintf(stderr, "%s: %s\n", error.text,
			replay ? malidp_device_get_error(replay->device) : "");
		abort();
	}
	replay_destroy(replay);
	scene_destroy(scene);
	cJSON_free(text);
	cJSON_Delete(json);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error error;
	struct dump *dump = dump_parse(data, size, &error);
	struct malidp_device *device =
		dump ? screen_create(dump, &product_table[size % N_PRODUCTS], NULL, &error) : NULL;
	struct import *import = device ? import_create(dump, device, &error) : NULL;

	if (import)
		check_scene(import_scene_json(import, "dump"), true);

	cJSON *commit = device ? commit_scene_json(dump, device, "dump", &error) : NULL;

	if (commit)
		check_scene(commit, false);
	import_destroy(import);
	malidp_device_destroy(device);
	dump_destroy(dump);
	return 0;
}
