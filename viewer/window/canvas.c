/* Creates the canvas's surface and fonts, and draws rectangles and pictures on it. */
#include "viewer/window/canvas.h"

#include <fontconfig/fontconfig.h>
#include <math.h>

#include "io/png_file.h"
#include "viewer/layout.h"

static TTF_Font *open_font(const char *name, double pixels)
{
	FcPattern *pattern = FcNameParse((const FcChar8 *)name), *match = NULL;
	TTF_Font *font = NULL;
	FcResult result;
	FcChar8 *file;
	int index = 0;

	if (pattern && FcConfigSubstitute(NULL, pattern, FcMatchPattern)) {
		FcDefaultSubstitute(pattern);
		match = FcFontMatch(NULL, pattern, &result);
	}
	if (match && FcPatternGetString(match, FC_FILE, 0, &file) == FcResultMatch) {
		FcPatternGetInteger(match, FC_INDEX, 0, &index);
		font = TTF_OpenFontIndex((const char *)file, (int)lround(pixels), index);
	}
	if (font)
		TTF_SetFontHinting(font, TTF_HINTING_LIGHT);
	if (match)
		FcPatternDestroy(match);
	if (pattern)
		FcPatternDestroy(pattern);
	return font;
}

static void close_fonts(struct canvas *canvas)
{
	for (size_t i = 0; i < N_FONTS; i++) {
		if (canvas->fonts[i])
			TTF_CloseFont(canvas->fonts[i]);
		canvas->fonts[i] = NULL;
	}
}

bool canvas_resize(struct canvas *canvas, int32_t w, int32_t h, double scale, struct error *error)
{
	static const char *const names[N_FONTS] = { "sans-serif", "sans-serif:bold", "monospace" };

	if (scale != canvas->scale)
		close_fonts(canvas);
	canvas->scale = scale;
	for (size_t i = 0; i < N_FONTS; i++) {
		if (!canvas->fonts[i])
			canvas->fonts[i] = open_font(names[i], 12 * scale);
		if (!canvas->fonts[i])
			return fail_with(error,
					 "fontconfig finds no \"%s\" font; install one, such as "
					 "fonts-dejavu-core",
					 names[i]);
	}
	SDL_FreeSurface(canvas->surface);
	canvas->surface = SDL_CreateRGBSurfaceWithFormat(0, w, h, 32, SDL_PIXELFORMAT_RGB888);
	if (!canvas->surface)
		return fail_memory(error);
	return true;
}

void canvas_finish(struct canvas *canvas)
{
	close_fonts(canvas);
	SDL_FreeSurface(canvas->surface);
}

static uint32_t *canvas_row(const struct canvas *canvas, int32_t y)
{
	return (uint32_t *)canvas->surface->pixels + (ptrdiff_t)y * (canvas->surface->pitch / 4);
}

bool canvas_save(const struct canvas *canvas, const char *path, struct error *error)
{
	const SDL_Surface *surface = canvas->surface;
	struct image image = { 0 };

	if (image_reshape(&image, surface->w, surface->h, 3, 8))
		return fail_memory(error);
	SDL_ConvertPixels(surface->w, surface->h, surface->format->format, surface->pixels,
			  surface->pitch, SDL_PIXELFORMAT_RGB24, image.data,
			  (int)image_stride(&image));

	const bool ok = png_file_write(path, PATH_USER_STREAM, &image, error);

	image_finish(&image);
	return ok;
}

void canvas_clip(struct canvas *canvas, struct rect rect)
{
	const struct rect pixels = rect_scaled(rect, canvas->scale);

	SDL_SetClipRect(canvas->surface,
			&(const SDL_Rect){ pixels.x, pixels.y, pixels.w, pixels.h });
}

static struct rect clipped(const struct canvas *canvas, struct rect pixels)
{
	const SDL_Rect clip = canvas->surface->clip_rect;

	return rect_intersect(pixels, (struct rect){ clip.x, clip.y, clip.w, clip.h });
}

static uint32_t mix_colors(uint32_t over, uint32_t under, uint32_t opacity)
{
	uint32_t color = 0;

	for (uint32_t shift = 0; shift < 24; shift += 8)
		color |= ((over >> shift & 255) * opacity +
			  (under >> shift & 255) * (255 - opacity) + 127) /
				 255
			 << shift;
	return color;
}

static uint32_t add_colors(uint32_t a, uint32_t b)
{
	uint32_t color = 0;

	for (uint32_t shift = 0; shift < 24; shift += 8)
		color |= MIN((a >> shift & 255) + (b >> shift & 255), 255) << shift;
	return color;
}

