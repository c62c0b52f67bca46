/* Hands a dump to its reader, and has what the readers share: layers, numbers and notes. */
#include "import/dump.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "import/drm.h"
#include "import/table.h"
#include "io/text.h"
#include "sim/mode.h"
#include "util/scratch.h"

enum drm_form {
	FORM_NONE,
	FORM_INFO,
	FORM_INFO_JSON,
	FORM_STATE,
};

/* A plane's place on screen decides. Other signs may be a vendor's section of an Android dump. */
static enum drm_form find_drm_form(const struct dump *dump)
{
	enum drm_form form = FORM_NONE;
	bool has_row = false;
	struct row row;

	for (size_t i = 0; i < dump->n_lines; i++) {
		const char *text = line_trimmed(&dump->lines[i]);

		if (after(text, "crtc-pos="))
			return FORM_STATE;
		if (strstr(text, "\"CRTC_X\" (") || strstr(text, "\"CRTC_X\": s"))
			return FORM_INFO;
		if (strstr(text, "\"raw_value\""))
			return FORM_INFO_JSON;
		if (after(text, "plane["))
			form = FORM_STATE;
		if (strstr(text, "FB ID: ") || strstr(text, "DRM_CLIENT_CAP_"))
			form = FORM_INFO;
		has_row |= strchr(text, '|') && table_read_row(text, NULL, &row);
	}
	return has_row ? FORM_NONE : form;
}

/* False if out of memory. */
static bool read_drm(struct dump *dump, enum drm_form form)
{
	struct drm_device *device = calloc(1, sizeof(*device));
	const bool ok = device && (form != FORM_STATE || drm_read_state(dump, device));

	dump->kind = form == FORM_STATE ? "DRM atomic state" : "drm_info report";
	dump->is_drm = true;
	if (ok && form == FORM_INFO)
		drm_read_info(dump, device);
	if (ok && form == FORM_INFO_JSON)
		drm_read_info_json(dump, device);
	if (ok)
		drm_make_layers(dump, device);
	free(device);
	return ok;
}

static bool read_layers(struct dump *dump, struct error *error)
{
	dump->names_mali_dp = strstr(dump->text, "mali-dp") || strstr(dump->text, "malidp");
	if (!dump_split_lines(dump, dump->text))
		return fail_memory(error);

	const enum drm_form form = find_drm_form(dump);

	if (form == FORM_NONE)
		dump_read_surfaceflinger(dump);
	else if (!read_drm(dump, form))
		return fail_memory(error);
	dump_restore_foreign_lines(dump);

	if (dump->too_many_layers)
		return fail_with(error, "it has more than the limit of %d layers",
				 MALIDP_PLAN_MAX_LAYERS);
	if (dump->n_layers > 0)
		return true;
	if (!dump->kind)
		return dump_fail_with_advice(dump, error);
	if (dump->notes.count > 0)
		return fail_with(
			error, "it is a %s, but has no layer that is on and complete; %s: %s",
			dump->kind, dump->notes.items[0].where, dump->notes.items[0].message);
	return fail_with(error, "it is a %s, but has no layer that is on and complete", dump->kind);
}

struct dump *dump_parse(const uint8_t *bytes, size_t size, struct error *error)
{
	struct dump *dump = calloc(1, sizeof(*dump));

	if (!dump) {
		fail_memory(error);
		return NULL;
	}
	dump->text = dump_decode(bytes, size, error);
	if (dump->text && read_layers(dump, error))
		return dump;
	dump_destroy(dump);
	return NULL;
}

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
		MOST = 4 * MALIDP_PLAN_MAX_LAYERS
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
	guesses[dump->n_guesses] = dump->n_guesses < MOST ? strdup(text) : NULL;
	dump->n_guesses += guesses[dump->n_guesses] != NULL;
}

struct where at_line(uint32_t line)
{
	struct where where;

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

size_t read_numbers(const char **text, double *numbers, size_t most)
{
	size_t n = 0;

	while (n < most) {
		const char *start = *text + strspn(*text, " \t,[]()");
		const char *digits = start + (*start == '-');
		char *end;

		if (*digits < '0' || *digits > '9')
			break;
		numbers[n++] = strtod(start, &end);
		*text = end;
	}
	return n;
}

bool read_size(const char *text, uint32_t *w, uint32_t *h)
{
	char *end;

	*w = (uint32_t)to_coordinate((double)strtoul(text, &end, 10));
	end += strspn(end, " ");
	if (*w == 0 || (*end != 'x' && (uint8_t)*end < 0x80))
		return false;
	for (end++; (uint8_t)*end >= 0x80;)
		end++;
	*h = (uint32_t)to_coordinate((double)strtoul(end, NULL, 10));
	return *h != 0;
}

int32_t to_coordinate(double value)
{
	return (int32_t)lround(fmin(fmax(value, -1e8), 1e8));
}
