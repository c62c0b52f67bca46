#include "sim/pixels/layer.h"

static void read_unscaled(struct layer_reader *reader, uint32_t x, uint32_t y, uint32_t n,
			  const struct line *dst)
{
	struct fetch *fetch = &reader->fetch;
	const struct surface *source = &fetch->layer->source;
	const struct kernels *kernels = fetch->kernels;

	if (format_fourcc(source->format) == DRM_FORMAT_NV12 && fetch->layer->transform == 0 &&
	    (x | n) % 2 == 0)
		kernels->unpack_nv12(dst,
				     source->planes[0].memory + surface_address(source, 0, x, y),
				     source->planes[1].memory + surface_address(source, 1, x, y),
				     &reader->matrix, n);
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
	return scaler_start(&reader->scaler, scaler, &layer->cut, alpha, kernels, feed_scaler,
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