void canvas_blend_pixels(struct canvas *canvas, struct rect pixels, uint32_t color,
			 uint32_t opacity)
{
	const struct rect area = clipped(canvas, pixels);

	for (int32_t y = area.y; y < area.y + area.h; y++) {
		uint32_t *row = canvas_row(canvas, y);

		for (int32_t x = area.x; x < area.x + area.w; x++)
			row[x] = opacity == 255 ? color : mix_colors(color, row[x], opacity);
	}
}

void canvas_fill(struct canvas *canvas, struct rect rect, uint32_t color)
{
	canvas_blend_pixels(canvas, rect_scaled(rect, canvas->scale), color, 255);
}

void canvas_outline_pixels(struct canvas *canvas, struct rect pixels, uint32_t color, int32_t width)
{
	const int32_t t = MAX((int32_t)(width * canvas->scale), 1);

	canvas_blend_pixels(canvas, (struct rect){ pixels.x, pixels.y, pixels.w, t }, color, 255);
	canvas_blend_pixels(canvas, (struct rect){ pixels.x, pixels.y + pixels.h - t, pixels.w, t },
			    color, 255);
	canvas_blend_pixels(canvas, (struct rect){ pixels.x, pixels.y, t, pixels.h }, color, 255);
	canvas_blend_pixels(canvas, (struct rect){ pixels.x + pixels.w - t, pixels.y, t, pixels.h },
			    color, 255);
}

/*
 * The picture's pixels that one window pixel covers along an axis, each with a weight out of 256.
 */
struct zoom_taps {
	uint32_t first, count;
	uint32_t weights[4];
};

/*
 * Returns the taps of the zoom filter for one window pixel. An enlarged picture uses the nearest
 * pixel. A picture that is much reduced uses only the middle three of the pixels covered.
 */
static struct zoom_taps taps_between(double from, double to, uint32_t size)
{
	const double middle = (from + to) / 2, half = to - from <= 1 ? 0 : fmin(to - from, 3) / 2;
	struct zoom_taps taps = { .first = (uint32_t)clamp((int64_t)floor(middle - half), 0,
							   (int32_t)size - 1) };

	for (uint32_t given = 0; given < 256; taps.count++) {
		const uint32_t end = taps.first + taps.count + 1;
		const bool last = end == size || end >= middle + half ||
				  taps.count + 1 == ARRAY_SIZE(taps.weights);

		taps.weights[taps.count] =
			(last ? 256 : (uint32_t)(128 * (end - middle + half) / half)) - given;
		given += taps.weights[taps.count];
	}
	return taps;
}

static uint32_t average(const struct image *image, const struct zoom_taps *x,
			const struct zoom_taps *y, bool premultiplied, uint32_t background)
{
	const uint32_t channels = image->channels;
	uint32_t sums[4] = { 32768, 32768, 32768, 32768 };

	for (uint32_t row = 0; row < y->count; row++) {
		const uint8_t *pixel =
			image_row(image, y->first + row) + (size_t)x->first * channels;

		for (uint32_t i = 0; i < x->count; i++, pixel += channels) {
			const uint32_t weight = x->weights[i] * y->weights[row];

			sums[0] += weight * pixel[0];
			sums[1] += weight * pixel[1];
			sums[2] += weight * pixel[2];
			sums[3] += weight * pixel[channels - 1];
		}
	}

	const uint32_t color = (sums[0] & 0xff0000) | (sums[1] >> 8 & 0xff00) | sums[2] >> 16;

	if (channels != 4)
		return color;
	return premultiplied ? add_colors(color, mix_colors(0, background, sums[3] >> 16))
			     : mix_colors(color, background, sums[3] >> 16);
}

void canvas_picture(struct canvas *canvas, const struct image *image, bool premultiplied,
		    const struct camera *camera)
{
	const struct rect area =
		clipped(canvas, camera_screen_rect(camera, (struct rect){ 0, 0, (int32_t)image->w,
									  (int32_t)image->h }));

	if (rect_empty(area))
		return;

	struct zoom_taps *columns = calloc(area.w, sizeof(*columns));

	if (!columns)
		return;
	for (int32_t i = 0; i < area.w; i++)
		columns[i] = taps_between(camera_picture_x(camera, area.x + i),
					  camera_picture_x(camera, area.x + i + 1), image->w);
	for (int32_t y = area.y; y < area.y + area.h; y++) {
		const struct zoom_taps rows = taps_between(
			camera_picture_y(camera, y), camera_picture_y(camera, y + 1), image->h);
		uint32_t *to = canvas_row(canvas, y) + area.x;

		for (int32_t i = 0; i < area.w; i++)
			to[i] = average(image, &columns[i], &rows, premultiplied,
					(i / 8 + y / 8) % 2 ? 0x50545c : 0x6c7078);
	}
	free(columns);
}
