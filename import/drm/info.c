/*
 * Reads the tree that drm_info prints. Pasting often loses the tree's indentation, so the reader
 * goes by the words alone.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "import/drm/device.h"

enum object {
	OBJECT_NONE,
	OBJECT_PLANE,
	OBJECT_CRTC,
	OBJECT_OTHER,
};

struct info_reader {
	struct dump *dump;
	struct drm_device *device;
	enum object object;
	/*
	 * Whether the next "Object ID" line that drm_info printed belongs to the plane or CRTC
	 * itself, and not to a framebuffer.
	 */
	bool wants_id;
	/* Whether the previous line was the MODE_ID property, so that the next line is the mode. */
	bool wants_mode;
	struct dump_plane plane;
	struct dump_crtc crtc;
};

/*
 * Returns a line's text without the tree-drawing characters before it, even if a wrong encoding has
 * garbled them.
 */
static const char *words_of(const struct dump_line *line)
{
	const char *text = line->text;

	while (*text && ((uint8_t)*text >= 0x80 || strchr(" \t|`+-?\\", *text)))
		text++;
	return text;
}

static enum object object_of_heading(const char *text)
{
	if (skip_prefix(text, "Plane "))
		return OBJECT_PLANE;
	if (skip_prefix(text, "CRTC "))
		return OBJECT_CRTC;
	if (skip_prefix(text, "Connector ") || skip_prefix(text, "Encoder "))
		return OBJECT_OTHER;
	return OBJECT_NONE;
}

static void start_object(struct info_reader *reader, enum object object, uint32_t line)
{
	if (reader->object == OBJECT_PLANE)
		drm_add_plane(reader->dump, reader->device, &reader->plane);
	if (reader->object == OBJECT_CRTC)
		drm_add_crtc(reader->device, &reader->crtc);
	reader->object = object;
	reader->wants_id = false;
	reader->plane = plane_at(line);
	reader->crtc = (struct dump_crtc){ 0 };
}

/*
 * Starts a new object at a heading such as "Plane 2". A framebuffer's line "Plane 0: offset = 0,
 * pitch = 256 bytes" is not a heading. Returns whether the line is a heading.
 */
static bool read_heading(struct info_reader *reader, const char *text, uint32_t line)
{
	const char *number = strchr(text, ' ');
	const enum object object = object_of_heading(text);

	if (object == OBJECT_NONE || number[1 + strspn(number + 1, "0123456789")] != '\0')
		return false;
	start_object(reader, object, line);
	reader->wants_id = true;
	reader->plane.layer.plane.index = to_coordinate(strtod(number, NULL));
	return true;
}

/*
 * Returns the hexadecimal number in text such as "NV12 (0x3231564e)". A modifier's name may have
 * other brackets before the number.
 */
static uint64_t bracketed_number(const char *text)
{
	const char *number = strstr(text, "(0x");

	return strtoull(number ? number + 1 : text, NULL, 16);
}

static void read_framebuffer_line(struct dump_plane *plane, const char *text)
{
	struct dump_layer *layer = &plane->layer;
	const char *value, *offset = find_after(text, "offset = "),
			   *pitch = find_after(text, "pitch = ");

	if ((value = skip_prefix(text, "FB ID: ")))
		plane_set(plane, PROP_FB_ID, strtoll(value, NULL, 10));
	if ((value = skip_prefix(text, "Size: ")))
		read_size(value, &layer->buffer_w, &layer->buffer_h);
	if ((value = skip_prefix(text, "Format: ")))
		plane_set_fourcc(plane, (uint32_t)bracketed_number(value));
	if ((value = skip_prefix(text, "Modifier: ")))
		layer->modifier = bracketed_number(value);
	if ((value = skip_prefix(text, "Pitch: ")))
		layer->pitch[0] = (uint32_t)strtoul(value, NULL, 10);
	if ((value = skip_prefix(text, "Bits per pixel: ")))
		plane->bpp = (uint32_t)strtoul(value, NULL, 10);
	if ((value = skip_prefix(text, "Depth: ")))
		plane->depth = (uint32_t)strtoul(value, NULL, 10);
	if ((value = skip_prefix(text, "Plane ")) && *value >= '0' &&
	    *value < '0' + FORMAT_MAX_PLANES && offset && pitch) {
		layer->offset[*value - '0'] = (uint32_t)strtoul(offset, NULL, 10);
		layer->pitch[*value - '0'] = (uint32_t)strtoul(pitch, NULL, 10);
	}
}

/* Reads a mode from a line such as "1280x720@50.00 preferred driver phsync pvsync". */
static void read_mode(struct dump_mode *mode, const char *text)
{
	const char *rate = find_after(text, "@");

	if (!rate || !read_size(text, &mode->w, &mode->h))
		return;
	mode->hz = strtod(rate, NULL);
	mode->interlaced = strstr(rate, "interlace");
}

static void read_plane_property(struct info_reader *reader, const char *name, const char *value,
				bool by_names)
{
	const double number = fmin(fmax(strtod(value, NULL), -1e12), 1e12);
	/*
	 * drm_info prints the SRC_* properties in pixels, but its first versions printed 16.16
	 * fixed point.
	 */
	const bool pixels = skip_prefix(name, "SRC_") && number < 65536;

	if (pixels && !strchr(value, '.') && number > 0)
		dump_guess(reader->dump, "drm_info's text drops the fractions of a source "
					 "rectangle; `drm_info -j` keeps them");
	if (by_names)
		plane_set_from_text(&reader->plane, name, value);
	else
		plane_set_by_name(&reader->plane, name, llround(pixels ? number * 65536 : number));
}

