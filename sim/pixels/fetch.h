/* Reads a layer's rows as words, after AFBC decoding, cropping, flips and rotation. */
#ifndef SIM_PIXELS_FETCH_H
#define SIM_PIXELS_FETCH_H

#include "sim/kernels/kernels.h"
#include "util/scratch.h"

struct fetch {
	const struct hw_layer *layer;
	const struct kernels *kernels;
	struct word_layout layout;
	struct orientation orientation;
	/* The source, if it is in memory as words already. */
	const uint8_t *words;
	size_t pitch;

	bool decodes; /* AFBC, as it goes */
	struct afbc_buffer afbc;
	struct rect area;   /* what can be read: the source, or the superblocks that it touches */
	uint32_t left, top; /* where the source starts in that area */

	/* Rotation and AFBC work on a band of rows at a time, as rotation memory does. */
	uint32_t *band;
	size_t band_stride;
	int32_t band_index; /* the one that it holds, or -1 */
	uint32_t *row, *reversed;
	struct scratch scratch;
};

/* Points a zeroed or used fetch at a layer. Returns 0 or -ENOMEM. */
int fetch_start(struct fetch *fetch, const struct hw_layer *layer, const struct kernels *kernels);
void fetch_finish(struct fetch *fetch);

/* Pixels x to x + n - 1 of row y of the turned layer. They last until the next call. */
const uint8_t *fetch_row(struct fetch *fetch, uint32_t x, uint32_t y, uint32_t n);

#endif
