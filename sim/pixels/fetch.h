/* Reads a layer's rows as 32-bit pixel words, after AFBC decoding, cropping, flips and rotation. */
#ifndef SIM_PIXELS_FETCH_H
#define SIM_PIXELS_FETCH_H

#include "sim/kernels/kernels.h"
#include "util/scratch.h"

struct fetch {
	const struct hw_layer *layer;
	const struct kernels *kernels;
	struct word_layout layout;
	struct orientation orientation;
	/* The source pixels if memory already holds them as 32-bit words, and NULL otherwise. */
	const uint8_t *words;
	size_t pitch;

	/* True if the layer's buffer is AFBC that must be decoded while its rows are fetched. */
	bool decodes;
	struct afbc_buffer afbc;
	/*
	 * The pixels that can be read: the layer's source rectangle or, when decoding AFBC, the
	 * superblocks that it touches.
	 */
	struct rect area;
	/* The position of the top left pixel of the layer's source rectangle within `area`. */
	uint32_t left, top;

	/*
	 * A buffer for a band of several pixel rows. Rotation and AFBC decoding fill one band at a
	 * time, as they do in the hardware's rotation memory.
	 */
	uint32_t *band;
	size_t band_stride;
	/* The index of the band of pixel rows that `band` holds, or -1 if it holds none. */
	int32_t band_index;
	uint32_t *row, *reversed;
	struct scratch scratch;
};

/*
 * Prepares to fetch a layer. `fetch` must be zeroed or left from an earlier layer, and borrows the
 * other arguments. Returns 0 or -ENOMEM.
 */
int fetch_start(struct fetch *fetch, const struct hw_layer *layer, const struct kernels *kernels);
void fetch_finish(struct fetch *fetch);

/*
 * Returns pixels x to x + n - 1 of row y of the flipped and rotated layer, as 32-bit words. The
 * words stay valid until the next call.
 */
const uint8_t *fetch_row(struct fetch *fetch, uint32_t x, uint32_t y, uint32_t n);

#endif
