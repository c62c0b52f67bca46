/* A plain RGB or RGBA picture of 8 or 16 bits, with no padding between rows. */
#ifndef UTIL_IMAGE_H
#define UTIL_IMAGE_H

#include "util/util.h"

struct image {
	uint32_t w, h;
	uint32_t channels; /* 3 or 4 */
	uint32_t depth;	   /* 8, or 16 in the CPU's byte order */
	uint8_t *data;
};

/*
 * Gives a zeroed or used image this shape. It keeps its pixels if it had the shape already, and
 * is black otherwise. Returns 0 or -ENOMEM.
 */
int image_reshape(struct image *image, uint32_t w, uint32_t h, uint32_t channels, uint32_t depth);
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

/* Pixels as 16-bit R, G, B, A, whatever the image holds. */
void image_get_pixels(const struct image *image, uint32_t x, uint32_t y, uint32_t n,
		      uint16_t *rgba);
void image_put_row(const struct image *image, uint32_t y, const uint16_t *rgba);
/* One pixel as 0xRRGGBBAA. */
uint32_t image_get_rgba8(const struct image *image, uint32_t x, uint32_t y);

/* zlib's CRC-32 of the 8-bit R, G and B bytes, row by row. */
uint32_t image_crc(const struct image *image);

#endif
