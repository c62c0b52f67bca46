/*
 * Reads /sys/kernel/debug/dri/N/state, which has a block for each plane, CRTC and connector. The
 * kernel's log has the same blocks for each atomic commit, but only for the objects that the commit
 * changes.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "import/drm/device.h"

/*
 * BREAK marks where the halves of a line-wrapped modeline were joined, since the wrap may or may
 * not have replaced a space.
 */
#define BREAK '\v'

enum block {
	BLOCK_NONE,
	BLOCK_PLANE,
	BLOCK_CRTC,
	BLOCK_OTHER,
};

struct state_reader {
	struct dump *dump;
	struct drm_device *device;
	/*
	 * A copy of the DRM device's state after the last logged commit that displayed something.
	 */
	struct drm_device *shown;
	/* The line of the log at which the current atomic commit starts. */
	uint32_t commit_line;
	bool commit_ended;
	enum block block;
	struct dump_plane plane;
	struct dump_crtc crtc;
};

/*
 * Reads a rectangle printed as "WxH+X+Y", in which a negative X or Y may follow the plus sign. Sets
 * the four properties from `x_property` on, multiplied by `scale`.
 */
static bool read_geometry(struct dump_plane *plane, const char *text,
			  enum kms_property_id x_property, double scale)
{
	const char *next = strchr(text, 'x');
	char word[32];
	double n[4];

	/*
	 * The width is parsed from a copy, because strtod() would take the size "0x0" for one
	 * hexadecimal number.
	 */
	snprintf(word, sizeof(word), "%.*s", (int)strcspn(text, "x"), text);
	n[0] = strtod(word, NULL);
	for (size_t i = 1; i < 4; i++) {
		if (!next)
			return false;
		next += i == 1 || *next == '+';
		if (read_numbers(&next, &n[i], 1) != 1)
			return false;
	}
	/* The kernel prints a rectangle as W, H, X, Y, but the property ids run X, Y, W, H. */
	for (uint32_t i = 0; i < 4; i++)
		plane_set(plane, x_property + (i + 2) % 4,
			  llround(fmin(fmax(n[i], -1e8), 1e8) * scale));
	return true;
}

static void read_format(struct dump_plane *plane, const char *text)
{
	struct dump_layer *layer = &plane->layer;
	const char *number = strstr(text, "(0x");

	snprintf(layer->format_text, sizeof(layer->format_text), "%.*s", (int)strcspn(text, " ("),
		 text);
	layer->format = format_from_name(layer->format_text);
	if (number && strchr(number, ')'))
		plane_set_fourcc(plane, (uint32_t)strtoul(number + 1, NULL, 16));
}

/* Reads one element of a per-plane array from a line such as "pitch[1]=1920". */
static void read_element(const char *text, const char *key, uint32_t values[FORMAT_MAX_PLANES])
{
	const char *index = skip_prefix(text, key);

	if (index && *index >= '0' && *index < '0' + FORMAT_MAX_PLANES &&
	    skip_prefix(index + 1, "]="))
		values[*index - '0'] = (uint32_t)strtoul(index + 3, NULL, 10);
}

/*
 * Reads one line of a plane's atomic state. Returns false if the line is a rectangle that cannot be
 * parsed.
 */
static bool read_plane_line(struct dump_plane *plane, const char *text)
{
	struct dump_layer *layer = &plane->layer;
	const char *value;

	read_element(text, "pitch[", layer->pitch);
	read_element(text, "offset[", layer->offset);
	if ((value = skip_prefix(text, "fb=")))
		plane_set(plane, PROP_FB_ID, strtoll(value, NULL, 10));
	if ((value = skip_prefix(text, "allocated by =")) && value[strspn(value, " ")])
		plane->owner = value + strspn(value, " ");
	if ((value = skip_prefix(text, "format=")))
		read_format(plane, value);
	if ((value = skip_prefix(text, "modifier=")) || (value = skip_prefix(text, "modifier[0]=")))
		layer->modifier = strtoull(value, NULL, 16);
	if ((value = skip_prefix(text, "size=")) && strchr(value, 'x') && layer->buffer_w == 0)
		read_size(value, &layer->buffer_w, &layer->buffer_h);
	if ((value = skip_prefix(text, "crtc="))) {
		plane->crtc = crtc_name_of(value);
		plane->off |= strcmp(value, "(null)") == 0;
	}
	if ((value = skip_prefix(text, "rotation=")))
		plane_set(plane, PROP_ROTATION, strtoll(value, NULL, 16));
	if ((value = skip_prefix(text, "normalized-zpos=")))
		plane_set_by_name(plane, "zpos", strtoll(value, NULL, 16));
	if ((value = skip_prefix(text, "color-encoding=")))
		plane_set_from_text(plane, "COLOR_ENCODING", value);
	if ((value = skip_prefix(text, "color-range=")))
		plane_set_from_text(plane, "COLOR_RANGE", value);
	if ((value = skip_prefix(text, "crtc-pos=")))
		return read_geometry(plane, value, PROP_CRTC_X, 1);
	if ((value = skip_prefix(text, "src-pos=")))
		return read_geometry(plane, value, PROP_SRC_X, KMS_PIXEL);
	return true;
}

