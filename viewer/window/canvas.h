/*
 * The canvas draws in software, so that a screenshot and the window have the same pixels, and a
 * frame's colours reach the screen unchanged. Coordinates are in logical pixels (points) unless a
 * name says pixels.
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

/* The font, colour and alignment of a text. Colours are 0xRRGGBB. */
struct pen {
	enum font font;
	uint32_t color;
	enum align align;
};

enum {
	MAX_TEXT_SIZE = 4096
};

struct canvas {
	SDL_Surface *surface; /* The canvas's pixels, in XRGB8888. */
	double scale;
	TTF_Font *fonts[N_FONTS];

	/* The mouse's position, in pixels. */
	int32_t mouse_x, mouse_y;
	/*
	 * For the tooltip: the box and full text of the last truncated line that was drawn under
	 * the mouse. The text is "" if there was no such line.
	 */
	struct rect truncated_box;
	char truncated_text[MAX_TEXT_SIZE];
};

/* Sets the size, in pixels, and the HiDPI scale of a canvas that is zeroed or already in use. */
bool canvas_resize(struct canvas *canvas, int32_t w, int32_t h, double scale, struct error *error);
void canvas_finish(struct canvas *canvas);
bool canvas_save(const struct canvas *canvas, const char *path, struct error *error);

void canvas_clip(struct canvas *canvas, struct rect rect);
void canvas_fill(struct canvas *canvas, struct rect rect, uint32_t color);
/* Blends a colour over a rectangle of pixels, with an opacity from 0 to 255. */
void canvas_blend_pixels(struct canvas *canvas, struct rect pixels, uint32_t color,
			 uint32_t opacity);
/*
 * Draws an outline, `width` logical pixels (points) wide, just inside a rectangle that is given in
 * physical pixels.
 */
void canvas_outline_pixels(struct canvas *canvas, struct rect pixels, uint32_t color,
			   int32_t width);
/*
 * Draws an 8-bit picture with the zoom and pan of `camera`, over a chequerboard if the picture has
 * alpha.
 */
void canvas_picture(struct canvas *canvas, const struct image *image, bool premultiplied,
		    const struct camera *camera);

/* Tells the canvas where the mouse is before a redraw, and clears `truncated_text`. */
void canvas_point_at(struct canvas *canvas, int32_t x, int32_t y);
/*
 * Draws one line of text, centred vertically in the box. A line that is too long is truncated with
 * an ellipsis.
 */
void canvas_text(struct canvas *canvas, struct rect box, struct pen pen, const char *format, ...)
	PRINTF_LIKE(4, 5);
int32_t canvas_text_width(const struct canvas *canvas, enum font font, const char *text);
/*
 * Draws text wrapped to the box's width, with each line as high as the box. Returns the height of
 * all the lines. If `draw` is false, the text is only measured.
 */
int32_t canvas_paragraph(struct canvas *canvas, struct rect box, struct pen pen, bool draw,
			 const char *text);

#endif
