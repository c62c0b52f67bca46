#include "util/image.h"

#include <errno.h>
#include <stdlib.h>

#include "util/isal.h"
#include "util/scratch.h"

int image_reshape(struct image *image, uint32_t w, uint32_t h, uint32_t channels, uint32_t depth)
{
	if (image->data && image->w == w && image->h == h && image->channels == channels &&
	    image->depth == depth)
		return 0;

	free(image->data);
	*image = (struct image){
		.w = w,
		.h = h,
		.channels = channels,
		.depth = depth,
	};
	image->data = picture_alloc(h * image_stride(image));
	if (!image->data) {
		*image = (struct image){ 0 };
		return -ENOMEM;
	}
	return 0;
}

int image_copy(struct image *dst, const struct image *src)
{
	const int err = image_reshape(dst, src->w, src->h, src->channels, src->depth);

	if (err)
		return err;
	memcpy(dst->data, src->data, image_stride(src) * src->h);
	return 0;
}

void image_finish(struct image *image)
{
	free(image->data);
	*image = (struct image){ 0 };
}

void image_get_pixels(const struct image *image, uint32_t x, uint32_t y, uint32_t n, uint16_t *rgba)
{
	const uint8_t *row = image_row(image, y);
	const size_t channels = image->channels;

	for (size_t i = 0; i < n; i++) {
		rgba[4 * i + 3] = UINT16_MAX;
		for (size_t c = 0, at = (x + i) * channels; c < channels; c++, at++)
			rgba[4 * i + c] = image->depth == 8 ? row[at] * 257 : load16(row + 2 * at);
	}
}

void image_put_row(const struct image *image, uint32_t y, const uint16_t *rgba)
{
	uint8_t *row = image_row(image, y);
	const size_t channels = image->channels, w = image->w;

	for (size_t i = 0; i < w && image->depth == 16; i++)
		memcpy(row + 2 * i * channels, rgba + 4 * i, 2 * channels);
	for (size_t i = 0; i < w && image->depth == 8; i++) {
		for (size_t c = 0; c < channels; c++)
			row[i * channels + c] = sample_to_8(rgba[4 * i + c]);
	}
}

uint32_t image_get_rgba8(const struct image *image, uint32_t x, uint32_t y)
{
	uint16_t rgba[4] = { 0 };
	uint32_t color = 0;

	image_get_pixels(image, x, y, 1, rgba);
	for (size_t c = 0; c < 4; c++)
		color = color << 8 | sample_to_8(rgba[c]);
	return color;
}

uint32_t image_crc(const struct image *image)
{
	enum {
		CHUNK = 1024
	};
	const size_t n = (size_t)image->w * image->h;
	uint8_t rgb[3 * CHUNK];
	uint32_t crc = 0;

	if (image->channels == 3 && image->depth == 8)
		return crc32_add(0, image->data, 3 * n);

	for (size_t done = 0; done < n; done += CHUNK) {
		const size_t count = MIN(n - done, CHUNK);

		for (size_t i = 0; i < count; i++) {
			for (size_t c = 0, at = (done + i) * image->channels; c < 3; c++, at++)
				rgb[3 * i + c] =
					image->depth == 8
						? image->data[at]
						: sample_to_8(load16(image->data + 2 * at));
		}
		crc = crc32_add(crc, rgb, 3 * count);
	}
	return crc;
}