/*
 * Reads the numbers of a mode line, such as "60 148500 1920 2008 2052 2200 1080 1084 1089 1125 0x48
 * 0x5". Returns how many were read, or 0 if digits are left over.
 */
static size_t read_timing(const char *text, bool break_is_space, double n[12])
{
	char plain[160];
	const char *numbers = plain;
	size_t length = 0;

	for (; *text && length + 1 < sizeof(plain); text++) {
		if (*text != BREAK || break_is_space)
			plain[length++] = (char)(*text == BREAK ? ' ' : *text);
	}
	plain[length] = '\0';
	memset(n, 0, 12 * sizeof(*n));

	const size_t count = read_numbers(&numbers, n, 12);

	return strpbrk(numbers, "0123456789") ? 0 : count;
}

/* Reads a CRTC's mode from a line that starts like `mode: "1920x1080": 60 148500`. */
static bool read_mode(struct dump_mode *mode, const char *text)
{
	const char *quote = strrchr(text, '"'),
		   *numbers = quote ? quote + strspn(quote, "\":\v") : "";
	double n[12];

	if (read_timing(numbers, true, n) >= 10 || read_timing(numbers, false, n) >= 10) {
		*mode = dump_mode_of_timing(n[1], &n[2], n[11]);
		return true;
	}
	/*
	 * A mode line that is cut short still has the size in the mode's name, and perhaps the
	 * refresh rate.
	 */
	if (!quote || !read_size(strchr(text, '"') + 1, &mode->w, &mode->h))
		return false;
	mode->hz = read_timing(numbers, true, n) > 1 ? n[0] : 0;
	return true;
}

static void end_block(struct state_reader *reader)
{
	const struct dump_plane *plane = &reader->plane;

	if (reader->block == BLOCK_CRTC)
		drm_add_crtc(reader->device, &reader->crtc);
	/*
	 * An incomplete description of a plane does not replace an earlier one of the same plane.
	 */
	if (reader->block == BLOCK_PLANE &&
	    (plane->off || plane->crop_known || !drm_find_plane(reader->device, plane->id)))
		drm_add_plane(reader->dump, reader->device, plane);
	reader->block = BLOCK_OTHER;
}

static void start_commit(struct state_reader *reader, uint32_t line)
{
	struct drm_device *device = reader->device;

	reader->commit_ended = false;
	reader->commit_line = line;
	if (device->n_planes == 0)
		return;
	dump_guess(reader->dump, "the dump holds several commits: each plane is taken as the last "
				 "of them left it");
	if (drm_shows_something(device))
		*reader->shown = *device;
	/*
	 * A pasted dump that starts in the middle of a plane's state does not identify the plane,
	 * so a later commit in the log could add the same plane a second time.
	 */
	if (device->planes[0].id == 0 && !device->planes[0].off) {
		notes_add(&reader->dump->notes, at_line(device->planes[0].layer.line).text,
			  "the plane in which the dump starts is left out, since it has no heading "
			  "and later commits may hold it again");
		device->planes[0].off = true;
	}
}

/* Starts a new block at a heading such as "plane[31]: plane-0". */
static void start_block(struct state_reader *reader, enum block block, const char *text,
			uint32_t line)
{
	const char *colon = strstr(text, "]:"),
		   *name = colon ? colon + 2 + strspn(colon + 2, " ") : text;
	const uint32_t id = (uint32_t)strtoul(strchr(text, '[') + 1, NULL, 10);
	const char *index = skip_prefix(name, "plane-");

	end_block(reader);

	const struct dump_plane *known = drm_find_plane(reader->device, id);

	if (block == BLOCK_PLANE &&
	    (reader->commit_ended || (known && known->layer.line >= reader->commit_line)))
		start_commit(reader, line);
	reader->block = block;
	reader->crtc = (struct dump_crtc){ .name = crtc_name_of(name) };
	reader->plane = plane_at(line);
	reader->plane.id = id;
	reader->plane.name = *name ? name : NULL;
	if (index && *index && !index[strspn(index, "0123456789")])
		reader->plane.layer.plane.index = to_coordinate(strtod(index, NULL));
}

