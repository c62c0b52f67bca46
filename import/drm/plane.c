/* Sets the properties of a dump's plane from DRM's names and values. */
#include <stdio.h>

#include "import/drm/device.h"

struct dump_plane plane_at(uint32_t line)
{
	return (struct dump_plane){
		.layer = { .line = line, .plane = { .index = -1, .alpha = -1, .blend = -1 } }
	};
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

void plane_set_fourcc(struct dump_plane *plane, uint32_t fourcc)
{
	struct dump_layer *layer = &plane->layer;
	char text[16];

	layer->format = format_from_fourcc(fourcc);
	snprintf(layer->format_text, sizeof(layer->format_text), "%s", fourcc_name(fourcc, text));
}

static void set_geometry(struct dump_plane *plane, enum kms_property_id id, int64_t value)
{
	struct dump_layer *layer = &plane->layer;
	int32_t *const frame[] = { &layer->frame.x, &layer->frame.y, &layer->frame.w,
				   &layer->frame.h };
	double *const crop[] = { &layer->crop_x, &layer->crop_y, &layer->crop_w, &layer->crop_h };

	if (id >= PROP_CRTC_X && id <= PROP_CRTC_H) {
		*frame[id - PROP_CRTC_X] = to_coordinate((double)value);
		plane->frame_known |= (uint8_t)(1U << (id - PROP_CRTC_X));
	} else if (id >= PROP_SRC_X && id <= PROP_SRC_H) {
		*crop[id - PROP_SRC_X] = (double)value / (double)KMS_PIXEL;
		plane->crop_known |= (uint8_t)(1U << (id - PROP_SRC_X));
	}
}

void plane_set(struct dump_plane *plane, enum kms_property_id id, int64_t value)
{
	struct plane_properties *set = &plane->layer.plane;
	const bool valid = kms_property_takes(id, (uint64_t)value);

	if (id == PROP_FB_ID) {
		plane->fb = (uint32_t)value;
		plane->off |= value == 0;
	} else if (id == PROP_CRTC_ID) {
		plane->crtc = crtc_name_of_id((uint32_t)value);
		plane->off |= value == 0;
	} else if (id == PROP_TYPE && valid) {
		plane->type = (uint32_t)value;
	} else if (id == PROP_ROTATION) {
		set->rotation = value & (DRM_MODE_ROTATE_MASK | DRM_MODE_REFLECT_MASK);
	} else if (id == PROP_ALPHA && valid) {
		set->alpha = (int32_t)value;
	} else if (id == PROP_BLEND && valid) {
		set->blend = (int32_t)value;
	} else if (id == PROP_COLOR_ENCODING && valid) {
		set->encoding = (enum kms_encoding)value;
	} else if (id == PROP_COLOR_RANGE) {
		set->full_range = value == 1;
	} else {
		set_geometry(plane, id, value);
	}
}

/* Returns the id of the plane property with a DRM name, or N_PLANE_PROPERTIES if there is none. */
static enum kms_property_id find_property(const char *name)
{
	uint32_t id = 0;

	while (id < N_PLANE_PROPERTIES && strcmp(name, kms_properties[id].name) != 0)
		id++;
	return id;
}

void plane_set_by_name(struct dump_plane *plane, const char *name, int64_t value)
{
	const enum kms_property_id id = find_property(name);

	if (id < N_PLANE_PROPERTIES) {
		plane_set(plane, id, value);
	} else if (strcmp(name, "zpos") == 0) {
		plane->layer.z = value;
		plane->has_z = true;
	}
}

/*
 * COLOR_ENCODING and COLOR_RANGE are recognised by one word, since DRM's names for their values
 * contain spaces, at which a pasted dump may have been wrapped.
 */
static int64_t value_from_text(enum kms_property_id id, const char *text)
{
	const struct name_list *list = kms_properties[id].names;
	int64_t value = 0;

	if (id == PROP_COLOR_ENCODING)
		return (strstr(text, "709") ? KMS_BT709 : 0) |
		       (strstr(text, "2020") ? KMS_BT2020 : 0);
	if (id == PROP_COLOR_RANGE)
		return strstr(text, "full") != NULL;
	for (size_t i = 0; list && i < list->count; i++) {
		if (strstr(text, list->names[i].name))
			value |= list->names[i].value;
	}
	return value;
}

void plane_set_from_text(struct dump_plane *plane, const char *name, const char *text)
{
	const enum kms_property_id id = find_property(name);

	plane_set_by_name(plane, name, id < N_PLANE_PROPERTIES ? value_from_text(id, text) : 0);
}
