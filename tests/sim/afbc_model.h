/* Real AFBC one bit at a time, as docs/afbc.md has it. It shares no code with sim/afbc. */
#ifndef TESTS_SIM_AFBC_MODEL_H
#define TESTS_SIM_AFBC_MODEL_H

#include "tests/support/random.h"

/* A component's place in a pixel that has R, G, B, A (or Y, Cb, Cr) from bit 0 up, then X. */
struct model_field {
	uint32_t shift, depth;
};

struct model_format {
	const char *name;
	struct model_field fields[4]; /* in the order of the coding */
	const char *order;	      /* of the codes: P for pixels, Y for luma, C for chroma */
	uint32_t steps[2];
	uint32_t x_bits;
};

extern const struct model_format model_formats[];
extern const size_t n_model_formats;

/* Whole superblocks. Pixels that share chroma each have it. */
struct model_picture {
	const struct model_format *format;
	uint32_t w, h;
	uint32_t *pixels;
};

const struct model_format *model_format_named(const char *name);

/* Flat, smooth, sharp and noisy patches. The caller frees the pixels. */
struct model_picture model_random_picture(const struct model_format *format, uint32_t w, uint32_t h,
					  struct rng *rng);

/* Fills zeroed memory, and returns the bytes of all payloads. */
size_t model_encode(const struct model_picture *picture, bool split, bool cbr, uint8_t *memory);

/* One coded subblock, as 16 pixels row by row. False if it is broken. */
bool model_decode_subblock(const struct model_field *fields, uint32_t n, const uint8_t *bytes,
			   size_t size, uint32_t pixels[16]);

#endif
