/*
 * Between 16-bit RGBA and any format in the table, linear or AFBC. This stands for the software
 * that fills and inspects buffers; what the display hardware reads goes through fetch.h.
 */
#ifndef SIM_PIXELS_CODEC_H
#define SIM_PIXELS_CODEC_H

#include "sim/afbc/afbc.h"
#include "sim/surface.h"
#include "sim/yuv.h"
#include "util/image.h"

struct storage {
	struct surface surface; /* a plane with no memory is left out on writing */
	bool afbc;		/* at plane 0's offset, padded right and below to superblocks */
	bool premultiply;	/* on writing */
	enum yuv_encoding yuv;
	struct afbc_options afbc_options;
	bool compress; /* on writing: real AFBC, in place of the plain packing */
};

/* Writes row y of a picture as R, G, B, A with straight alpha. */
typedef void row_source(const void *context, uint32_t y, uint16_t *rgba);

/* A row_source whose context is a struct image. */
void rows_of_image(const void *image, uint32_t y, uint16_t *rgba);

/* These return 0 or -ENOMEM. The memory is known to be large enough. */
int codec_encode(const struct storage *storage, row_source *source, const void *context);
/* The image gets alpha if the format has it. */
int codec_decode(const struct storage *storage, uint32_t depth, struct image *image);

/* For reading: in the packing that its headers show. */
struct afbc_buffer storage_afbc_buffer(const struct storage *storage);
/* The superblocks that a picture of this size needs. */
uint64_t afbc_blocks_for(uint32_t w, uint32_t h);

#endif
