/*
 * Fuzzes the scene loader with arbitrary bytes. The posts of a scene that loads are checked, and
 * are also rendered if the scene is small.
 */
#include "io/text.h"
#include "replay/replay.h"
#include "tests/fuzz/fuzz.h"

/*
 * A scene file of a few bytes can ask for 100,000 ADF posts, so only the first MAX_PLAYED are
 * replayed.
 */
enum {
	MAX_PLAYED = 200
};

static bool is_small(const struct scene *scene)
{
	uint64_t bytes = 0;

	for (size_t i = 0; i < scene->n_buffers; i++) {
		const struct surface *surface = &scene->buffers[i].storage.surface;

		bytes += scene->buffers[i].largest +
			 (scene->buffers[i].content ? (uint64_t)surface->w * surface->h : 0);
	}
	return bytes < 200000 &&
	       (uint64_t)scene->n_posts * scene->mode.hdisplay * scene->mode.vdisplay < 100000;
}

static bool fits_in_memory(const struct scene *scene)
{
	for (size_t i = 0; i < scene->n_buffers; i++) {
		if (scene->buffers[i].largest > 16 * MIB)
			return false;
	}
	return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error error = { .text = "" };
	char *text = text_decode(data, size, &error);
	struct scene *scene = text ? scene_parse(text, "scenes/fuzz.json", NULL, &error) : NULL;
	struct replay *replay =
		scene && fits_in_memory(scene) ? replay_create(scene, &error) : NULL;
	const enum replay_depth depth = replay && is_small(scene) ? REPLAY_FULL : REPLAY_VALIDATE;

	if (!scene && !*error.text)
		abort();
	while (replay && replay->next < MIN(scene->n_posts, MAX_PLAYED) &&
	       replay_step(replay, depth, &error))
		continue;
	replay_destroy(replay);
	scene_destroy(scene);
	free(text);
	return 0;
}
