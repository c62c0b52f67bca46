/* The `import` command, which makes a scene from a SurfaceFlinger or DRM state dump. */
#include "import/import.h"

#include <inttypes.h>
#include <stdlib.h>

#include "adf/fields.h"
#include "cli/command.h"
#include "cli/print.h"
#include "import/commit.h"
#include "import/screen.h"
#include "replay/report/describe.h"
#include "replay/report/report.h"

/* A full dumpsys has thousands of unrelated lines, so only a few unrecognised ones are quoted. */
enum {
	MAX_QUOTED = 10
};

struct import_result {
	struct dump *dump;
	struct malidp_device *device;
	/*
	 * The assignment of the dump's layers to hardware planes, or NULL for a dump of a KMS
	 * commit, which already names its planes.
	 */
	struct import *import;
};

static struct malidp_placement placement_of(const struct import_result *result, size_t layer)
{
	if (result->import)
		return import_placement(result->import, layer);
	return (struct malidp_placement){ .kind = MALIDP_PLACED_ENGINE,
					  .overlay_engine = commit_plane_of(result->dump, layer) };
}

static const char *engine_name(const struct import_result *result, uint32_t engine)
{
	return malidp_device_get_engine(result->device, engine)->name;
}

static void print_layer(FILE *file, const struct import_result *result, size_t index)
{
	const struct dump_layer *layer = &result->dump->layers[index];
	const struct malidp_placement placement = placement_of(result, index);

	say(file, PLAIN, "%3zu  ", result->import ? index : placement.overlay_engine);
	if (placement.kind == MALIDP_PLACED_ENGINE)
		say(file, GREEN, "%-11s", engine_name(result, placement.overlay_engine));
	else
		say(file, YELLOW, "%-11s",
		    placement.kind == MALIDP_PLACED_GPU ? "GPU" : "off screen");
	say(file, BOLD, "%s\n", layer->name);
	if (layer->solid)
		say(file, DIM, "%16ssolid colour", "");
	else
		say(file, DIM, "%16s%s %gx%g", "",
		    layer->format ? layer->format->name : layer->format_text, layer->crop_w,
		    layer->crop_h);
	say(file, DIM, " -> %s%s%s\n", describe_rect(layer->frame).text,
	    layer->transform ? ", " : "",
	    layer->transform ? describe_transform(&adf_driver, layer->transform).text : "");
	if (placement.kind == MALIDP_PLACED_GPU)
		say(file, PLAIN, "%16s%s: %s\n", "", placement.rule, placement.reason);
}

static void print_unknown_lines(FILE *file, const struct dump *dump)
{
	size_t n = 0;

	/*
	 * Of the dump's unrecognised lines, those that look like table rows matter most, so more of
	 * them are quoted to the user.
	 */
	for (size_t i = 0; i < dump->n_lines; i++) {
		const struct dump_line *line = &dump->lines[i];

		if (line->state == LINE_UNKNOWN &&
		    n < MAX_QUOTED * (strchr(line->text, '|') ? 5 : 1)) {
			say(file, PLAIN, "not understood: line %u: %.100s\n", line->number,
			    line_trimmed(line));
			n++;
		}
	}

	size_t all = 0;

	for (size_t i = 0; i < dump->n_lines; i++)
		all += dump->lines[i].state == LINE_UNKNOWN;
	if (all > n)
		say(file, PLAIN, "not understood: %zu more lines, which --json lists\n", all - n);
}

static void print_summary(FILE *file, const struct import_result *result, const char *name,
			  const char *output)
{
	const struct dump *dump = result->dump;
	const struct malidp_plan *plan = result->import ? result->import->plan : NULL;

	say(file, BOLD, "%s", name);
	say(file, PLAIN, ": a %s, %s for %s, %s\n", dump->kind,
	    plan ? "planned" : "as a KMS commit", malidp_device_get_info(result->device)->product,
	    describe_mode(malidp_device_get_mode(result->device)).text);
	for (size_t i = dump->n_layers; i-- > 0;)
		print_layer(file, result, i);
	if (!plan)
		say(file, PLAIN,
		    "Nothing was planned: `check` says whether the driver takes it.\n");
	else if (plan->gpu_buffer < 0)
		say(file, PLAIN, "The GPU draws nothing.\n");
	else
		say(file, PLAIN, "The GPU draws %" PRIu64 " pixels into a buffer on %s.\n",
		    plan->gpu_pixels,
		    engine_name(result, plan->buffers[plan->gpu_buffer].overlay_engine));
	for (size_t i = 0; i < dump->n_guesses; i++)
		say(file, PLAIN, "guessed: %s\n", dump->guesses[i]);
	print_unknown_lines(file, dump);
	print_notes(file, 0, NULL, &dump->notes);
	if (strcmp(output, "-") != 0)
		say(file, PLAIN, "wrote %s\n", output);
}

