/* A plane's properties, by DRM's names and values. */
#include <stdio.h>

#include "import/drm.h"

struct plane plane_at(uint32_t line)
{
	return (struct plane){ .layer = { .line = line,
					  .plane = { .index = -1, .alpha = -1, .blend = -1 } } };
}

struct crtc_name crtc_name_of(const char *text)
{
	struct crtc_name name;

	snprintf(name.text, sizeof(name.text), "%s", text);
	return name;
}

struct crtc_name crtc_name_of_id(uint32_t id)
{
	struct crtc_name name;

	snprintf(name.text, sizeof(name.text), "CRTC %u", id);
	return name;
}

void plane_set_fourcc(struct plane *plane, uint32_t fourcc)
{
	struct dump_layer *layer = &plane->layer;
	char text[16];

	layer->format = format_from_fourcc(fourcc);
	snprintf(layer->format_text, sizeof(layer->format_text), "%s", fourcc_name(fourcc, text));
}

static void set_geometry(struct plane *plane, const char *property, int64_t value)
{
	static const char *const names[] = { "X", "Y", "W", "H" };
	struct dump_layer *layer = &plane->layer;
	int32_t *const frame[] = { &layer->frame.x, &layer->frame.y, &layer->frame.w,
				   &layer->frame.h };
	double *const crop[] = { &layer->crop_x, &layer->crop_y, &layer->crop_w, &layer->crop_h };
	const char *on_screen = after(property, "CRTC_"), *in_buffer = after(property, "SRC_");

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (on_screen && strcmp(on_screen, names[i]) == 0) {
			*frame[i] = to_coordinate((double)value);
			plane->frame_known |= 1 << i;
		} else if (in_buffer && strcmp(in_buffer, names[i]) == 0) {
			*crop[i] = (double)value / 65536;
			plane->crop_known |= 1 << i;
		}
	}
}

void plane_set(struct plane *plane, const char *property, int64_t value)
{
	struct plane_properties *set = &plane->layer.plane;

	if (strcmp(property, "FB_ID") == 0) {
		plane->fb = (uint32_t)value;
		plane->off |= value == 0;
	} else if (strcmp(property, "CRTC_ID") == 0) {
		plane->crtc = crtc_name_of_id((uint32_t)value);
		plane->off |= value == 0;
	} else if (strcmp(property, "zpos") == 0) {
		plane->layer.z = value;
		plane->has_z = true;
	} else if (strcmp(property, "type") == 0 && value >= 0 && value <= PLANE_CURSOR) {
		plane->type = (enum plane_type)value;
	} else if (strcmp(property, "rotation") == 0) {
		set->rotation = value & (DRM_MODE_ROTATE_MASK | DRM_MODE_REFLECT_MASK);
	} else if (strcmp(property, "alpha") == 0 && value >= 0 && value <= UINT16_MAX) {
		set->alpha = (int32_t)value;
	} else if (strcmp(property, "pixel blend mode") == 0 && value >= 0 &&
		   value <= PLANE_BLEND_NONE) {
		set->blend = (int32_t)value;
	} else if (strcmp(property, "COLOR_ENCODING") == 0 && value >= 0 && value <= PLANE_BT2020) {
		set->encoding = (enum plane_encoding)value;
	} else if (strcmp(property, "COLOR_RANGE") == 0) {
		set->full_range = value == 1;
	} else {
		set_geometry(plane, property, value);
	}
}

int64_t plane_value_from_names(const char *property, const char *names)
{
	static const struct {
		const char *property, *word;
		uint8_t value;
	} values[] = {
		{ "type", "Primary", PLANE_PRIMARY },
		{ "type", "Cursor", PLANE_CURSOR },
		{ "rotation", "rotate-0", DRM_MODE_ROTATE_0 },
		{ "rotation", "rotate-90", DRM_MODE_ROTATE_90 },
		{ "rotation", "rotate-180", DRM_MODE_ROTATE_180 },
		{ "rotation", "rotate-270", DRM_MODE_ROTATE_270 },
		{ "rotation", "reflect-x", DRM_MODE_REFLECT_X },
		{ "rotation", "reflect-y", DRM_MODE_REFLECT_Y },
		{ "pixel blend mode", "Coverage", PLANE_BLEND_COVERAGE },
		{ "pixel blend mode", "None", PLANE_BLEND_NONE },
		{ "COLOR_ENCODING", "709", PLANE_BT709 },
		{ "COLOR_ENCODING", "2020", PLANE_BT2020 },
		{ "COLOR_RANGE", "full", 1 },
	};
	int64_t value = 0;

	for (size_t i = 0; i < ARRAY_SIZE(values); i++) {
		if (strcmp(property, values[i].property) == 0 && strstr(names, values[i].word))
			value |= values[i].value;
	}
	return value;
}
