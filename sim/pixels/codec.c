#include "sim/pixels/codec.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

/*
 * Encoding and decoding work on a band of sixteen rows at a time, which suits AFBC and every chroma
 * subsampling. The band has four 16-bit values for each pixel, and they are converted in place
 * between RGBA and the format's samples.
 */
enum {
	BAND = AFBC_BLOCK
};

struct band {
	const struct storage *storage;
	const struct format *format;
	struct yuv_exact exact;
	uint32_t w; /* The picture's width, padded to whole AFBC superblocks. */
	/* The picture row at which this band of rows starts, and how many picture rows it holds. */
	uint32_t y, rows;
	uint16_t *values;
	struct afbc_buffer afbc;
};

uint64_t afbc_blocks_for(uint32_t w, uint32_t h)
{
	return div_up(w, AFBC_BLOCK) * div_up(h, AFBC_BLOCK);
}

void rows_of_image(const void *image, uint32_t y, uint16_t *rgba)
{
	image_get_pixels(image, 0, y, ((const struct image *)image)->w, rgba);
}

static struct afbc_buffer afbc_buffer_of(const struct storage *storage, struct afbc_options options)
{
	const struct surface *surface = &storage->surface;
	const struct surface_plane *plane = &surface->planes[0];

	return (struct afbc_buffer){
		.layout = afbc_layout_of(surface->format, options),
		.data = plane->memory + plane->offset,
		.size = plane->size - plane->offset,
		.blocks_w = (uint32_t)div_up(surface->w, AFBC_BLOCK),
		.blocks_h = (uint32_t)div_up(surface->h, AFBC_BLOCK),
	};
}

struct afbc_buffer storage_afbc_buffer(const struct storage *storage)
{
	struct afbc_buffer buffer = afbc_buffer_of(storage, storage->afbc_options);

	afbc_detect_packing(&buffer);
	return buffer;
}

static int band_init(struct band *band, const struct storage *storage)
{
	const struct format *format = storage->surface.format;

	*band = (struct band){
		.storage = storage,
		.format = format,
		.exact = yuv_exact_of(storage->yuv, format->components[CH_Y].bits),
		.w = (uint32_t)align_up(MAX(storage->surface.w, 1), AFBC_BLOCK),
	};
	band->values = calloc((size_t)band->w * BAND, N_CHANNELS * sizeof(uint16_t));
	return band->values ? 0 : -ENOMEM;
}

static uint16_t *band_pixel(const struct band *band, size_t x, size_t row)
{
	return band->values + (row * band->w + x) * N_CHANNELS;
}

static uint16_t narrow(uint32_t value, uint32_t bits)
{
	return (uint16_t)((value * ((1U << bits) - 1) + 32767) / 65535);
}

static uint16_t widen(uint32_t sample, uint32_t bits)
{
	const uint32_t max = (1U << bits) - 1;

	return (uint16_t)(bits == 8 ? sample * 257 : (sample * 65535 + max / 2) / max);
}

static uint16_t to_half(uint16_t value)
{
	int exponent;

	frexp(value / 65535.0, &exponent);
	exponent = value == 0 ? -13 : MAX(exponent, -13);
	/* The mantissa's implicit leading bit carries into the exponent field, adding one to it. */
	return (uint16_t)((exponent + 13) * 1024L + lround(ldexp(value / 65535.0, 11 - exponent)));
}

/* Converts a half float to a 16-bit value, clamping it to the range 0 to 1. NaN becomes 0. */
static uint16_t from_half(uint16_t half)
{
	const int exponent = half >> 10, mantissa = half & 1023;

	if (half >= 0x3c00)
		return half <= 0x7c00 ? UINT16_MAX : 0;
	return (uint16_t)lround(65535 *
				ldexp(mantissa + (exponent ? 1024 : 0), MAX(exponent, 1) - 25));
}