static enum block block_of(const char *text)
{
	if (skip_prefix(text, "plane["))
		return BLOCK_PLANE;
	if (skip_prefix(text, "crtc["))
		return BLOCK_CRTC;
	if (skip_prefix(text, "connector[") || skip_prefix(text, "colorop["))
		return BLOCK_OTHER;
	return BLOCK_NONE;
}

static bool read_line(struct state_reader *reader, const char *text, uint32_t line)
{
	if (block_of(text) != BLOCK_NONE) {
		start_block(reader, block_of(text), text, line);
		return true;
	}
	if (skip_prefix(text, "checking ") && !strchr(text + 9, ' ')) {
		end_block(reader);
		reader->commit_ended = true;
		return true;
	}
	/*
	 * A "key=value" line before any heading means that the pasted dump starts in the middle of
	 * a plane's state.
	 */
	if (reader->block == BLOCK_NONE && strchr(text, '=') && !strchr(text, '$')) {
		reader->block = BLOCK_PLANE;
		reader->plane = plane_at(line);
	}
	if (skip_prefix(text, "mode:")) {
		if (reader->block != BLOCK_CRTC)
			start_block(reader, BLOCK_CRTC, "crtc[0]:", line);
		return read_mode(&reader->crtc.mode, text);
	}
	reader->crtc.inactive |= strcmp(text, "active=0") == 0;
	reader->crtc.active |= strcmp(text, "active=1") == 0;
	if (reader->block == BLOCK_PLANE && !read_plane_line(&reader->plane, text))
		return false;
	/*
	 * No other "key=value" line is reported as unrecognised, since drivers print extra state
	 * that a scene does not need.
	 */
	return reader->block != BLOCK_NONE && (strchr(text, '=') || text[strlen(text) - 1] == ':');
}

/* Returns whether `next` is the rest of `line`, which a terminal or a mail program has wrapped. */
static bool is_wrapped(const struct dump_line *line, const struct dump_line *next)
{
	const char *text = line_trimmed(line), *rest = line_trimmed(next);
	const char *value = strpbrk(text, "=:");

	if (next->logged || !*rest || block_of(rest) != BLOCK_NONE)
		return false;
	if (!value)
		return line->logged && strcspn(text, " ") == strlen(text);
	if (strchr(rest, '=') || skip_prefix(rest, "mode:") || skip_prefix(rest, ".."))
		return false;
	if (skip_prefix(text, "mode:"))
		return strpbrk(rest, "0123456789") && !rest[strspn(rest, "0123456789abcdefix\": ")];
	if (skip_prefix(text, "format="))
		return !strchr(text, ')') && strchr(rest, ')');
	if (skip_prefix(text, "color-"))
		return strstr(rest, "Cr") || strstr(rest, "range") || strstr(rest, "BT.");
	if (line->logged && (value[1] == '\0' || block_of(text) != BLOCK_NONE))
		return !strpbrk(rest, " :");
	return !rest[strspn(rest, "0123456789x.+-")] && strpbrk(rest, "0123456789");
}

/*
 * Joins wrapped lines in place. The lines are consecutive in the dump's text, so the second part
 * always fits behind the first.
 */
static void join_wrapped_lines(struct dump *dump)
{
	for (size_t first = 0, i = 1; i < dump->n_lines; i++) {
		struct dump_line *line = &dump->lines[first], *next = &dump->lines[i];

		if (next->number != next[-1].number + 1 || i - first > 3 ||
		    !is_wrapped(line, next)) {
			first = i;
			continue;
		}

		const char *rest = line_trimmed(next);
		char *end = line->text + strlen(line->text);

		if (skip_prefix(line_trimmed(line), "mode:"))
			*end++ = BREAK;
		next->text += strlen(next->text);
		memmove(end, rest, strlen(rest) + 1);
		line->state = LINE_UNKNOWN;
		next->state = LINE_USED;
	}
}

bool drm_read_state(struct dump *dump, struct drm_device *device)
{
	struct state_reader reader = { .dump = dump, .device = device };

	reader.shown = calloc(1, sizeof(*reader.shown));
	if (!reader.shown)
		return false;
	join_wrapped_lines(dump);
	for (size_t i = 0; i < dump->n_lines; i++) {
		struct dump_line *line = &dump->lines[i];

		if (line->state != LINE_UNKNOWN)
			continue;
		if (read_line(&reader, line_trimmed(line), line->number))
			line->state = LINE_USED;
	}
	end_block(&reader);
	if (!drm_shows_something(device) && reader.shown->n_planes > 0) {
		dump_guess(dump, "the last commit shows nothing, so the last that does is taken");
		*device = *reader.shown;
	}
	free(reader.shown);
	return true;
}
