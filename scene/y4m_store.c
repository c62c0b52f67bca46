#include "scene/y4m_store.h"

#include <errno.h>
#include <stdlib.h>

struct y4m_picture {
	const struct y4m_file *video;
	/* The samples of each channel, or NULL for a channel that the video lacks. */
	const uint8_t *planes[N_CHANNELS];
	uint32_t widths[N_CHANNELS];
	uint32_t hshift, vshift; /* The base-2 logarithms of the chroma subsampling factors. */
	struct yuv_exact exact;
};

static struct y4m_picture picture_of(const struct y4m_file *video, const uint8_t *frame,
				     enum yuv_encoding yuv)
{
	struct y4m_picture picture = {
		.video = video,
		.hshift = video->hsub / 2,
		.vshift = video->vsub / 2,
		.exact = yuv_exact_of(yuv, video->bits),
	};

	for (uint32_t plane = 0; plane < video->n_planes; plane++) {
		picture.planes[plane] = frame;
		picture.widths[plane] = y4m_plane_w(video, plane);
		frame += (size_t)picture.widths[plane] * y4m_plane_h(video, plane) *
			 div_up(video->bits, 8);
	}
	return picture;
}

/*
 * Returns the sample of one colour channel that covers a pixel. Beyond the picture's right and
 * bottom edges, the edge samples repeat.
 */
static inline uint32_t sample_at(const struct y4m_picture *picture, uint32_t channel, uint32_t x,
				 uint32_t y)
{
	const struct y4m_file *video = picture->video;
	const uint8_t *plane = picture->planes[channel];
	const bool chroma = channel == CH_CB || channel == CH_CR;
	const size_t at = (size_t)(MIN(y, video->h - 1) >> (chroma ? picture->vshift : 0)) *
				  picture->widths[channel] +
			  (MIN(x, video->w - 1) >> (chroma ? picture->hshift : 0));
	const uint32_t max = (uint32_t)picture->exact.max;

	if (!plane)
		return chroma ? max / 2 + 1 : max;
	if (video->bits == 8)
		return plane[at];
	return MIN(plane[2 * at] | (uint32_t)plane[2 * at + 1] << 8, max);
}

static void rgba_rows(const void *context, uint32_t y, uint16_t *rgba)
{
	const struct y4m_picture *picture = context;

	for (uint32_t x = 0; x < picture->video->w; x++, rgba += N_CHANNELS) {
		for (uint32_t c = 0; c < N_CHANNELS; c++)
			rgba[c] = (uint16_t)sample_at(picture, c, x, y);
		yuv_exact_decode(&picture->exact, rgba, rgba);
		rgba[CH_A] = (uint16_t)(rgba[CH_A] * 65535U / (uint32_t)picture->exact.max);
	}
}

/* How one channel of a y4m picture is converted to the same channel of a YUV format. */
struct channel_conversion {
	uint32_t channel;
	/* The colour channel's subsampling in the destination pixel format. */
	uint32_t hsub, vsub;
	/*
	 * How many samples of the y4m frame, across and down, are averaged into one destination
	 * sample.
	 */
	uint32_t across, down;
	int32_t max;
	double gain, offset;
};

static struct channel_conversion conversion_of(const struct y4m_picture *picture,
					       const struct storage *storage, uint32_t channel)
{
	const struct format *format = storage->surface.format;
	const struct yuv_exact *from = &picture->exact;
	const struct yuv_exact to = yuv_exact_of(storage->yuv, format->components[CH_Y].bits);
	struct channel_conversion conversion = {
		.channel = channel,
		.hsub = format_hsub(format, channel),
		.vsub = format_vsub(format, channel),
		.max = (1 << format->components[channel].bits) - 1,
	};

	conversion.across = MAX(conversion.hsub >> picture->hshift, 1);
	conversion.down = MAX(conversion.vsub >> picture->vshift, 1);
	if (channel == CH_A) {
		conversion.gain = (double)conversion.max / from->max;
	} else if (channel == CH_Y) {
		conversion.gain = to.luma_range / from->luma_range;
		conversion.offset = to.luma_offset - from->luma_offset * conversion.gain;
	} else {
		conversion.gain = to.chroma_range / from->chroma_range;
		conversion.offset = to.chroma_offset - from->chroma_offset * conversion.gain;
	}
	conversion.gain /= conversion.across * conversion.down;
	return conversion;
}

/*
 * Converts one channel of `n` pixels from x,y, and writes a sample for each pixel. Pixel x must be
 * the first of a group of pixels that share a subsampled sample.
 */