static void premultiply(const struct format *format, uint16_t *rgba, size_t n)
{
	const uint32_t bits = format->components[CH_A].bits;

	for (size_t i = 0; i < n; i++, rgba += N_CHANNELS) {
		/*
		 * Premultiply by alpha as it will be after rounding to the format's depth.
		 * Otherwise a colour could exceed a 2-bit alpha.
		 */
		const uint32_t alpha = bits ? widen(narrow(rgba[CH_A], bits), bits) : rgba[CH_A];

		for (size_t c = 0; c < 3; c++)
			rgba[c] = (uint16_t)((rgba[c] * alpha + 32767) / 65535);
	}
}

/* Converts a group of pixels that share chroma to YUV. Chroma comes from their mean colour. */
static void group_to_yuv(const struct band *band, uint32_t x, uint32_t row)
{
	const uint32_t hsub = band->format->hsub, n = hsub * band->format->vsub;
	double mean[3] = { 0 };
	uint16_t yuv[3] = { 0 };

	for (uint32_t i = 0; i < n; i++) {
		uint16_t *pixel = band_pixel(band, x + i % hsub, row + i / hsub);
		const double rgb[3] = { pixel[CH_R], pixel[CH_G], pixel[CH_B] };

		for (size_t c = 0; c < 3; c++)
			mean[c] += rgb[c] / n;
		yuv_exact_encode(&band->exact, rgb, yuv);
		pixel[CH_Y] = yuv[CH_Y];
	}
	yuv_exact_encode(&band->exact, mean, yuv);
	for (uint32_t i = 0; i < n; i++)
		memcpy(band_pixel(band, x + i % hsub, row + i / hsub) + CH_CB, &yuv[CH_CB],
		       2 * sizeof(uint16_t));
}

static void band_to_samples(const struct band *band)
{
	const struct format *format = band->format;
	const size_t n = (size_t)band->w * BAND;

	for (uint32_t row = 0; row < BAND && format_is_yuv(format); row += format->vsub) {
		for (uint32_t x = 0; x < band->w; x += format->hsub)
			group_to_yuv(band, x, row);
	}
	for (size_t i = 0; i < n && format->model >= MODEL_GREY; i++) {
		uint16_t *pixel = band->values + i * N_CHANNELS;
		const uint32_t luma =
			(299U * pixel[0] + 587U * pixel[1] + 114U * pixel[2] + 500) / 1000;

		pixel[0] = (uint16_t)(format->model == MODEL_DARKNESS ? UINT16_MAX - luma : luma);
	}
	for (uint32_t c = format_is_yuv(format) ? CH_A : 0; c < N_CHANNELS; c++) {
		const uint32_t bits = format->components[c].bits;
		const bool half = format->model == MODEL_RGB_HALF;

		for (size_t i = c; i < n * N_CHANNELS; i += N_CHANNELS)
			band->values[i] =
				half ? to_half(band->values[i]) : narrow(band->values[i], bits);
	}
}

static void band_to_rgba(const struct band *band)
{
	const struct format *format = band->format;
	const size_t n = (size_t)band->w * band->rows;

	for (uint32_t c = format_is_yuv(format) ? CH_A : 0; c < N_CHANNELS; c++) {
		const uint32_t bits = format->components[c].bits;
		const bool half = format->model == MODEL_RGB_HALF;
		const uint16_t absent = c == CH_A ? UINT16_MAX : 0;

		for (size_t i = c; i < n * N_CHANNELS; i += N_CHANNELS)
			band->values[i] = !bits	 ? absent
					  : half ? from_half(band->values[i])
						 : widen(band->values[i], bits);
	}
	for (size_t i = 0; i < n && format->model >= MODEL_YUV; i++) {
		uint16_t *pixel = band->values + i * N_CHANNELS;

		if (format->model == MODEL_DARKNESS)
			pixel[0] = UINT16_MAX - pixel[0];
		if (format_is_yuv(format))
			yuv_exact_decode(&band->exact, pixel, pixel);
		else
			pixel[1] = pixel[2] = pixel[0];
	}
}

/*
 * Encodes a band of 16 pixel rows into a row of AFBC superblocks if `store` is set, and decodes it
 * otherwise.
 */
