/*
 * Reads what `drm_info -j` prints. A JSON parser would reject a paste that starts or ends in the
 * middle, and would round 64-bit modifiers, so this reader walks the tokens and keeps a stack of
 * the enclosing keys.
 */
#include <stdio.h>
#include <stdlib.h>

#include "import/drm/device.h"

enum {
	MAX_NESTING = 16
};

struct json_key {
	char text[40];
};

struct info_json_reader {
	struct dump *dump;
	struct drm_device *device;
	uint32_t line;
	/* The key of the next JSON value, or empty inside an array. */
	struct json_key key;
	/* The keys of the enclosing JSON objects and arrays, outermost first. */
	struct json_key open[MAX_NESTING];
	size_t depth;
	/*
	 * A partly pasted dump may not show whether a JSON object is a plane or a CRTC, so each
	 * object is read as both.
	 */
	struct dump_plane plane;
	struct dump_crtc crtc;
	double clock, timing[8], flags;
	/* The index of the framebuffer plane whose offset and pitch are being read. */
	uint32_t fb_plane;
	int32_t index; /* The index of the next plane in the device's list of planes. */
	/* Whether a DRM device that displays something has been read to its end. */
	bool done;
};

/*
 * Returns the nearest enclosing JSON key, or the key `skip` keys further out. Returns "" if there
 * is no such key.
 */
static const char *enclosing(const struct info_json_reader *reader, size_t skip)
{
	for (size_t i = MIN(reader->depth, MAX_NESTING); i-- > 0;) {
		if (*reader->open[i].text && skip-- == 0)
			return reader->open[i].text;
	}
	return "";
}

static bool is_in(const struct info_json_reader *reader, size_t skip, const char *key)
{
	return strcmp(enclosing(reader, skip), key) == 0;
}

/*
 * Returns whether the parser is inside `key`, a member of drm_info's JSON that comes from the
 * legacy KMS API, or inside the "data" of the atomic property that holds the same information.
 */
static bool is_in_either(const struct info_json_reader *reader, size_t skip, const char *key,
			 const char *property)
{
	return is_in(reader, skip, key) ||
	       (is_in(reader, skip, "data") && is_in(reader, skip + 1, property));
}

static bool is_in_device_planes(const struct info_json_reader *reader)
{
	return is_in(reader, 0, "planes") && !is_in_either(reader, 1, "fb", "FB_ID");
}

static void end_object(struct info_json_reader *reader)
{
	struct dump_plane *plane = &reader->plane;

	reader->crtc.mode = dump_mode_of_timing(reader->clock, reader->timing, reader->flags);
	if (plane->id)
		reader->crtc.name = crtc_name_of_id(plane->id);
	if (reader->crtc.mode.w || reader->crtc.active || reader->crtc.inactive)
		drm_add_crtc(reader->device, &reader->crtc);
	else if (plane->frame_known || plane->fb || plane->layer.plane.index >= 0)
		drm_add_plane(reader->dump, reader->device, plane);
	*plane = plane_at(reader->line);
	reader->crtc = (struct dump_crtc){ 0 };
	reader->clock = 0;
}

static void read_mode_member(struct info_json_reader *reader, const char *key, double value)
{
	static const char *const keys[] = { "hdisplay", "hsync_start", "hsync_end", "htotal",
					    "vdisplay", "vsync_start", "vsync_end", "vtotal" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (strcmp(key, keys[i]) == 0)
			reader->timing[i] = value;
	}
	if (strcmp(key, "clock") == 0)
		reader->clock = value;
	if (strcmp(key, "flags") == 0)
		reader->flags = value;
}

static void read_framebuffer_member(struct info_json_reader *reader, const char *key,
				    uint64_t value)
{
	struct dump_plane *plane = &reader->plane;
	struct dump_layer *layer = &plane->layer;

	if (strcmp(key, "width") == 0)
		layer->buffer_w = (uint32_t)to_coordinate((double)value);
	if (strcmp(key, "height") == 0)
		layer->buffer_h = (uint32_t)to_coordinate((double)value);
	if (strcmp(key, "format") == 0)
		plane_set_fourcc(plane, (uint32_t)value);
	if (strcmp(key, "modifier") == 0)
		layer->modifier = value;
	if (strcmp(key, "pitch") == 0)
		layer->pitch[0] = (uint32_t)value;
	if (strcmp(key, "bpp") == 0)
		plane->bpp = (uint32_t)value;
	if (strcmp(key, "depth") == 0)
		plane->depth = (uint32_t)value;
}

static bool is_in_list_of_objects(const struct info_json_reader *reader)
{
	return is_in(reader, 0, "") || is_in_device_planes(reader) || is_in(reader, 0, "crtcs") ||
	       is_in(reader, 0, "connectors");
}

