/* Reads /sys/kernel/debug/dri/N/state: blocks for planes, CRTCs and connectors. */
#include <stdio.h>
#include <stdlib.h>

#include "import/dump.h"
#include "io/text.h"

enum {
	MOST_CRTCS = 32
};

struct plane {
	struct dump_layer layer;
	const char *name, *owner, *crtc; /* in the dump's text; empty if it has none */
	bool off, has_frame, has_crop, has_z;
};

enum block {
	BLOCK_NONE,
	BLOCK_PLANE,
	BLOCK_CRTC,
	BLOCK_OTHER,
};

struct reader {
	struct dump *dump;
	enum block block;
	struct plane plane;
	const char *crtc;   /* of the block that is being read */
	const char *chosen; /* that of the first plane that is on */
	/* The CRTCs that are off, if another is on. */
	const char *asleep[MOST_CRTCS];
	size_t n_asleep;
};

/* What follows `key` at the start of a line, or NULL. */
static const char *after(const char *text, const char *key)
{
	return strncmp(text, key, strlen(key)) == 0 ? text + strlen(key) : NULL;
}

/* "WxH+X+Y", where a negative number may keep its plus. */
static bool read_geometry(const char *text, double numbers[4])
{
	const char *height = strchr(text, 'x');
	char width[32];

	/* strtod() would take "0x0" for one hexadecimal number. */
	snprintf(width, sizeof(width), "%.*s", (int)strcspn(text, "x"), text);
	numbers[0] = strtod(width, NULL);
	for (size_t i = 1; i < 4; i++) {
		if (!height)
			return false;
		height += i == 1 || *height == '+';
		if (read_numbers(&height, &numbers[i], 1) != 1)
			return false;
	}
	return true;
}

static void read_format(struct dump_layer *layer, const char *text)
{
	const char *number = strstr(text, "(0x");

	snprintf(layer->format_text, sizeof(layer->format_text), "%.*s", (int)strcspn(text, " ("),
		 text);
	layer->format = number ? format_from_fourcc((uint32_t)strtoul(number + 1, NULL, 16))
			       : format_from_name(layer->format_text);
}

/* DRM reflects first and then turns counter-clockwise, as Mali-DP does. */
static uint32_t transform_of(unsigned long rotation)
{
	return (rotation & 2   ? MALIDP_TRANSFORM_R90
		: rotation & 4 ? MALIDP_TRANSFORM_R180
		: rotation & 8 ? MALIDP_TRANSFORM_R270
			       : 0) |
	       (rotation & 0x10 ? MALIDP_TRANSFORM_HFLIP : 0) |
	       (rotation & 0x20 ? MALIDP_TRANSFORM_VFLIP : 0);
}

static void read_buffer_line(struct plane *plane, const char *text)
{
	struct dump_layer *layer = &plane->layer;
	const char *value;

	if ((value = after(text, "fb=")))
		plane->off |= strtoul(value, NULL, 10) == 0;
	if ((value = after(text, "allocated by = ")))
		plane->owner = value;
	if ((value = after(text, "format=")))
		read_format(layer, value);
	if ((value = after(text, "modifier=")))
		layer->modifier = strtoull(value, NULL, 16);
	if ((value = after(text, "size=")) && strchr(value, 'x') && layer->buffer_w == 0)
		read_size(value, &layer->buffer_w, &layer->buffer_h);
	if ((value = after(text, "pitch[")) && value[0] >= '0' &&
	    value[0] < '0' + FORMAT_MAX_PLANES && after(value + 1, "]="))
		layer->pitch[value[0] - '0'] =
			(uint32_t)to_coordinate((double)strtoul(value + 3, NULL, 10));
}

