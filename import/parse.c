#include "import/parse.h"

#include <stdlib.h>

#include "import/android/surfaceflinger.h"
#include "import/android/table.h"
#include "import/decode.h"
#include "import/drm/device.h"
#include "import/lines.h"
#include "import/other_tools.h"

enum drm_form {
	FORM_NONE,
	FORM_INFO,
	FORM_INFO_JSON,
	FORM_STATE,
};

/*
 * Detects the kind of DRM dump. A line that gives a plane's position on screen is conclusive. Other
 * signs of DRM count only if the dump has no row of a SurfaceFlinger layer table, since they may be
 * in a vendor's section of an Android dump.
 */
static enum drm_form find_drm_form(const struct dump *dump)
{
	enum drm_form form = FORM_NONE;
	bool has_row = false;
	struct table_row row;

	for (size_t i = 0; i < dump->n_lines; i++) {
		const char *text = line_trimmed(&dump->lines[i]);

		if (skip_prefix(text, "crtc-pos="))
			return FORM_STATE;
		if (strstr(text, "\"CRTC_X\" (") || strstr(text, "\"CRTC_X\": s"))
			return FORM_INFO;
		if (strstr(text, "\"raw_value\""))
			return FORM_INFO_JSON;
		if (skip_prefix(text, "plane["))
			form = FORM_STATE;
		if (strstr(text, "FB ID: ") || strstr(text, "DRM_CLIENT_CAP_"))
			form = FORM_INFO;
		has_row |= strchr(text, '|') && table_read_row(text, NULL, &row);
	}
	return has_row ? FORM_NONE : form;
}

/* Reads the layers of a DRM dump. Returns false if memory runs out. */
static bool read_drm(struct dump *dump, enum drm_form form)
{
	struct drm_device *device = calloc(1, sizeof(*device));
	bool ok = true;

	if (!device)
		return false;
	dump->kind = form == FORM_STATE ? "DRM atomic state" : "drm_info report";
	dump->is_drm = true;
	if (form == FORM_STATE)
		ok = drm_read_state(dump, device);
	else if (form == FORM_INFO)
		drm_read_info(dump, device);
	else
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
