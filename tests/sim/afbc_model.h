/*
 * A reference AFBC coder and decoder that works one bit at a time, written from docs/afbc.md. It
 * shares no code with sim/afbc.
 */
#ifndef TESTS_SIM_AFBC_MODEL_H
#define TESTS_SIM_AFBC_MODEL_H

#include "tests/support/random.h"

/*
 * A component's position in a pixel word that has R, G, B, A (or Y, Cb, Cr) from bit 0 up, followed
 * by any X padding bits.
 */
struct model_field {
	uint32_t shift, depth;
};

struct model_format {
	const char *name;
	/* The pixel format's components, in the order in which AFBC codes them. */
	struct model_field fields[4];
	/*
	 * The kind of each AFBC subblock in header order: P for whole pixels, Y for luma and C for
	 * chroma.
	 */
	const char *order;
	uint32_t steps[2];
	uint32_t x_bits;
};

extern const struct model_format model_formats[];
extern const size_t n_model_formats;

/* A picture whose size is whole AFBC superblocks. Subsampled chroma is repeated in every pixel. */
struct model_picture {
	const struct model_format *format;
	uint32_t w, h;
	uint32_t *pixels;
};

const struct model_format *model_format_named(const char *name);

/* Generates a picture of flat, smooth, sharp and noisy patches. The caller frees its pixels. */
struct model_picture model_random_picture(const struct model_format *format, uint32_t w, uint32_t h,
					  struct rng *rng);

/* Encodes a picture as AFBC into zeroed memory, and returns the total size of the payloads. */
size_t model_encode(const struct model_picture *picture, bool split, bool cbr, uint8_t *memory);

/*
 * Decodes one compressed AFBC subblock into 16 pixels in raster order. Returns false if it is
 * invalid.
 */
bool model_decode_subblock(const struct model_field *fields, uint32_t n, const uint8_t *bytes,
			   size_t size, uint32_t pixels[16]);

#endif
