#include "scene/write/plane.h"

#include <drm_fourcc.h>
#include <inttypes.h>

static void add_rect(cJSON *json, const char *key, const uint64_t values[static 4], double unit)
{
	cJSON *list = cJSON_AddArrayToObject(json, key);

	for (size_t i = 0; list && i < 4; i++)
		cJSON_AddItemToArray(list, cJSON_CreateNumber((double)(int64_t)values[i] / unit));
}

static void add_property(cJSON *json, enum kms_property_id id, uint64_t value,
			 enum plane_style style)
{
	const struct kms_property *property = &kms_properties[id];
	char text[NAME_TEXT_SIZE];

	if (style == PLANE_STYLE_IMPORT && property->scene_names)
		json_add_text(json, property->scene_key, kms_property_scene_name(id, value));
	else if (property->names)
		json_add_text(json, property->scene_key, kms_property_text(id, value, text));
	else
		json_add_integer(json, property->scene_key, value);
}

void scene_json_add_plane_properties(cJSON *json, const struct kms_plane *plane, uint32_t mask,
				     enum plane_style style)
{
	static const enum kms_property_id orders[][5] = {
		[PLANE_STYLE_RECORDING] = { PROP_ALPHA, PROP_BLEND, PROP_ROTATION,
					    PROP_COLOR_ENCODING, PROP_COLOR_RANGE },
		[PLANE_STYLE_IMPORT] = { PROP_ROTATION, PROP_ALPHA, PROP_BLEND, PROP_COLOR_ENCODING,
					 PROP_COLOR_RANGE },
	};

	add_rect(json, "src", &plane->values[PROP_SRC_X], KMS_PIXEL);
	add_rect(json, "crtc", &plane->values[PROP_CRTC_X], 1);
	for (size_t i = 0; i < ARRAY_SIZE(orders[style]); i++) {
		const enum kms_property_id id = orders[style][i];

		if (mask & 1U << id)
			add_property(json, id, plane->values[id], style);
	}
}

static void add_modifier(cJSON *json, uint64_t modifier, enum plane_style style)
{
	char text[24];

	if (modifier != DRM_FORMAT_MOD_LINEAR) {
		snprintf(text, sizeof(text), "0x%0*" PRIx64, style == PLANE_STYLE_IMPORT ? 16 : 1,
			 modifier);
		json_add_text(json, "modifier", text);
	} else if (style == PLANE_STYLE_RECORDING) {
		json_add_text(json, "modifier", "LINEAR");
	}
}

void scene_json_add_fb(cJSON *json, const struct kms_fb *fb, const char *format, uint32_t n_planes,
		       enum plane_style style)
{
	json_add_text(json, "format", format);
	add_modifier(json, fb->modifiers[0], style);
	json_add_integer(json, "w", fb->w);
	json_add_integer(json, "h", fb->h);
	if (n_planes == 0)
		return;
	if (style == PLANE_STYLE_RECORDING)
		json_add_integers(json, "offset", fb->offsets, n_planes);
	json_add_integers(json, "pitch", fb->pitches, n_planes);
	if (style == PLANE_STYLE_IMPORT)
		json_add_integers(json, "offset", fb->offsets, n_planes);
}