/* Returns false for a line that we need and cannot read. */
static bool read_plane_line(struct plane *plane, const char *text)
{
	struct dump_layer *layer = &plane->layer;
	const char *value;
	double n[4];

	read_buffer_line(plane, text);
	if ((value = after(text, "crtc="))) {
		plane->crtc = value;
		plane->off |= strcmp(value, "(null)") == 0;
	}
	if ((value = after(text, "rotation=")))
		layer->transform = transform_of(strtoul(value, NULL, 16));
	if ((value = after(text, "normalized-zpos="))) {
		layer->z = (uint32_t)strtoul(value, NULL, 16);
		plane->has_z = true;
	}
	if ((value = after(text, "color-encoding=")))
		layer->yuv = yuv_encoding_of(!strstr(value, "601"), yuv_is_wide(layer->yuv));
	if ((value = after(text, "color-range=")))
		layer->yuv = yuv_encoding_of(yuv_is_bt709(layer->yuv), strstr(value, "full"));
	if ((value = after(text, "crtc-pos="))) {
		plane->has_frame = read_geometry(value, n);
		if (plane->has_frame)
			layer->frame = (struct rect){ to_coordinate(n[2]), to_coordinate(n[3]),
						      to_coordinate(n[0]), to_coordinate(n[1]) };
		return plane->has_frame;
	}
	if ((value = after(text, "src-pos="))) {
		plane->has_crop = read_geometry(value, n);
		if (!plane->has_crop)
			return false;
		layer->crop_w = n[0];
		layer->crop_h = n[1];
		layer->crop_x = n[2];
		layer->crop_y = n[3];
	}
	return true;
}

static void complete_plane(struct dump *dump, struct plane *plane)
{
	struct dump_layer *layer = &plane->layer;

	if (!plane->has_crop) {
		dump_guess(dump, "%s: it has no src-pos, so its whole buffer is shown",
			   plane->name);
		layer->crop_w = layer->buffer_w ? layer->buffer_w : (uint32_t)layer->frame.w;
		layer->crop_h = layer->buffer_h ? layer->buffer_h : (uint32_t)layer->frame.h;
	}
	if (!*layer->format_text) {
		dump_guess(dump, "%s: it has no format, and is taken as XRGB8888", plane->name);
		layer->format = format_from_fourcc(DRM_FORMAT_XRGB8888);
	}
	if (!plane->has_z && dump->n_layers > 0)
		dump_guess(dump,
			   "planes with no normalized-zpos are stacked in the order of the dump");
	if (layer->format && format_has_alpha(layer->format))
		dump_guess(dump, "the state gives no blend mode: a format with alpha is taken as "
				 "premultiplied, DRM's default");
	layer->alpha_mode = MALIDP_ALPHA_MODE_PIXEL | MALIDP_ALPHA_MODE_PREMULT;
	layer->layer_alpha = 255;
}

static void find_sleeping_crtcs(struct reader *reader)
{
	const char *crtc = NULL;
	bool any_awake = false;

	for (size_t i = 0; i < reader->dump->n_lines; i++) {
		const char *text = line_trimmed(&reader->dump->lines[i]),
			   *name = strstr(text, "]: ");

		if (name)
			crtc = after(text, "crtc[") ? name + 3 : NULL;
		any_awake |= crtc && strcmp(text, "active=1") == 0;
		if (crtc && strcmp(text, "active=0") == 0 && reader->n_asleep < MOST_CRTCS)
			reader->asleep[reader->n_asleep++] = crtc;
	}
	if (!any_awake)
		reader->n_asleep = 0;
}

static bool is_asleep(const struct reader *reader, const char *crtc)
{
	for (size_t i = 0; i < reader->n_asleep; i++) {
		if (strcmp(reader->asleep[i], crtc) == 0)
			return true;
	}
	return false;
}

static void end_block(struct reader *reader)
{
	struct plane *plane = &reader->plane;
	struct dump *dump = reader->dump;

	if (reader->block != BLOCK_PLANE || plane->off)
		return;
	if (!plane->has_frame) {
		dump_guess(dump, "%s: it has no crtc-pos, and is left out", plane->name);
		return;
	}
	if (rect_empty(plane->layer.frame))
		return;
	if (is_asleep(reader, plane->crtc)) {
		dump_guess(dump, "%s is not active, and its planes are left out", plane->crtc);
		return;
	}
	/* A plane that is pasted in part may not say its CRTC. */
	if (!*reader->chosen)
		reader->chosen = plane->crtc;
	if (*plane->crtc && strcmp(reader->chosen, plane->crtc) != 0) {
		dump_guess(dump, "only %s is used, and the planes of %s are left out",
			   reader->chosen, plane->crtc);
		return;
	}
	complete_plane(dump, plane);
	dump_add_layer(dump, &plane->layer,
		       text_format(*plane->owner ? "%s (%s)" : "%s%s", plane->name, plane->owner));
}

