#include "sim/pixels/fetch.h"

#include <errno.h>

enum {
	/*
	 * The number of source columns that are rotated at a time, chosen so that they stay in the
	 * CPU's second-level cache.
	 */
	ROTATION_BAND = 64,
	GATHER_CHUNK = 256,
};

int fetch_start(struct fetch *fetch, const struct hw_layer *layer, const struct kernels *kernels)
{
	const struct format *format = layer->source.format;

	*fetch = (struct fetch){
		.layer = layer,
		.kernels = kernels,
		.layout = layer->afbc.enabled ? word_layout_packed(format)
					      : word_layout_linear(format),
		.decodes = layer->afbc.enabled && !layer->afbc.words,
		.orientation = orientation_of(layer->transform),
		.area = { 0, 0, (int32_t)layer->source.w, (int32_t)layer->source.h },
		.band_index = -1,
		.scratch = fetch->scratch,
	};
	if (fetch->decodes) {
		const struct rect blocks = layer_afbc_blocks(layer);

		fetch->afbc = layer_afbc_buffer(layer);
		fetch->area = (struct rect){ blocks.x * AFBC_BLOCK, blocks.y * AFBC_BLOCK,
					     blocks.w * AFBC_BLOCK, blocks.h * AFBC_BLOCK };
		fetch->left = layer->afbc.crop_l % AFBC_BLOCK;
		fetch->top = layer->afbc.crop_t % AFBC_BLOCK;
	} else if (layer->afbc.enabled) {
		fetch->words = (const uint8_t *)layer->afbc.words;
		fetch->pitch = layer->afbc.stride * sizeof(uint32_t);
	} else if (format_is_one_word(format) && format->planes[0].block_bytes == 4) {
		fetch->words = surface_pixel(&layer->source, 0, 0, 0);
		fetch->pitch = layer->source.planes[0].pitch;
	}

	const bool swap = fetch->orientation.swap;
	const size_t length = align_up(swap ? fetch->area.h : fetch->area.w, 32) + 16;
	const size_t unrotated_rows = fetch->decodes ? AFBC_BLOCK : 0;
	const size_t band_rows = swap ? ROTATION_BAND : unrotated_rows;
	const size_t row_words = swap ? (size_t)ROTATION_BAND * AFBC_BLOCK : length;

	fetch->band_stride = length;
	fetch->band = scratch_reserve(&fetch->scratch,
				      ((band_rows + 1) * length + row_words) * sizeof(uint32_t));
	if (!fetch->band)
		return -ENOMEM;
	fetch->reversed = fetch->band + band_rows * length;
	fetch->row = fetch->reversed + length;
	return 0;
}

void fetch_finish(struct fetch *fetch)
{
	scratch_finish(&fetch->scratch);
}

/*
 * Returns whether a YUV format has the common layout: 8- or 10-bit samples in whole bytes, with
 * chroma shared by two adjacent pixels.
 */
static bool has_simple_pairs(const struct format *format)
{
	return format->hsub == 2 && format->planes[0].block_h == 1;
}

static void gather_pairs(const struct surface *source, uint32_t *words, uint32_t x, uint32_t y,
			 uint32_t n)
{
	const struct format *format = source->format;
	const uint32_t bits = format->components[CH_Y].bits;
	const uint8_t *at[3];
	size_t step[3];

	for (uint32_t c = 0; c < 3; c++) {
		const struct format_component *component = &format->components[c];
		const struct format_plane *plane = &format->planes[component->plane];

		at[c] = surface_pixel(source, component->plane, 0, y) + component->shift[0] / 8;
		step[c] = plane->block_bytes / (c == CH_Y ? plane->block_w : 1);
	}
	for (size_t i = x; i < (size_t)x + n && bits == 8; i++)
		words[i - x] = at[0][i * step[0]] | (uint32_t)at[1][i / 2 * step[1]] << 8 |
			       (uint32_t)at[2][i / 2 * step[2]] << 16;
	for (size_t i = x; i < (size_t)x + n && bits == 10; i++)
		words[i - x] = (uint32_t)(load16(at[0] + i * step[0]) >> 6) |
			       (uint32_t)(load16(at[1] + i / 2 * step[1]) >> 6) << 10 |
			       (uint32_t)(load16(at[2] + i / 2 * step[2]) >> 6) << 20;
}

static void gather_from_table(const struct fetch *fetch, uint32_t *words, uint32_t x, uint32_t y,
			      uint32_t n)
{
	uint16_t samples[GATHER_CHUNK];

	memset(words, 0, n * sizeof(*words));
	for (uint32_t done = 0; done < n; done += GATHER_CHUNK) {
		const uint32_t count = MIN(n - done, GATHER_CHUNK);

		for (uint32_t c = 0; c < 3; c++) {
			surface_get_samples(&fetch->layer->source, c, x + done, y, count, samples,
					    1);
			for (uint32_t i = 0; i < count; i++)
				words[done + i] |= (uint32_t)samples[i] << fetch->layout.shift[c];
		}
	}
}

/*
 * Returns whether a pixel's packed 4:2:2 pair runs past the end of the buffer. That can happen to
 * the last pixel of a picture with an odd width. The missing half is assumed to read as zero.
 */
static bool pair_overruns_buffer(const struct surface *source, uint32_t x, uint32_t y)
{
	return source->format->n_planes == 1 &&
	       surface_address(source, 0, x, y) + 4 > source->planes[0].size;
}

