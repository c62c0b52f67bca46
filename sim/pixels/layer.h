/* One layer's pipeline up to the blender: fetch, unpack, YUV to RGB, inverse gamma and scaling. */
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
 * Prepares to read a layer. The reader must be zeroed or left from an earlier layer. `scaler` is
 * NULL for an unscaled layer. Lines passed to layer_read() must have an alpha channel exactly if
 * `alpha` is set, which requires a format with alpha. Returns 0 or -ENOMEM.
 */
int layer_reader_start(struct layer_reader *reader, const struct hw_layer *layer,
		       const struct hw_scaler *scaler, bool alpha, const struct kernels *kernels,
		       const struct color_tables *tables);
void layer_reader_finish(struct layer_reader *reader);

/*
 * Writes pixels x to x + n - 1 of the layer's row y to `dst`. A scaled layer ignores x and n, and
 * writes all of the row that is left after clipping.
 */
void layer_read(struct layer_reader *reader, uint32_t x, uint32_t y, uint32_t n,
		const struct line *dst);
/*
 * The fast path for NV12 that needs only YUV to RGB conversion: writes pixels x to x + n - 1 of row
 * y as 8-bit R, G, B. Returns false, having written nothing, for any other layer.
 */
bool layer_read_nv12_rgb24(const struct layer_reader *reader, uint32_t x, uint32_t y, uint32_t n,
			   uint8_t *dst);

/* Returns whether a layer's pixel words need only unpacking: no scaling, gamma or YUV matrix. */
static inline bool layer_is_plain_rgb(const struct layer_reader *reader)
{
	return !reader->scaled && !reader->to_linear &&
	       !format_is_yuv(reader->fetch.layer->source.format);
}

#endif
