/*
 * Converts between 16-bit RGBA and any pixel format in the format table, linear or AFBC. The codec
 * plays the part of software that fills and inspects buffers. What the display hardware reads goes
 * through fetch.h instead.
 */
#ifndef SIM_PIXELS_CODEC_H
#define SIM_PIXELS_CODEC_H

#include "sim/afbc/afbc.h"
#include "sim/surface.h"
#include "sim/yuv.h"
#include "util/image.h"

/* Describes how a picture is stored in a buffer, for encoding or decoding. */
struct storage {
	/* The buffer's format, size and planes. A plane whose memory is NULL is skipped. */
	struct surface surface;
	/*
	 * The buffer is AFBC. It starts at plane 0's offset, and the picture is padded on the right
	 * and bottom to whole superblocks.
	 */
	bool afbc;
	bool premultiply; /* Encoding multiplies the colour channels by alpha. */
	enum yuv_encoding yuv;
	struct afbc_options afbc_options;
	/* Encoding writes Arm's real, compressed AFBC instead of the simulator's plain packing. */
	bool compress;
};

/* A callback that supplies row y of a picture as 16-bit R, G, B, A with straight alpha. */
typedef void row_source(const void *context, uint32_t y, uint16_t *rgba);

/* A row_source callback that reads from a struct image, which is passed as its context. */
void rows_of_image(const void *image, uint32_t y, uint16_t *rgba);

/*
 * Encodes the pixel rows from `source` into the buffer that `storage` describes, which must be
 * large enough. Returns 0 or -ENOMEM.
 */
int codec_encode(const struct storage *storage, row_source *source, const void *context);
/*
 * Decodes the buffer that `storage` describes, which must be large enough, into `image`. The image
 * has alpha if the format does, and the caller releases it with image_finish(). Returns 0 or
 * -ENOMEM.
 */
int codec_decode(const struct storage *storage, uint32_t depth, struct image *image);

/*
 * Describes the AFBC buffer in `storage` for decoding. Its headers show whether it has Arm's real
 * packing or the simulator's plain one.
 */
struct afbc_buffer storage_afbc_buffer(const struct storage *storage);
/* Returns the number of AFBC superblocks that a picture of w x h pixels needs. */
uint64_t afbc_blocks_for(uint32_t w, uint32_t h);

#endif
