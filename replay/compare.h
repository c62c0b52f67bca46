/*
 * Compares two pictures of the same size at 8 bits per channel. Alpha is compared only if both
 * pictures have it.
 */
#ifndef REPLAY_COMPARE_H
#define REPLAY_COMPARE_H

#include "util/image.h"
#include "util/rect.h"

struct difference {
	uint64_t n_pixels; /* The number of pixels that differ by more than the tolerance. */
	/* The largest difference between the two pictures in any colour channel. */
	uint32_t largest;
	/* The bounding box of the pixels that differ between the two pictures. */
	struct rect box;
	struct rect worst; /* The first pixel at which the two pictures differ the most. */
};

/* Returns the largest difference in any channel between two 0xRRGGBBAA colours. */
uint32_t color_difference(uint32_t a, uint32_t b);
struct difference image_compare(const struct image *actual, const struct image *expected,
				uint32_t tolerance);
/*
 * Draws the actual picture into `picture` in dim grey, with the differing pixels coloured from
 * yellow (small difference) to red (large). Returns 0 or -ENOMEM.
 */
int image_draw_difference(struct image *picture, const struct image *actual,
			  const struct image *expected, uint32_t tolerance);

#endif
