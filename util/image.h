/* An RGB or RGBA image in memory, with 8 or 16 bits a channel and no padding between rows. */
#ifndef UTIL_IMAGE_H
#define UTIL_IMAGE_H

#include "util/util.h"

struct image {
	uint32_t w, h;
	uint32_t channels; /* The number of channels: 3 for RGB, or 4 for RGBA. */
	uint32_t depth;	   /* Bits per channel: 8, or 16 in the CPU's byte order. */
	uint8_t *data;
};

/*
 * Gives an image this size, channel count and depth. The image must be zeroed or previously
 * initialised. It keeps its pixels if nothing changes, and is cleared to black otherwise. Release
 * the pixels with image_finish(). Returns 0 or -ENOMEM.
 */
int image_reshape(struct image *image, uint32_t w, uint32_t h, uint32_t channels, uint32_t depth);
/* Makes `dst` a copy of `src` that owns its own pixels. Returns 0 or -ENOMEM. */
int image_copy(struct image *dst, const struct image *src);
void image_finish(struct image *image);

static inline size_t image_stride(const struct image *image)
{
	return (size_t)image->w * image->channels * (image->depth / 8);
}

static inline uint8_t *image_row(const struct image *image, uint32_t y)
{
	return image->data + y * image_stride(image);
}

static inline uint8_t sample_to_8(uint16_t sample)
{
	return (uint8_t)((sample + 128U) / 257);
}

/* Reads n pixels from (x, y) as 16-bit R, G, B, A, whatever the image's own depth and channels. */
void image_get_pixels(const struct image *image, uint32_t x, uint32_t y, uint32_t n,
		      uint16_t *rgba);
/* Writes row y from 16-bit R, G, B, A, converting to the image's depth and channels. */
void image_put_row(const struct image *image, uint32_t y, const uint16_t *rgba);
/* Returns the pixel at (x, y) as 0xRRGGBBAA. */
uint32_t image_get_rgba8(const struct image *image, uint32_t x, uint32_t y);

/* Returns zlib's CRC-32 of the image's 8-bit R, G and B bytes, taken row by row. */
uint32_t image_crc(const struct image *image);

#endif