/* mode: "1920x1080": 60 148500 1920 2008 2052 2200 1080 1084 1089 1125 0x48 0x5 */
static bool read_mode(struct reader *reader, const char *text)
{
	const char *quote = strrchr(text, '"'),
		   *numbers = quote ? quote + 1 + (quote[1] == ':') : "";
	struct dump *dump = reader->dump;
	double n[12] = { 0 };
	uint16_t v[8];

	if (read_numbers(&numbers, n, 12) < 10)
		return false;
	if (dump->has_mode || n[1] < 1 ||
	    (*reader->chosen && strcmp(reader->chosen, reader->crtc) != 0))
		return true;
	for (size_t i = 0; i < 8; i++)
		v[i] = (uint16_t)clamp(to_coordinate(n[2 + i]), 0, UINT16_MAX);
	dump->has_mode = dump->mode_is_exact = true;
	dump->mode = (struct drm_mode_modeinfo){
		.clock = (uint32_t)to_coordinate(n[1]),
		.vrefresh = (uint32_t)to_coordinate(n[0]),
		.hdisplay = v[0],
		.hsync_start = v[1],
		.hsync_end = v[2],
		.htotal = v[3],
		.vdisplay = v[4],
		.vsync_start = v[5],
		.vsync_end = v[6],
		.vtotal = v[7],
		.flags = (uint32_t)to_coordinate(n[11]),
	};
	return true;
}

static void start_block(struct reader *reader, enum block block, const char *name, size_t index)
{
	end_block(reader);
	reader->block = block;
	reader->plane = (struct plane){ .layer.line = reader->dump->lines[index].number,
					.name = name,
					.owner = "",
					.crtc = "" };
	reader->crtc = name;
}

static bool read_line(struct reader *reader, const char *text, size_t index)
{
	const char *name = strstr(text, "]: ");
	const enum block block = after(text, "plane[")	? BLOCK_PLANE
				 : after(text, "crtc[") ? BLOCK_CRTC
				 : after(text, "connector[") || after(text, "colorop[")
					 ? BLOCK_OTHER
					 : BLOCK_NONE;

	if (block != BLOCK_NONE) {
		start_block(reader, block, name ? name + 3 : text, index);
		return true;
	}
	/* A paste that starts inside a plane. */
	if (reader->block == BLOCK_NONE && strchr(text, '=') && !strchr(text, '$'))
		start_block(reader, BLOCK_PLANE, "plane", index);
	if (after(text, "mode:"))
		return read_mode(reader, text);
	if (reader->block == BLOCK_PLANE && !read_plane_line(&reader->plane, text))
		return false;
	/* Drivers add settings of their own, which mean nothing to us. */
	return reader->block != BLOCK_NONE && (strchr(text, '=') || text[strlen(text) - 1] == ':');
}

static int compare_depth(const void *first, const void *second)
{
	const struct dump_layer *a = first, *b = second;

	return a->z != b->z ? (a->z < b->z ? -1 : 1) : (int)a->line - (int)b->line;
}

void dump_read_drm_state(struct dump *dump)
{
	struct reader reader = { .dump = dump, .crtc = "", .chosen = "" };

	dump->kind = "DRM atomic state";
	find_sleeping_crtcs(&reader);
	for (size_t i = 0; i < dump->n_lines; i++) {
		struct dump_line *line = &dump->lines[i];

		if (line->state == LINE_UNKNOWN && read_line(&reader, line_trimmed(line), i))
			line->state = LINE_USED;
	}
	end_block(&reader);
	qsort(dump->layers, dump->n_layers, sizeof(*dump->layers), compare_depth);
}
