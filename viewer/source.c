#include "viewer/source.h"

#include "io/png_file.h"

static struct whole_source coded_picture(const struct hw_layer *layer, struct whole_source whole)
{
	whole.storage.afbc = true;
	whole.storage.afbc_options = layer_afbc_buffer(layer).layout.options;
	whole.storage.surface.w = layer->afbc.blocks_w * AFBC_BLOCK;
	whole.storage.surface.h = layer->afbc.blocks_h * AFBC_BLOCK;
	whole.crop.x = (int32_t)layer->afbc.crop_l;
	whole.crop.y = (int32_t)layer->afbc.crop_t;
	return whole;
}

/*
 * Returns a surface that covers all the rows of a single-plane buffer, with dimensions worked out
 * from the pitch and the size of the buffer's memory.
 */
static struct surface all_rows(const struct surface *source)
{
	const struct format_plane *block = &source->format->planes[0];
	const struct surface_plane *plane = &source->planes[0];
	struct surface all = *source;

	all.planes[0].offset = plane->offset % plane->pitch % block->block_bytes;
	all.w = (uint32_t)MIN(plane->pitch / block->block_bytes * block->block_w, MAX_IMAGE_SIDE);
	all.h = (uint32_t)MIN((plane->size - all.planes[0].offset) / plane->pitch * block->block_h,
			      MAX_IMAGE_SIDE);
	return all;
}

static bool fits_in_memory(const struct surface *surface)
{
	for (uint32_t plane = 0; plane < surface->format->n_planes; plane++) {
		if (surface_plane_end(surface, plane) > surface->planes[plane].size)
			return false;
	}
	return surface->w > 0 && surface->h > 0;
}

struct whole_source whole_source_of(const struct outcome *outcome, uint32_t index)
{
	const struct hw_layer *layer = &outcome->state->layers[index];
	const struct surface_plane *first = &layer->source.planes[0];
	struct whole_source whole = {
		.storage = { .surface = layer->source, .yuv = layer->yuv },
		.crop = { 0, 0, (int32_t)layer->source.w, (int32_t)layer->source.h },
	};
	struct surface stored = outcome->origins[index].whole;

	if (layer->afbc.enabled)
		return coded_picture(layer, whole);
	/*
	 * In a subsampled format, the pixel pair that an odd last pixel belongs to may end past the
	 * buffer's memory.
	 */
	if (!fits_in_memory(&layer->source))
		whole.storage.surface.w--;

	/*
	 * Prefer the layout in which the scene stored the buffer to the layout that the post
	 * claims, because that reveals a wrong pitch or format in the post.
	 */
	surface_attach(&stored, first->memory, first->size);
	if (!stored.format || !fits_in_memory(&stored))
		stored = layer->source.format->n_planes == 1 ? all_rows(&layer->source)
							     : layer->source;
	if (!fits_in_memory(&stored) || first->offset < stored.planes[0].offset)
		return whole;

	const struct format_plane *block = &stored.format->planes[0];
	const uint64_t offset = first->offset - stored.planes[0].offset,
		       pitch = stored.planes[0].pitch;

	whole.storage.surface = stored;
	whole.crop.x = clamp((int64_t)(offset % pitch / block->block_bytes * block->block_w), 0,
			     MAX_IMAGE_SIDE);
	whole.crop.y = clamp((int64_t)(offset / pitch * block->block_h), 0, MAX_IMAGE_SIDE);
	return whole;
}
