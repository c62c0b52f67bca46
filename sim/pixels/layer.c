#include "sim/pixels/layer.h"

/*
 * Returns whether n pixels from x are whole chroma pairs of an NV12 layer with no flip or rotation.
 */
static bool is_nv12_pairs(const struct hw_layer *layer, uint32_t x, uint32_t n)
{
	return format_fourcc(layer->source.format) == DRM_FORMAT_NV12 && layer->transform == 0 &&
	       (x | n) % 2 == 0;
}

static void read_unscaled(struct layer_reader *reader, uint32_t x, uint32_t y, uint32_t n,
			  const struct line *dst)
{
	struct fetch *fetch = &reader->fetch;
	const struct surface *source = &fetch->layer->source;
	const struct kernels *kernels = fetch->kernels;

	if (is_nv12_pairs(fetch->layer, x, n))
		kernels->unpack_nv12(dst, surface_pixel(source, 0, x, y),
				     surface_pixel(source, 1, x, y), &reader->matrix, n);
	else if (format_is_yuv(source->format))
		kernels->unpack_yuv(dst, fetch_row(fetch, x, y, n), &fetch->layout, &reader->matrix,
				    n);
	else
		kernels->unpack_rgb(dst, fetch_row(fetch, x, y, n), &fetch->layout, n);

	if (reader->to_linear)
		color_map(dst, reader->to_linear, n);
}

static void feed_scaler(void *context, uint32_t y, const struct line *dst)
{
	struct layer_reader *reader = context;

	read_unscaled(reader, 0, y, reader->scaler.h.in, dst);
}

int layer_reader_start(struct layer_reader *reader, const struct hw_layer *layer,
		       const struct hw_scaler *scaler, bool alpha, const struct kernels *kernels,
		       const struct color_tables *tables)
{
	const int err = fetch_start(&reader->fetch, layer, kernels);

	reader->matrix = yuv_layer_matrix(layer->yuv, layer->source.format->components[CH_Y].bits);
	reader->to_linear = tables->to_linear[layer->curve];
	reader->scaled = scaler != NULL;
	if (err || !scaler)
		return err;
	return scaler_start(&reader->scaler, scaler, &layer->clip, alpha, kernels, feed_scaler,
			    reader);
}

void layer_reader_finish(struct layer_reader *reader)
{
	fetch_finish(&reader->fetch);
	scaler_finish(&reader->scaler);
}

void layer_read(struct layer_reader *reader, uint32_t x, uint32_t y, uint32_t n,
		const struct line *dst)
{
	if (reader->scaled)
		scaler_read(&reader->scaler, y, dst);
	else
		read_unscaled(reader, x, y, n, dst);
}

bool layer_read_nv12_rgb24(const struct layer_reader *reader, uint32_t x, uint32_t y, uint32_t n,
			   uint8_t *dst)
{
	const struct fetch *fetch = &reader->fetch;
	const struct surface *source = &fetch->layer->source;

	if (reader->scaled || reader->to_linear || !is_nv12_pairs(fetch->layer, x, n))
		return false;
	fetch->kernels->nv12_rgb24(dst, surface_pixel(source, 0, x, y),
				   surface_pixel(source, 1, x, y), &reader->matrix, n);
	return true;
}