static void convert_row(const struct y4m_picture *picture,
			const struct channel_conversion *conversion, uint32_t x, uint32_t y,
			uint32_t n, uint16_t *samples)
{
	y -= y % conversion->vsub;
	for (uint32_t i = 0; i < n; i += conversion->hsub) {
		uint32_t sum = 0;

		for (uint32_t row = 0; row < conversion->down; row++) {
			for (uint32_t column = 0; column < conversion->across; column++)
				sum += sample_at(picture, conversion->channel,
						 x + i + (column << picture->hshift),
						 y + (row << picture->vshift));
		}

		const int32_t value = (int32_t)(sum * conversion->gain + conversion->offset + 0.5);

		for (uint32_t j = i; j < MIN(i + conversion->hsub, n); j++)
			samples[j] = (uint16_t)clamp(value, 0, conversion->max);
	}
}

/*
 * Returns whether a channel can be copied as it is, because the picture and the format both hold it
 * as a plane of bytes with the same subsampling.
 */
static bool can_copy(const struct y4m_picture *picture, const struct format *format,
		     uint32_t channel)
{
	const struct format_component *component = &format->components[channel];
	const struct y4m_file *video = picture->video;

	return picture->planes[channel] && video->bits == 8 && component->bits == 8 &&
	       format->planes[component->plane].block_bytes == 1 &&
	       (channel == CH_Y || (format->hsub == video->hsub && format->vsub == video->vsub));
}

static int store_linear(const struct y4m_picture *picture, const struct storage *storage)
{
	const struct surface *surface = &storage->surface;
	uint16_t *samples = calloc(surface->w, sizeof(*samples));

	if (!samples)
		return -ENOMEM;
	for (uint32_t c = 0; c < N_CHANNELS; c++) {
		const struct format_component *component = &surface->format->components[c];
		const struct surface_plane *plane = &surface->planes[component->plane];
		const struct channel_conversion conversion = conversion_of(picture, storage, c);
		const size_t width = picture->widths[c];

		for (uint32_t y = 0; component->bits && plane->memory && y < surface->h;
		     y += conversion.vsub) {
			if (can_copy(picture, surface->format, c)) {
				memcpy(plane->memory + plane->offset +
					       y / conversion.vsub * plane->pitch,
				       picture->planes[c] + y / conversion.vsub * width, width);
				continue;
			}
			convert_row(picture, &conversion, 0, y, surface->w, samples);
			surface_put_samples(surface, c, y, samples, 1);
		}
	}
	free(samples);
	return 0;
}

static void store_afbc(const struct y4m_picture *picture, const struct storage *storage)
{
	const struct format *format = storage->surface.format;
	const struct word_layout layout = word_layout_packed(format);
	struct afbc_buffer buffer = storage_afbc_buffer(storage);
	struct channel_conversion conversions[N_CHANNELS];

	buffer.layout = afbc_layout_of(format, (struct afbc_options){ .plain = true });
	for (uint32_t c = 0; c < N_CHANNELS; c++)
		conversions[c] = conversion_of(picture, storage, c);
	for (uint32_t block = 0; block < buffer.blocks_w * buffer.blocks_h; block++) {
		const uint32_t bx = block % buffer.blocks_w, by = block / buffer.blocks_w;
		uint32_t words[AFBC_BLOCK * AFBC_BLOCK] = { 0 };
		uint16_t samples[AFBC_BLOCK];

		for (uint32_t i = 0; i < AFBC_BLOCK * N_CHANNELS; i++) {
			const uint32_t row = i / N_CHANNELS, c = i % N_CHANNELS;

			if (!format->components[c].bits)
				continue;
			convert_row(picture, &conversions[c], bx * AFBC_BLOCK,
				    by * AFBC_BLOCK + row, AFBC_BLOCK, samples);
			for (uint32_t x = 0; x < AFBC_BLOCK; x++)
				words[row * AFBC_BLOCK + x] |= (uint32_t)samples[x]
							       << layout.shift[c];
		}
		afbc_encode_block(&buffer, bx, by, words, AFBC_BLOCK);
	}
}

int y4m_store(const struct y4m_file *video, const uint8_t *frame, const struct storage *storage)
{
	const struct y4m_picture picture = picture_of(video, frame, storage->yuv);

	if (!format_is_yuv(storage->surface.format))
		return codec_encode(storage, rgba_rows, &picture);
	if (!storage->afbc)
		return store_linear(&picture, storage);
	store_afbc(&picture, storage);
	return 0;
}
