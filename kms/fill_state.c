/* Converts a KMS commit that has passed every rule into hardware state. */
#include "kms/check_stages.h"
#include "sim/pixels/scaler.h"

struct surface kms_surface(const struct handles *handles, const struct kms_fb *fb)
{
	struct surface surface = { .format = kms_format(fb->fourcc), .w = fb->w, .h = fb->h };

	for (uint32_t plane = 0; plane < surface.format->n_planes; plane++) {
		const struct object *object = handles_buffer(handles, fb->handles[plane]);

		surface.planes[plane] = (struct surface_plane){
			.memory = object->memory,
			.size = object->size,
			.offset = fb->offsets[plane],
			.pitch = (uint64_t)fb->pitches[plane] << kms_is_tiled(surface.format),
		};
	}
	return surface;
}

/*
 * The driver crops a linear framebuffer by advancing each plane's address by whole samples, even if
 * that shifts or swaps the chroma.
 */
static void crop_linear(struct surface *source, struct rect src)
{
	const struct format *format = source->format;
	const bool packed_pairs =
		format->n_planes == 1 && format->hsub == 2 && !kms_is_tiled(format);

	for (uint32_t plane = 0; plane < format->n_planes; plane++)
		source->planes[plane].offset = surface_address(source, plane, src.x, src.y);
	if (packed_pairs && src.x % 2)
		source->planes[0].offset += format->planes[0].block_bytes / 2;
}

static enum hw_blend blend_of(const struct plane_check *plane)
{
	const uint64_t *values = plane->plane->values;

	if (values[PROP_ALPHA] < KMS_OPAQUE)
		return BLEND_CONSTANT;
	if (!format_has_alpha(plane->format) || values[PROP_BLEND] == KMS_BLEND_NONE)
		return BLEND_OPAQUE;
	return values[PROP_BLEND] == KMS_BLEND_COVERAGE ? BLEND_PIXEL : BLEND_PREMULTIPLIED;
}

static uint32_t transform_of(uint32_t rotation)
{
	uint32_t transform = (uint32_t)__builtin_ctz(rotation);

	if (rotation & DRM_MODE_REFLECT_X)
		transform |= HW_HFLIP;
	if (rotation & DRM_MODE_REFLECT_Y)
		transform |= HW_VFLIP;
	return transform;
}

static struct hw_layer layer_of(const struct kms_check *check, const struct plane_check *plane)
{
	const struct kms_fb *fb = &plane->plane->fb;
	const uint64_t *values = plane->plane->values;
	const struct rect screen = { 0, 0, check->state->mode.hdisplay,
				     check->state->mode.vdisplay };
	const struct rect unclipped = plane->crtc, dst = rect_intersect(unclipped, screen);
	struct hw_layer layer = {
		.engine = plane->plane->id,
		.buffer_index = plane->plane->label,
		.source = kms_surface(check->handles, fb),
		.transform = transform_of(plane->rotation),
		.rotation_share = plane->rotation_share,
		.yuv = (enum yuv_encoding)(2 * values[PROP_COLOR_ENCODING] +
					   values[PROP_COLOR_RANGE]),
		.shown = true,
		.dst = dst,
		.clip.left = dst.x - unclipped.x,
		.clip.top = dst.y - unclipped.y,
		.clip.right = unclipped.x + unclipped.w - dst.x - dst.w,
		.clip.bottom = unclipped.y + unclipped.h - dst.y - dst.h,
		.blend = blend_of(plane),
		.layer_alpha = (uint8_t)(values[PROP_ALPHA] >> 8),
	};

	/* The driver accepts a source smaller than a pixel. We assume that one pixel is read. */
	layer.source.w = MAX(plane->src.w, 1);
	layer.source.h = MAX(plane->src.h, 1);
	if (plane->afbc)
		layer.afbc = (struct hw_afbc){
			.enabled = true,
			.ytr = fb->modifiers[0] & AFBC_FORMAT_MOD_YTR,
			.split_block = fb->modifiers[0] & AFBC_FORMAT_MOD_SPLIT,
			.cbr = fb->modifiers[0] & AFBC_FORMAT_MOD_CBR,
			.crop_l = plane->src.x,
			.crop_t = plane->src.y,
			.blocks_w = fb->w / AFBC_BLOCK,
			.blocks_h = fb->h / AFBC_BLOCK,
		};
	else
		crop_linear(&layer.source, plane->src);
	return layer;
}

/*
 * The driver chooses the scaler's coefficients from SRC_W and SRC_H with their fractions, and does
 * not swap the two for a rotated plane.
 */
static struct hw_scaler scaler_of(const struct plane_check *plane, const struct hw_layer *layer,
				  uint32_t index)
{
	const uint64_t *values = plane->plane->values;
	struct hw_scaler scaler = {
		.use = SCALER_DISPLAY,
		.layer = index,
		.h = scaler_axis(layer_rotated_w(layer), plane->crtc.w),
		.v = scaler_axis(layer_rotated_h(layer), plane->crtc.h),
	};

	scaler.h.set = scaler_set((values[PROP_CRTC_W] << 32) / values[PROP_SRC_W]);
	scaler.v.set = scaler_set((values[PROP_CRTC_H] << 32) / values[PROP_SRC_H]);
	return scaler;
}

void kms_fill_state(const struct kms_check *check)
{
	struct hw_state *state = check->state;

	state->n_layers = 0;
	state->smart_box = (struct hw_smart_box){ 0 };
	state->scaler = (struct hw_scaler){ .use = SCALER_OFF };
	state->writeback = (struct hw_writeback){ .kind = WRITEBACK_NONE };
	for (const struct plane_check *plane = check->planes;
	     plane < check->planes + check->n_planes; plane++) {
		if (!kms_is_on_screen(check, plane))
			continue;
		state->layers[state->n_layers] = layer_of(check, plane);
		if (plane->scaled)
			state->scaler =
				scaler_of(plane, &state->layers[state->n_layers], state->n_layers);
		state->n_layers++;
	}
	if (check->commit->writeback)
		state->writeback = (struct hw_writeback){
			.kind = WRITEBACK_COMPOSITION,
			.output = kms_surface(check->handles, check->commit->writeback),
			.yuv = YUV_BT709_NARROW,
		};
}
