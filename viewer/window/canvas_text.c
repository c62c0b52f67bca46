/* Measures, truncates, wraps and draws text on the canvas. */
#include <math.h>

#include "io/text.h"
#include "viewer/layout.h"
#include "viewer/window/canvas.h"

#define ELLIPSIS "\xe2\x80\xa6"

static void make_safe(const char *text, char safe[static MAX_TEXT_SIZE])
{
	FILE *memory = fmemopen(safe, MAX_TEXT_SIZE - sizeof(ELLIPSIS), "w");

	safe[0] = '\0';
	if (!memory)
		return;
	text_write_safely(memory, text);
	fclose(memory);
}

int32_t canvas_text_width(const struct canvas *canvas, enum font font, const char *text)
{
	int w = 0;

	TTF_SizeUTF8(canvas->fonts[font], text, &w, NULL);
	return (int32_t)ceil(w / canvas->scale);
}

/* Returns how many bytes of a UTF-8 text fit in `width` logical pixels (points). */
static size_t bytes_that_fit(const struct canvas *canvas, enum font font, const char *text,
			     int32_t width)
{
	size_t length = 0;
	int count = 0;
	uint32_t code;

	TTF_MeasureUTF8(canvas->fonts[font], text, (int)(MAX(width, 1) * canvas->scale), NULL,
			&count);
	for (; count > 0 && text[length]; count--) {
		const size_t step = utf8_next(text + length, &code);

		length += MAX(step, 1);
	}
	return length;
}

static void draw_line(struct canvas *canvas, struct rect box, struct pen pen, const char *text)
{
	const SDL_Color color = { (Uint8)(pen.color >> 16), (Uint8)(pen.color >> 8),
				  (Uint8)pen.color, 255 };
	const struct rect pixels = rect_scaled(box, canvas->scale);
	const SDL_Rect clip = canvas->surface->clip_rect;

	if (!rect_overlaps(pixels, (struct rect){ clip.x, clip.y, clip.w, clip.h }))
		return;

	SDL_Surface *rendered = TTF_RenderUTF8_Blended(canvas->fonts[pen.font], text, color);

	if (!rendered)
		return;

	SDL_Rect position = { .x = pixels.x + (pixels.w - rendered->w) * (int)pen.align / 2,
			      .y = pixels.y +
				   (pixels.h - TTF_FontHeight(canvas->fonts[pen.font])) / 2 };

	SDL_BlitSurface(rendered, NULL, canvas->surface, &position);
	SDL_FreeSurface(rendered);
}

void canvas_point_at(struct canvas *canvas, int32_t x, int32_t y)
{
	canvas->mouse_x = x;
	canvas->mouse_y = y;
	canvas->truncated_text[0] = '\0';
}

static void note_truncated(struct canvas *canvas, struct rect box,
			   const char text[static MAX_TEXT_SIZE])
{
	const SDL_Rect clip = canvas->surface->clip_rect;
	const struct rect seen = rect_intersect(rect_scaled(box, canvas->scale),
						(struct rect){ clip.x, clip.y, clip.w, clip.h });

	if (rect_has_point(seen, canvas->mouse_x, canvas->mouse_y)) {
		canvas->truncated_box = box;
		memcpy(canvas->truncated_text, text, MAX_TEXT_SIZE);
	}
}

void canvas_text(struct canvas *canvas, struct rect box, struct pen pen, const char *format, ...)
{
	char text[MAX_TEXT_SIZE], safe[MAX_TEXT_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	make_safe(text, safe);
	if (canvas_text_width(canvas, pen.font, safe) > box.w) {
		note_truncated(canvas, box, text);
		memcpy(safe + bytes_that_fit(canvas, pen.font, safe,
					     box.w - canvas_text_width(canvas, pen.font, ELLIPSIS)),
		       ELLIPSIS, sizeof(ELLIPSIS));
	}
	draw_line(canvas, box, pen, safe);
}

int32_t canvas_paragraph(struct canvas *canvas, struct rect box, struct pen pen, bool draw,
			 const char *text)
{
	char safe[MAX_TEXT_SIZE], line[MAX_TEXT_SIZE];
	int32_t height = 0;

	make_safe(text, safe);
	for (const char *rest = safe; *rest; height += box.h) {
		size_t length = bytes_that_fit(canvas, pen.font, rest, box.w);
		const char *space = rest[length] ? memrchr(rest, ' ', length + 1) : NULL;

		length = space && space > rest ? (size_t)(space - rest) : MAX(length, 1);
		snprintf(line, sizeof(line), "%.*s", (int)length, rest);
		if (draw)
			draw_line(canvas, (struct rect){ box.x, box.y + height, box.w, box.h }, pen,
				  line);
		rest += length + strspn(rest + length, " ");
	}
	return height;
}
