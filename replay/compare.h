/* Comparing two pictures of one size, at 8 bits. Alpha counts only if both have it. */
#ifndef REPLAY_COMPARE_H
#define REPLAY_COMPARE_H

#include "util/image.h"
#include "util/rect.h"

struct difference {
	uint64_t n_pixels; /* that differ by more than the tolerance */
	uint32_t largest;
	struct rect box;
	struct rect worst; /* the first pixel that differs by `largest` */
};

/* The largest difference in any channel of two 0xRRGGBBAA colours. */
uint32_t color_difference(uint32_t a, uint32_t b);
struct difference image_compare(const struct image *actual, const struct image *expected,
				uint32_t tolerance);
/*
 * Draws the actual picture in dim grey, with differences from yellow (small) to red (large).
 * Returns 0 or -ENOMEM.
 */
int image_draw_difference(struct image *picture, const struct image *actual,
			  const struct image *expected, uint32_t tolerance);

#endif
