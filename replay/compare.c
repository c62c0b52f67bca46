#include "replay/compare.h"

#include <errno.h>
#include <stdlib.h>

uint32_t color_difference(uint32_t a, uint32_t b)
{
	uint32_t largest = 0;

	for (uint32_t shift = 0; shift < 32; shift += 8) {
		const uint32_t step =
			(uint32_t)abs((int32_t)(a >> shift & 255) - (int32_t)(b >> shift & 255));

		largest = MAX(largest, step);
	}
	return largest;
}

static uint32_t pixel_difference(const struct image *a, const struct image *b, uint32_t x,
				 uint32_t y)
{
	const uint32_t no_alpha = a->channels == 4 && b->channels == 4 ? 0 : 0xff;

	return color_difference(image_get_rgba8(a, x, y) | no_alpha,
				image_get_rgba8(b, x, y) | no_alpha);
}

struct difference image_compare(const struct image *actual, const struct image *expected,
				uint32_t tolerance)
{
	const bool alike =
		actual->channels == expected->channels && actual->depth == expected->depth;
	struct difference difference = { 0 };

	for (uint32_t y = 0; y < actual->h; y++) {
		if (alike &&
		    memcmp(image_row(actual, y), image_row(expected, y), image_stride(actual)) == 0)
			continue;
		for (uint32_t x = 0; x < actual->w; x++) {
			const uint32_t step = pixel_difference(actual, expected, x, y);

			if (step <= tolerance)
				continue;

			const struct rect pixel = {
				.x = (int32_t)x, .y = (int32_t)y, .w = 1, .h = 1
			};

			if (step > difference.largest)
				difference.worst = pixel;
			difference.n_pixels++;
			difference.largest = MAX(difference.largest, step);
			difference.box = rect_union(difference.box, pixel);
		}
	}
	return difference;
}

int image_draw_difference(struct image *picture, const struct image *actual,
			  const struct image *expected, uint32_t tolerance)
{
	if (image_reshape(picture, actual->w, actual->h, 3, 8))
		return -ENOMEM;

	for (uint32_t y = 0; y < actual->h; y++) {
		uint8_t *to = image_row(picture, y);

		for (uint32_t x = 0; x < actual->w; x++, to += 3) {
			const uint32_t step = pixel_difference(actual, expected, x, y);
			const uint32_t color = image_get_rgba8(actual, x, y);

			memset(to,
			       (int)(((color >> 24) + 2 * (color >> 16 & 255) +
				      (color >> 8 & 255)) /
				     12),
			       3);
			if (step > tolerance)
				memcpy(to,
				       (const uint8_t[]){ 255, (uint8_t)(224 - 7 * MIN(step, 32)),
							  0 },
				       3);
		}
	}
	return 0;
}