static cJSON *json_summary(const struct import_result *result, const char *output)
{
	static const char *const kinds[] = { "engine", "gpu", "off-screen" };
	const struct dump *dump = result->dump;
	const struct drm_mode_modeinfo *mode = malidp_device_get_mode(result->device);
	cJSON *json = report_document();

	json_add_text(json, "scene", output);
	json_add_text(json, "kind", dump->kind);
	json_add_text(json, "product", malidp_device_get_info(result->device)->product);
	json_add_integers(json, "size", (const uint32_t[]){ mode->hdisplay, mode->vdisplay }, 2);
	json_add_integer(json, "gpu_pixels", result->import ? result->import->plan->gpu_pixels : 0);
	report_add_notes(cJSON_AddArrayToObject(json, "notes"), &dump->notes, NULL);

	cJSON *layers = cJSON_AddArrayToObject(json, "layers"),
	      *guesses = cJSON_AddArrayToObject(json, "guesses");
	cJSON *unknown = cJSON_AddArrayToObject(json, "lines_not_understood");

	for (size_t i = 0; i < dump->n_layers; i++) {
		const struct malidp_placement placement = placement_of(result, i);
		const bool gpu = placement.kind == MALIDP_PLACED_GPU;
		cJSON *item = json_append_object(layers);

		json_add_text(item, "name", dump->layers[i].name);
		json_add_integer(item, "line", dump->layers[i].line);
		json_add_text(item, "placement", kinds[placement.kind]);
		json_add_text(item, "overlay_engine",
			      placement.kind == MALIDP_PLACED_ENGINE
				      ? engine_name(result, placement.overlay_engine)
				      : NULL);
		if (!result->import)
			json_add_integer(item, "plane", placement.overlay_engine);
		json_add_text(item, "rule", gpu ? placement.rule : NULL);
		json_add_text(item, "reason", gpu ? placement.reason : NULL);
	}
	for (size_t i = 0; guesses && i < dump->n_guesses; i++)
		cJSON_AddItemToArray(guesses, json_text(dump->guesses[i]));
	for (size_t i = 0; unknown && i < dump->n_lines; i++) {
		if (dump->lines[i].state == LINE_UNKNOWN)
			cJSON_AddItemToArray(unknown, cJSON_CreateNumber(dump->lines[i].number));
	}
	return json;
}

/*
 * Returns the JSON of the scene for a parsed dump, or NULL on error. The caller deletes the JSON.
 */
static cJSON *make_scene(struct import_result *result, const struct arguments *arguments, bool kms,
			 const struct drm_mode_modeinfo *mode, struct error *error)
{
	const char *name = path_name(path_for_messages(arguments->operands[0]));
	char standard[MODE_NAME_SIZE];

	if (mode && mode_name_misses_standard(arguments->values[OPT_MODE], standard))
		notes_add(&result->dump->notes, "--mode",
			  "%s gives a CVT timing with a clock of %g MHz; the standard timing is "
			  "spelled %s",
			  arguments->values[OPT_MODE], mode->clock / 1000.0, standard);
	result->device = screen_create(result->dump, arguments->overrides.product, mode, error);
	if (!result->device)
		return NULL;
	if (kms)
		return commit_scene_json(result->dump, result->device, name, error);
	result->import = import_create(result->dump, result->device, error);
	if (!result->import)
		return NULL;

	cJSON *scene = import_scene_json(result->import, name);

	if (!scene)
		fail_memory(error);
	return scene;
}

static enum status import_main(const struct arguments *arguments)
{
	const char *path = arguments->operands[0], *name = path_for_messages(path),
		   *mode_name = arguments->values[OPT_MODE];
	const char *output =
		option_given(arguments, OPT_OUTPUT) ? arguments->values[OPT_OUTPUT] : "-";
	const bool json = option_given(arguments, OPT_JSON), to_stdout = strcmp(output, "-") == 0;
	struct drm_mode_modeinfo mode;
	bool kms = false;
	struct bytes bytes;
	struct error error;

	if (!option_driver(arguments, &kms))
		return STATUS_ERROR;
	if (mode_name && mode_from_name(mode_name, &mode))
		return complain("out of memory");
	if (json && to_stdout)
		return complain("--json has standard output, so the scene needs -o FILE");
	if (is_same_file(path, output))
		return complain("%s: the scene would replace the dump", output);
	if (!file_read(path, SCENE_MAX_BYTES, &bytes, &error))
		return complain("%s", error.text);

	struct import_result result = { .dump = dump_parse(bytes.data, bytes.size, &error) };
	cJSON *scene = NULL;
	bool ok = false;

	if (result.dump)
		scene = make_scene(&result, arguments, kms, mode_name ? &mode : NULL, &error);
	if (!scene)
		fail_within(&error, "%s", name);
	catch_signals();
	if (scene)
		ok = json_save(output, PATH_USER_STREAM, scene, &error);
	if (ok && json)
		ok = json_save("-", PATH_USER_STREAM, json_summary(&result, output), &error);
	else if (ok)
		print_summary(to_stdout ? stderr : stdout, &result, name, output);
	import_destroy(result.import);
	malidp_device_destroy(result.device);
	dump_destroy(result.dump);
	free(bytes.data);
	if (!ok)
		return complain("%s", error.text);
	return STATUS_OK;
}

const struct command import_command = {
	.name = "import",
	.operands = "DUMP",
	.summary = "Make a scene from a SurfaceFlinger or DRM dump, and assign its planes",
	.min_operands = 1,
	.max_operands = 1,
	.options =
		(const struct command_option[]){
			{ OPT_OUTPUT, "the scene to write (default: standard output)" },
			{ OPT_MODE, "the mode, in place of the dump's or the layers' extent" },
			{ OPT_PRODUCT, "DP500, DP550 or DP650 (default: the dump's, or DP550)" },
			{ OPT_DRIVER, "kms keeps a DRM dump's own planes, as an atomic commit" },
			{ OPT_JSON, "print the assignment as JSON" },
			{ 0 },
		},
	.execute = import_main,
};
