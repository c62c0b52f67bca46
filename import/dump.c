#include "import/dump.h"

#include <stdarg.h>
#include <stdlib.h>

#include "io/text.h"
#include "sim/mode.h"
#include "util/scratch.h"

void dump_destroy(struct dump *dump)
{
	if (!dump)
		return;
	for (size_t i = 0; i < dump->n_layers; i++)
		free(dump->layers[i].name);
	for (size_t i = 0; i < dump->n_guesses; i++)
		free(dump->guesses[i]);
	notes_finish(&dump->notes);
	free(dump->guesses);
	free(dump->text);
	free(dump->foreign);
	free(dump->lines);
	free(dump);
}

void dump_guess(struct dump *dump, const char *format, ...)
{
	enum {
		MAX_GUESSES = 4 * MALIDP_PLAN_MAX_LAYERS
	};
	char **guesses =
		array_grow(dump->guesses, &dump->max_guesses, dump->n_guesses, sizeof(*guesses));
	char text[1024];
	va_list arguments;

	if (!guesses)
		return;
	dump->guesses = guesses;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	for (size_t i = 0; i < dump->n_guesses; i++) {
		if (strcmp(guesses[i], text) == 0)
			return;
	}
	if (dump->n_guesses == MAX_GUESSES)
		return;
	guesses[dump->n_guesses] = strdup(text);
	if (guesses[dump->n_guesses])
		dump->n_guesses++;
}

struct line_label at_line(uint32_t line)
{
	struct line_label where;

	snprintf(where.text, sizeof(where.text), "line %u", line);
	return where;
}

void dump_set_product(struct dump *dump, const char *text)
{
	char name[sizeof("mali-dp650")];

	snprintf(name, sizeof(name), "%.*s", (int)sizeof(name) - 1, text);
	if (product_from_name(name))
		dump->product = product_from_name(name);
}

struct dump_mode dump_mode_of_timing(double clock, const double timing[8], double flags)
{
	struct dump_mode mode = { 0 };
	uint16_t v[8];

	for (size_t i = 0; i < ARRAY_SIZE(v); i++)
		v[i] = (uint16_t)clamp(to_coordinate(timing[i]), 0, UINT16_MAX);
	if (clock < 1 || v[3] == 0 || v[7] == 0)
		return mode;
	mode.timing = (struct drm_mode_modeinfo){
		.clock = (uint32_t)to_coordinate(clock),
		.hdisplay = v[0],
		.hsync_start = v[1],
		.hsync_end = v[2],
		.htotal = v[3],
		.vdisplay = v[4],
		.vsync_start = v[5],
		.vsync_end = v[6],
		.vtotal = v[7],
		.flags = (uint32_t)to_coordinate(flags),
	};
	mode.w = v[0];
	mode.h = v[4];
	mode.interlaced = mode.timing.flags & DRM_MODE_FLAG_INTERLACE;
	mode.hz = mode_refresh_hz(&mode.timing) * (mode.interlaced ? 2 : 1);
	mode.timing.vrefresh = (uint32_t)to_coordinate(mode.hz);
	return mode;
}

void dump_add_layer(struct dump *dump, const struct dump_layer *layer, char *name)
{
	const char *start = name ? name + strspn(name, " \t") : "";

	if (name)
		name[text_trimmed_length(name, strlen(name))] = '\0';
	dump->too_many_layers |= dump->n_layers == MALIDP_PLAN_MAX_LAYERS;
	if (!dump->too_many_layers) {
		struct dump_layer *added = &dump->layers[dump->n_layers];

		*added = *layer;
		added->name =
			*start ? text_to_utf8(start) : text_format("layer %zu", dump->n_layers);
		dump->n_layers += added->name != NULL;
	}
	free(name);
}
