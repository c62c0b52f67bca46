/*
 * The hardware does not clip, so plane assignment crops the source of a layer that extends off
 * screen.
 */
#include <math.h>

#include "adf/plan/plan.h"

/* The number of source pixels that clipping removes from each end of one axis. */
struct axis_trim {
	uint32_t start, end;
};

/*
 * Converts the screen pixels that are clipped along one axis into source pixels. Returns false if
 * the layer is unscaled and a clipped edge falls between pixels that share a chroma sample. In a
 * scaled layer, an error of one pixel is acceptable.
 */
static bool clip_axis(int64_t before, int64_t after, int64_t shown, uint32_t source, uint32_t unit,
		      bool reverse, struct axis_trim *trim)
{
	const double scale = (double)source / (double)shown / unit;
	const uint32_t spare = source / unit > 0 ? source / unit - 1 : 0;
	const uint32_t first = (uint32_t)fmin(round((double)before * scale), spare);
	const uint32_t last = (uint32_t)fmin(round((double)after * scale), spare - first);

	*trim = reverse ? (struct axis_trim){ last * unit, first * unit }
			: (struct axis_trim){ first * unit, last * unit };
	return source != shown || (before % unit == 0 && after % unit == 0);
}

static uint16_t add_crop(uint16_t crop, uint32_t more)
{
	return (uint16_t)MIN((uint64_t)crop + more, UINT16_MAX);
}

static void crop_source(struct plan_item *item, const struct format *format, struct axis_trim x,
			struct axis_trim y)
{
	struct adf_buffer_config *buffer = &item->buffer;
	struct malidp_buffer_config *config = &item->config;

	if (config->flags & MALIDP_FLAG_AFBC) {
		config->afbc_crop_l = add_crop(config->afbc_crop_l, x.start);
		config->afbc_crop_r = add_crop(config->afbc_crop_r, x.end);
		config->afbc_crop_t = add_crop(config->afbc_crop_t, y.start);
		config->afbc_crop_b = add_crop(config->afbc_crop_b, y.end);
	} else if (format && format_is_linear(format)) {
		const struct surface surface = adf_surface(buffer, format);

		for (uint32_t plane = 0; plane < format->n_planes; plane++) {
			const uint64_t offset = surface_address(&surface, plane, x.start, y.start);

			buffer->offset[plane] = (uint32_t)MIN(offset, UINT32_MAX);
		}
	}
	buffer->w -= x.start + x.end;
	buffer->h -= y.start + y.end;
}

bool plan_clip(const struct malidp_plan_layer *layer, struct rect screen, struct plan_item *item)
{
	const int64_t right = (int64_t)layer->x + layer->w, bottom = (int64_t)layer->y + layer->h;
	const int32_t x = clamp(layer->x, 0, screen.w), y = clamp(layer->y, 0, screen.h);
	const struct rect rect = { x, y, clamp(right, 0, screen.w) - x,
				   clamp(bottom, 0, screen.h) - y };
	const struct orientation orientation = orientation_of(layer->config.transform);
	const struct format *format = format_from_fourcc(layer->buffer.format);

	*item = (struct plan_item){ .buffer = layer->buffer,
				    .config = layer->config,
				    .rect = rect };
	if (rect_empty(rect))
		return true;

	/*
	 * The clip distances and sizes are indexed by screen axis. `across` is the screen axis that
	 * runs along the source buffer's rows.
	 */
	const int64_t before[2] = { (int64_t)x - layer->x, (int64_t)y - layer->y };
	const int64_t after[2] = { right - x - rect.w, bottom - y - rect.h };
	const int64_t shown[2] = { layer->w, layer->h };
	const size_t across = orientation.swap, down = !orientation.swap;
	struct axis_trim trim_x, trim_y;
	const bool x_exact =
		clip_axis(before[across], after[across], shown[across], layer->buffer.w,
			  format ? format->hsub : 1, orientation.reverse_x, &trim_x);
	const bool y_exact = clip_axis(before[down], after[down], shown[down], layer->buffer.h,
				       format ? format->vsub : 1, orientation.reverse_y, &trim_y);

	crop_source(item, format, trim_x, trim_y);
	item->config.adf_intf_id = MALIDP_INTERFACE_PRIMARY;
	item->config.display_left = (uint16_t)rect.x;
	item->config.display_top = (uint16_t)rect.y;
	item->config.display_width = (uint16_t)(orientation.swap ? rect.h : rect.w);
	item->config.display_height = (uint16_t)(orientation.swap ? rect.w : rect.h);
	return x_exact && y_exact;
}
