/* malidp-sim import */
#include "import/import.h"

#include <inttypes.h>
#include <stdlib.h>

#include "adf/fields.h"
#include "cli/command.h"
#include "replay/report/describe.h"
#include "replay/report/report.h"

/* A whole dumpsys has thousands of other lines. */
enum {
	MOST_QUOTED = 10
};

static const char *engine_name(const struct import *import,
			       const struct malidp_placement *placement)
{
	return malidp_device_get_engine(import->device, placement->overlay_engine)->name;
}

static void print_layer(FILE *file, const struct import *import, size_t index)
{
	const struct dump_layer *layer = &import->dump->layers[index];
	const struct malidp_placement placement = import_placement(import, index);

	say(file, PLAIN, "%3zu  ", index);
	if (placement.kind == MALIDP_PLACED_ENGINE)
		say(file, GREEN, "%-11s", engine_name(import, &placement));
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

	/* Those that look like rows matter most, so more of them are quoted. */
	for (size_t i = 0; i < dump->n_lines; i++) {
		const struct dump_line *line = &dump->lines[i];

		if (line->state == LINE_UNKNOWN &&
		    n < MOST_QUOTED * (strchr(line->text, '|') ? 5 : 1)) {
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

static void print_summary(FILE *file, const struct import *import, const char *name,
			  const char *output)
{
	const struct dump *dump = import->dump;
	const struct malidp_plan *plan = import->plan;

	say(file, BOLD, "%s", name);
	say(file, PLAIN, ": a %s, planned for %s, %s\n", dump->kind,
	    malidp_device_get_info(import->device)->product,
	    describe_mode(malidp_device_get_mode(import->device)).text);
	for (size_t i = dump->n_layers; i-- > 0;)
		print_layer(file, import, i);
	if (plan->gpu_buffer < 0)
		say(file, PLAIN, "The GPU draws nothing.\n");
	else
		say(file, PLAIN, "The GPU draws %" PRIu64 " pixels into a buffer on %s.\n",
		    plan->gpu_pixels,
		    malidp_device_get_engine(import->device,
					     plan->buffers[plan->gpu_buffer].overlay_engine)
			    ->name);
	for (size_t i = 0; i < dump->n_guesses; i++)
		say(file, PLAIN, "guessed: %s\n", dump->guesses[i]);
	print_unknown_lines(file, dump);
	if (strcmp(output, "-") != 0)
		say(file, PLAIN, "wrote %s\n", output);
}

static cJSON *json_summary(const struct import *import, const char *output)
{
	static const char *const kinds[] = { "engine", "gpu", "off-screen" };
	const struct dump *dump = import->dump;
	const struct drm_mode_modeinfo *mode = malidp_device_get_mode(import->device);
	cJSON *json = report_document();

	json_add_text(json, "scene", output);
	json_add_text(json, "kind", dump->kind);
	json_add_text(json, "product", malidp_device_get_info(import->device)->product);
	json_add_integers(json, "size", (const uint32_t[]){ mode->hdisplay, mode->vdisplay }, 2);
	json_add_integer(json, "gpu_pixels", import->plan->gpu_pixels);

	cJSON *layers = cJSON_AddArrayToObject(json, "layers"),
	      *guesses = cJSON_AddArrayToObject(json, "guesses");
	cJSON *unknown = cJSON_AddArrayToObject(json, "lines_not_understood");

	for (size_t i = 0; i < dump->n_layers; i++) {
		const struct malidp_placement placement = import_placement(import, i);
		const bool gpu = placement.kind == MALIDP_PLACED_GPU;
		cJSON *item = json_append_object(layers);

		json_add_text(item, "name", dump->layers[i].name);
		json_add_integer(item, "line", dump->layers[i].line);
		json_add_text(item, "placement", kinds[placement.kind]);
		json_add_text(item, "overlay_engine",
			      placement.kind == MALIDP_PLACED_ENGINE
				      ? engine_name(import, &placement)
				      : NULL);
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

static enum status run(const struct arguments *arguments)
{
	const char *path = arguments->operands[0], *name = path_for_messages(path),
		   *mode_name = arguments->values[OPT_MODE];
	const char *output =
		option_given(arguments, OPT_OUTPUT) ? arguments->values[OPT_OUTPUT] : "-";
	const bool json = option_given(arguments, OPT_JSON), to_stdout = strcmp(output, "-") == 0;
	struct drm_mode_modeinfo mode;
	struct error error;

	if (mode_name && malidp_mode_from_name(mode_name, &mode))
		return complain("--mode takes WxH or WxH@Hz, such as 1080x1920@60, not \"%s\"",
				mode_name);
	if (json && to_stdout)
		return complain("--json has standard output, so the scene needs -o FILE");
	if (is_same_file(path, output))
		return complain("%s: the scene would replace the dump", output);

	char *text = file_read_text(path, SCENE_MAX_BYTES, &error);
	struct dump *dump = text ? dump_parse(text, name, &error) : NULL;
	struct import *import =
		dump ? import_create(dump,
				     arguments->product ? arguments->product
							: &product_table[PRODUCT_DP550],
				     mode_name ? &mode : NULL, &error)
		     : NULL;

	if (dump && !import)
		fail_within(&error, "%s", name);
	catch_signals();

	bool ok = import &&
		  json_save(output, SINK_USERS, import_scene_json(import, path_name(name)), &error);

	if (ok && json)
		ok = json_save("-", SINK_USERS, json_summary(import, output), &error);
	else if (ok)
		print_summary(to_stdout ? stderr : stdout, import, name, output);
	import_destroy(import);
	dump_destroy(dump);
	free(text);
	return ok ? STATUS_OK : complain("%s", error.text);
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
			{ OPT_PRODUCT, "plan for DP500, DP550 (the default) or DP650" },
			{ OPT_JSON, "print the assignment as JSON" },
			{ 0 },
		},
	.run = run,
};