static void transfer_afbc(const struct band *band, bool store)
{
	const struct afbc_buffer *buffer = &band->afbc;
	const struct word_layout layout = word_layout_packed(band->format);

	for (uint32_t bx = 0; bx < buffer->blocks_w; bx++) {
		uint32_t words[AFBC_BLOCK * AFBC_BLOCK] = { 0 };

		if (!store)
			afbc_decode_block(buffer, bx, band->y / BAND, words, AFBC_BLOCK);
		for (uint32_t i = 0; i < ARRAY_SIZE(words); i++) {
			uint16_t *pixel =
				band_pixel(band, bx * AFBC_BLOCK + i % AFBC_BLOCK, i / AFBC_BLOCK);

			for (uint32_t c = 0; c < N_CHANNELS; c++) {
				if (store)
					words[i] |= (uint32_t)pixel[c] << layout.shift[c];
				else
					pixel[c] = (uint16_t)word_field(words[i], &layout, c);
			}
		}
		if (store)
			afbc_encode_block(buffer, bx, band->y / BAND, words, AFBC_BLOCK);
	}
}

static void transfer(const struct band *band, bool store)
{
	const struct surface *surface = &band->storage->surface;

	if (band->storage->afbc) {
		transfer_afbc(band, store);
		return;
	}
	for (uint32_t i = 0; i < band->rows * N_CHANNELS; i++) {
		const uint32_t row = i / N_CHANNELS, c = i % N_CHANNELS;
		const struct format_component *component = &band->format->components[c];
		uint16_t *samples = band_pixel(band, 0, row) + c;

		if (!component->bits || !surface->planes[component->plane].memory)
			continue;
		if (store)
			surface_put_samples(surface, c, band->y + row, samples, N_CHANNELS);
		else
			surface_get_samples(surface, c, 0, band->y + row, surface->w, samples,
					    N_CHANNELS);
	}
}

/*
 * Fills a band of pixel rows from `source`, and pads it by repeating the picture's right and bottom
 * edges.
 */
static void band_fill(const struct band *band, row_source *source, const void *context)
{
	const size_t pixel_bytes = N_CHANNELS * sizeof(uint16_t);
	const uint32_t w = band->storage->surface.w;

	for (uint32_t row = 0; row < band->rows; row++) {
		source(context, band->y + row, band_pixel(band, 0, row));
		if (band->storage->premultiply)
			premultiply(band->format, band_pixel(band, 0, row), w);
		for (uint32_t x = w; x < band->w; x++)
			memcpy(band_pixel(band, x, row), band_pixel(band, w - 1, row), pixel_bytes);
	}
	for (uint32_t row = band->rows; row < BAND; row++)
		memcpy(band_pixel(band, 0, row), band_pixel(band, 0, row - 1),
		       band->w * pixel_bytes);
}

int codec_encode(const struct storage *storage, row_source *source, const void *context)
{
	const uint32_t h = storage->surface.w ? storage->surface.h : 0;
	struct band band;

	if (band_init(&band, storage) != 0)
		return -ENOMEM;
	if (storage->afbc)
		band.afbc = afbc_buffer_of(
			storage, storage->compress ? storage->afbc_options
						   : (struct afbc_options){ .plain = true });
	for (; band.y < h; band.y += BAND) {
		band.rows = MIN(h - band.y, BAND);
		band_fill(&band, source, context);
		band_to_samples(&band);
		transfer(&band, true);
	}
	free(band.values);
	return 0;
}

int codec_decode(const struct storage *storage, uint32_t depth, struct image *image)
{
	const struct surface *surface = &storage->surface;
	const uint32_t channels = surface->format->components[CH_A].bits ? 4 : 3;
	struct band band;

	if (image_reshape(image, surface->w, surface->h, channels, depth) != 0)
		return -ENOMEM;
	if (band_init(&band, storage) != 0)
		return -ENOMEM;
	if (storage->afbc)
		band.afbc = storage_afbc_buffer(storage);
	for (; band.y < surface->h; band.y += BAND) {
		band.rows = MIN(surface->h - band.y, BAND);
		transfer(&band, false);
		band_to_rgba(&band);
		for (uint32_t row = 0; row < band.rows; row++)
			image_put_row(image, band.y + row, band_pixel(&band, 0, row));
	}
	free(band.values);
	return 0;
}
