/* One layer's pipeline, up to the blender: fetch, unpack, YUV to RGB, inverse gamma, scale. */
#ifndef SIM_PIXELS_LAYER_H
#define SIM_PIXELS_LAYER_H

#include "sim/pixels/color.h"
#include "sim/pixels/fetch.h"
#include "sim/pixels/scaler.h"

struct layer_reader {
	struct fetch fetch;
	struct yuv_matrix matrix;
	const int16_t *to_linear;
	bool scaled;
	struct scaler scaler;
};

/*
 * Points a zeroed or used reader at a layer. `scaler` is NULL if it is not scaled. Lines read
 * from it must have alpha just if `alpha` is set, which needs a format that has it.
 * Returns 0 or -ENOMEM.
 */
int layer_reader_start(struct layer_reader *reader, const struct hw_layer *layer,
		       const struct hw_scaler *scaler, bool alpha, const struct kernels *kernels,
		       const struct color_tables *tables);
void layer_reader_finish(struct layer_reader *reader);

/* Writes pixels x to x + n - 1 of row y. A scaled layer gives all that the cut leaves of a row. */
void layer_read(struct layer_reader *reader, uint32_t x, uint32_t y, uint32_t n,
		const struct line *dst);
/*
 * The same as 8-bit R, G, B, if they are NV12 that needs only its matrix. Returns whether they are.
 */
bool layer_read_nv12_rgb24(const struct layer_reader *reader, uint32_t x, uint32_t y, uint32_t n,
			   uint8_t *dst);

/* Whether the fetched words need nothing but unpacking. */
static inline bool layer_is_plain_rgb(const struct layer_reader *reader)
{
	return !reader->scaled && !reader->to_linear &&
	       !format_is_yuv(reader->fetch.layer->source.format);
}

#endif