static void read_number(struct info_json_reader *reader, uint64_t value)
{
	const char *key = reader->key.text, *owner = enclosing(reader, 0);
	struct dump_layer *layer = &reader->plane.layer;
	const bool raw = strcmp(key, "raw_value") == 0;

	if (raw && strcmp(owner, "ACTIVE") == 0) {
		reader->crtc.active = value != 0;
		reader->crtc.inactive = value == 0;
	} else if (raw || (strcmp(key, "value") == 0 && skip_prefix(owner, "CRTC_"))) {
		/*
		 * Tools that pass JSON through doubles corrupt the "raw_value" of a negative
		 * number, so a CRTC_* property's "value" is read too.
		 */
		plane_set_by_name(&reader->plane, owner, (int64_t)value);
	} else if (is_in_either(reader, 0, "mode", "MODE_ID")) {
		read_mode_member(reader, key, (double)value);
	} else if (is_in_either(reader, 0, "fb", "FB_ID")) {
		read_framebuffer_member(reader, key, value);
	} else if (is_in_list_of_objects(reader)) {
		if (strcmp(key, "id") == 0 && reader->depth > 0)
			reader->plane.id = (uint32_t)value;
		if (strcmp(key, "fb_id") == 0 && is_in_device_planes(reader))
			plane_set(&reader->plane, PROP_FB_ID, (int64_t)value);
	} else if (is_in(reader, 0, "planes") && reader->fb_plane < FORMAT_MAX_PLANES) {
		if (strcmp(key, "offset") == 0)
			layer->offset[reader->fb_plane] = (uint32_t)value;
		if (strcmp(key, "pitch") == 0)
			layer->pitch[reader->fb_plane] = (uint32_t)value;
	}
}

static void enter(struct info_json_reader *reader, char bracket)
{
	if (*reader->key.text == '/') {
		end_object(reader);
		reader->done = !drm_next_device(reader->dump, reader->device, reader->line);
	} else if (bracket == '{' && !*reader->key.text && is_in_list_of_objects(reader)) {
		end_object(reader);
		if (is_in_device_planes(reader))
			reader->plane.layer.plane.index = reader->index++;
	}
	if (reader->depth < MAX_NESTING)
		reader->open[reader->depth] = reader->key;
	reader->depth++;
	if (strcmp(reader->key.text, "planes") == 0) {
		reader->fb_plane = 0;
		reader->index = is_in_device_planes(reader) ? 0 : reader->index;
	}
}

/*
 * Reads a JSON key or string value, given the text after its opening quote. Returns the text after
 * its closing quote.
 */
static const char *read_string(struct info_json_reader *reader, const char *text)
{
	const char *end = text;
	struct json_key string;

	while (*end && *end != '"')
		end += 1 + (*end == '\\' && end[1]);
	snprintf(string.text, sizeof(string.text), "%.*s", (int)MIN(end - text, 64),
		 text + (skip_prefix(text, "\\/") != NULL));
	end += *end == '"';
	if (end[strspn(end, " \t")] == ':') {
		reader->key = string;
		return end;
	}
	if (is_in(reader, 0, "driver") && strcmp(reader->key.text, "name") == 0)
		reader->device->other_driver = strcmp(string.text, "mali-dp") != 0;
	if (is_in(reader, 0, "compatible") && skip_prefix(string.text, "arm,"))
		dump_set_product(reader->dump, string.text + 4);
	reader->key = (struct json_key){ "" };
	return end;
}

static const char *read_token(struct info_json_reader *reader, const char *text)
{
	char *end = NULL;

	if (*text == '"')
		return read_string(reader, text + 1);
	if (strchr(" \t:", *text))
		return text + 1;
	if (*text == '{' || *text == '[') {
		enter(reader, *text);
	} else if (*text == '}' || *text == ']') {
		reader->depth -= reader->depth > 0;
		reader->fb_plane += *text == '}' && is_in(reader, 0, "planes");
	} else if (*reader->key.text && strchr("-0123456789", *text)) {
		read_number(reader, strtoull(text, &end, 10));
	}
	reader->key = (struct json_key){ "" };
	return end && end > text ? end : text + 1;
}

void drm_read_info_json(struct dump *dump, struct drm_device *device)
{
	struct info_json_reader reader = { .dump = dump, .device = device, .plane = plane_at(1) };

	for (size_t i = 0; i < dump->n_lines; i++) {
		const char *text = line_trimmed(&dump->lines[i]);

		/* Skip the prose and shell prompts that may surround the pasted JSON. */
		if (!strchr("\"{}[]-0123456789", *text) && !strstr(text, "\":"))
			continue;
		dump->lines[i].state = LINE_USED;
		reader.line = dump->lines[i].number;
		while (*text && !reader.done)
			text = read_token(&reader, text);
	}
	end_object(&reader);
}
