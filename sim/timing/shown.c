#include "sim/timing/shown.h"

struct pixel_range {
	uint32_t first, end;
};

/*
 * Returns the source pixels along one axis that produce a layer's `shown` pixels on screen, when
 * `near` pixels before them and `far` pixels after them are clipped. The range is widened to
 * multiples of `unit`.
 */
static struct pixel_range source_range(uint32_t size, uint32_t near, uint32_t shown, uint32_t far,
				       bool reverse, uint32_t unit)
{
	const uint64_t whole = near + shown + far, before = reverse ? far : near;
	const uint64_t end = align_up(div_up((before + shown) * size, whole), unit);

	return (struct pixel_range){ (uint32_t)(before * size / whole / unit * unit),
				     (uint32_t)MIN(end, size) };
}

struct hw_layer layer_visible_part(const struct hw_layer *layer)
{
	const struct orientation orientation = orientation_of(layer->transform);
	const struct surface *source = &layer->source;
	const struct format *format = source->format;
	const struct hw_clip *clip = &layer->clip;
	/*
	 * For the screen's x and y axes, a layer's pixel counts: clipped off before the screen,
	 * shown, and clipped off after it.
	 */
	const uint32_t axes[2][3] = { { clip->left, (uint32_t)layer->dst.w, clip->right },
				      { clip->top, (uint32_t)layer->dst.h, clip->bottom } };
	const uint32_t *across = axes[orientation.swap], *down = axes[!orientation.swap];
	struct hw_layer part = *layer;

	if ((clip->left | clip->top | clip->right | clip->bottom) == 0)
		return part;

	const struct pixel_range x = source_range(source->w, across[0], across[1], across[2],
						  orientation.reverse_x, format->hsub);
	const struct pixel_range y = source_range(source->h, down[0], down[1], down[2],
						  orientation.reverse_y, format->vsub);

	part.clip = (struct hw_clip){ 0 };
	part.source.w = x.end - x.first;
	part.source.h = y.end - y.first;
	if (layer->afbc.enabled) {
		part.afbc.crop_l += x.first;
		part.afbc.crop_t += y.first;
		return part;
	}
	for (uint32_t plane = 0; plane < format->n_planes; plane++)
		part.source.planes[plane].offset = surface_address(source, plane, x.first, y.first);
	return part;
}
