/*
 * Drawing, in software, so that a screenshot and the window have the same pixels and the frame's
 * colours reach the screen untouched. Places are in points unless a name says pixels.
 */
#ifndef VIEWER_WINDOW_CANVAS_H
#define VIEWER_WINDOW_CANVAS_H

#include <SDL_ttf.h>

#include "io/error.h"
#include "util/image.h"
#include "viewer/camera.h"

enum font {
	FONT_TEXT,
	FONT_BOLD,
	FONT_MONO,
	N_FONTS,
};

enum align {
	ALIGN_LEFT,
	ALIGN_CENTRE,
	ALIGN_RIGHT,
};

/* Colours are 0xRRGGBB. */
struct pen {
	enum font font;
	uint32_t color;
	enum align align;
};

enum {
	MAX_TEXT_SIZE = 4096
};

struct canvas {
	SDL_Surface *surface; /* XRGB8888 */
	double scale;
	TTF_Font *fonts[N_FONTS];

	/* The mouse, in pixels, and the last line under it that had to be cut; or "". */
	int32_t mouse_x, mouse_y;
	struct rect truncated_box;
	char truncated_text[MAX_TEXT_SIZE];
};

/* Gives a zeroed or used canvas a size in pixels. */
bool canvas_resize(struct canvas *canvas, int32_t w, int32_t h, double scale, struct error *error);
void canvas_finish(struct canvas *canvas);
bool canvas_save(const struct canvas *canvas, const char *path, struct error *error);

void canvas_clip(struct canvas *canvas, struct rect rect);
void canvas_fill(struct canvas *canvas, struct rect rect, uint32_t color);
/* `opacity` is from 0 to 255. */
void canvas_blend_pixels(struct canvas *canvas, struct rect pixels, uint32_t color,
			 uint32_t opacity);
/* A line just inside the rectangle, `width` points wide. */
void canvas_outline_pixels(struct canvas *canvas, struct rect pixels, uint32_t color,
			   int32_t width);
/* An 8-bit picture as the camera sees it, over a chequerboard where it has alpha. */
void canvas_picture(struct canvas *canvas, const struct image *image, bool premultiplied,
		    const struct camera *camera);

/* Says where the mouse is, and forgets `truncated_text`. */
void canvas_point_at(struct canvas *canvas, int32_t x, int32_t y);
/* One line, centred in the box's height, and cut with an ellipsis if it is too long. */
void canvas_text(struct canvas *canvas, struct rect box, struct pen pen, const char *format, ...)
	PRINTF_LIKE(4, 5);
int32_t canvas_text_width(const struct canvas *canvas, enum font font, const char *text);
/*
 * Wraps text to the box's width, with lines of the box's height. Returns the height that it takes.
 * Without `draw` it only measures.
 */
int32_t canvas_paragraph(struct canvas *canvas, struct rect box, struct pen pen, bool draw,
			 const char *text);

#endif