/* Reads a property from a line such as `"CRTC_X" (atomic): srange [INT32_MIN, INT32_MAX] = -8`. */
static bool read_property(struct info_reader *reader, const char *text, uint32_t line)
{
	const char *value = strrchr(text, '=');
	char name[40];

	if (!value || value[1] == '\0')
		return false;
	snprintf(name, sizeof(name), "%.*s", (int)strcspn(text + 1, "\""), text + 1);

	const bool of_crtc = strcmp(name, "ACTIVE") == 0 || strcmp(name, "MODE_ID") == 0;
	const bool fb = strcmp(name, "FB_ID") == 0, x = strcmp(name, "CRTC_X") == 0;
	const bool repeats = (x && reader->plane.frame_known & 1) ||
			     (fb && (reader->plane.frame_known || *reader->plane.crtc.text));

	/*
	 * A pasted dump may lack headings such as "Plane 2", so a property line can also start a
	 * new CRTC or plane.
	 */
	if (of_crtc && reader->object != OBJECT_CRTC)
		start_object(reader, OBJECT_CRTC, line);
	else if (reader->object == OBJECT_PLANE ? repeats
						: reader->object == OBJECT_NONE || fb || x)
		start_object(reader, OBJECT_PLANE, line);

	if (strcmp(name, "ACTIVE") == 0) {
		reader->crtc.active = strtol(value + 1, NULL, 10) != 0;
		reader->crtc.inactive = !reader->crtc.active;
	}
	reader->wants_mode = strcmp(name, "MODE_ID") == 0;
	if (reader->object == OBJECT_PLANE)
		read_plane_property(reader, name, value + 1, strchr(text, '{'));
	return true;
}

static bool read_line(struct info_reader *reader, const char *text, uint32_t line)
{
	const bool wants_mode = reader->wants_mode;
	const char *value;

	reader->wants_mode = false;
	if (*text == '"')
		return read_property(reader, text, line);
	if (read_heading(reader, text, line))
		return true;
	if ((value = skip_prefix(text, "Driver: ")))
		reader->device->other_driver = !skip_prefix(value, "mali-dp");
	if ((value = find_after(skip_prefix(text, "Device: "), "arm,")))
		dump_set_product(reader->dump, value);
	if ((value = skip_prefix(text, "Object ID: ")) && reader->wants_id) {
		reader->plane.id = (uint32_t)strtoul(value, NULL, 10);
		reader->crtc.name = crtc_name_of_id(reader->plane.id);
	}
	reader->wants_id &= !value && !skip_prefix(text, "FB ID: ");
	if (skip_prefix(text, "FB ID: ")
		    ? reader->object != OBJECT_PLANE || reader->plane.frame_known
		    : reader->object == OBJECT_NONE && skip_prefix(text, "Size: "))
		start_object(reader, OBJECT_PLANE, line);
	if (reader->object != OBJECT_CRTC && skip_prefix(text, "Mode: "))
		start_object(reader, OBJECT_CRTC, line);
	if ((value = wants_mode ? text : skip_prefix(text, "Mode: ")))
		read_mode(&reader->crtc.mode, value);
	if (reader->object == OBJECT_PLANE)
		read_framebuffer_line(&reader->plane, text);
	return false;
}

/*
 * Joins a property's or modifier's line with the next line, if a terminal or a mail program wrapped
 * it.
 */
static void join_wrapped_line(struct dump_line *line, struct dump_line *next)
{
	const char *text = words_of(line), *rest = line_trimmed(next), *value = strrchr(text, '=');
	const bool cut =
		*text == '"'
			? !value || value[1] == '\0' ||
				  (strchr(value, '(') && !strchr(value, ')')) ||
				  (skip_prefix(text, "\"COLOR_") && !strchr(rest, ':'))
			: skip_prefix(text, "Modifier: ") && !find_after(strstr(text, "(0x"), ")");

	if (!cut || next->number != line->number + 1 || (uint8_t)*rest >= 0x80 ||
	    strchr("\"|`", *rest) || skip_prefix(rest, "Plane"))
		return;
	next->text += strlen(next->text);
	memmove(line->text + strlen(line->text), rest, strlen(rest) + 1);
}

void drm_read_info(struct dump *dump, struct drm_device *device)
{
	struct info_reader reader = { .dump = dump, .device = device };

	for (size_t i = 0; i < dump->n_lines; i++) {
		struct dump_line *line = &dump->lines[i];

		if (i + 1 < dump->n_lines)
			join_wrapped_line(line, line + 1);

		const char *text = words_of(line);

		if (skip_prefix(text, "Node: ")) {
			start_object(&reader, OBJECT_NONE, line->number);
			if (!drm_next_device(dump, device, line->number)) {
				dump->n_lines = i;
				break;
			}
			line->state = LINE_USED;
			continue;
		}
		if (!*text) {
			line->state = LINE_USED;
			continue;
		}

		const bool was_read = read_line(&reader, text, line->number);

		/*
		 * Other lines of drm_info's tree are not reported as unrecognised. Most of them
		 * list the device's capabilities, which a scene does not need.
		 */
		if (was_read || (*text != '"' && text != line_trimmed(line)))
			line->state = LINE_USED;
	}
	start_object(&reader, OBJECT_NONE, 0);
}