static void gather_pairs_within_memory(const struct fetch *fetch, uint32_t *words, uint32_t x,
				       uint32_t y, uint32_t n)
{
	const struct surface *source = &fetch->layer->source;
	const uint32_t last = x + n - 1;

	if (!pair_overruns_buffer(source, last, y)) {
		gather_pairs(source, words, x, y, n);
		return;
	}

	struct surface half = { .format = source->format, .w = 2, .h = 1 };
	uint8_t pair[4] = { 0 };

	memcpy(pair, surface_pixel(source, 0, last, y), 2);
	surface_attach(&half, pair, sizeof(pair));
	gather_pairs(source, words, x, y, n - 1);
	gather_pairs(&half, &words[n - 1], 0, 0, 1);
}

static const uint8_t *word_at(const struct fetch *fetch, size_t x, size_t y)
{
	return fetch->words + y * fetch->pitch + x * sizeof(uint32_t);
}

static void gather(const struct fetch *fetch, uint32_t *words, uint32_t x, uint32_t y, uint32_t n)
{
	const struct surface *source = &fetch->layer->source;

	if (format_is_one_word(source->format))
		fetch->kernels->widen(words, surface_pixel(source, 0, x, y),
				      source->format->planes[0].block_bytes, n);
	else if (has_simple_pairs(source->format))
		gather_pairs_within_memory(fetch, words, x, y, n);
	else
		gather_from_table(fetch, words, x, y, n);
}

/*
 * Reads a rectangle of the layer's source picture into `words`. With AFBC, the rectangle must be
 * one row of whole superblocks.
 */
static void read_tile(const struct fetch *fetch, struct rect tile, uint32_t *words, size_t stride)
{
	if (fetch->decodes) {
		for (int32_t x = 0; x < tile.w; x += AFBC_BLOCK)
			afbc_decode_block(&fetch->afbc, (fetch->area.x + tile.x + x) / AFBC_BLOCK,
					  (fetch->area.y + tile.y) / AFBC_BLOCK, words + x, stride);
		return;
	}
	for (int32_t y = 0; y < tile.h; y++)
		gather(fetch, words + y * stride, tile.x, tile.y + y, tile.w);
}

/*
 * Fills the buffer of rows with source columns, transposed so that each is a row of the rotated
 * layer.
 */
static void rotate_band(struct fetch *fetch, int32_t index)
{
	const bool direct = fetch->words != NULL;
	const int32_t height = fetch->area.h, step = direct ? height : AFBC_BLOCK;

	for (int32_t y = 0; y < height; y += step) {
		const int32_t x = index * ROTATION_BAND;
		const struct rect tile = { x, y, MIN(fetch->area.w - x, ROTATION_BAND),
					   MIN(height - y, step) };
		const uint8_t *from = (const uint8_t *)fetch->row;
		ptrdiff_t pitch = ROTATION_BAND * sizeof(uint32_t);
		uint32_t *to = fetch->band + y;

		if (direct) {
			from = word_at(fetch, x, y);
			pitch = (ptrdiff_t)fetch->pitch;
		} else {
			read_tile(fetch, tile, fetch->row, ROTATION_BAND);
		}
		if (fetch->orientation.reverse_y) {
			from += (tile.h - 1) * pitch;
			pitch = -pitch;
			to = fetch->band + (height - y - tile.h);
		}
		fetch->kernels->transpose(to, fetch->band_stride, from, pitch, tile.w, tile.h);
	}
}

static const uint8_t *fetch_column(struct fetch *fetch, uint32_t x, uint32_t y)
{
	const struct surface *source = &fetch->layer->source;
	const uint32_t column =
		fetch->left + (fetch->orientation.reverse_x ? source->w - 1 - y : y);
	const uint32_t start =
		fetch->orientation.reverse_y ? fetch->area.h - fetch->top - source->h : fetch->top;
	const int32_t index = (int32_t)(column / ROTATION_BAND);

	if (fetch->band_index != index)
		rotate_band(fetch, index);
	fetch->band_index = index;
	return (const uint8_t *)(fetch->band + column % ROTATION_BAND * fetch->band_stride + start +
				 x);
}

static const uint8_t *fetch_source_row(struct fetch *fetch, uint32_t x, uint32_t y, uint32_t n)
{
	if (fetch->words)
		return word_at(fetch, x, y);
	if (!fetch->decodes) {
		gather(fetch, fetch->row, x, y, n);
		return (const uint8_t *)fetch->row;
	}

	const uint32_t row = fetch->top + y;
	const int32_t index = (int32_t)(row / AFBC_BLOCK);

	if (fetch->band_index != index)
		read_tile(fetch, (struct rect){ 0, index * AFBC_BLOCK, fetch->area.w, AFBC_BLOCK },
			  fetch->band, fetch->band_stride);
	fetch->band_index = index;
	return (const uint8_t *)(fetch->band + row % AFBC_BLOCK * fetch->band_stride + fetch->left +
				 x);
}

const uint8_t *fetch_row(struct fetch *fetch, uint32_t x, uint32_t y, uint32_t n)
{
	const struct surface *source = &fetch->layer->source;
	const struct orientation orientation = fetch->orientation;

	if (orientation.swap)
		return fetch_column(fetch, x, y);

	const uint8_t *words =
		fetch_source_row(fetch, orientation.reverse_x ? source->w - x - n : x,
				 orientation.reverse_y ? source->h - 1 - y : y, n);

	if (!orientation.reverse_x)
		return words;
	fetch->kernels->reverse(fetch->reversed, words, n);
	return (const uint8_t *)fetch->reversed;
}
