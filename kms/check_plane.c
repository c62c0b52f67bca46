/* The mali-dp driver's rules and warnings for one plane, and its rules for write-back. */
#include <inttypes.h>

#include "kms/check_stages.h"
#include "kms/hint.h"

static void check_pitches(const struct kms_check *check, const struct kms_fb *fb,
			  struct location fb_location, bool swaps_axes)
{
	const struct format *format = kms_format(fb->fourcc);
	const struct product *product = check->product;
	const uint32_t bytes = swaps_axes ? product->rotated_pitch_align : product->pitch_align;
	const uint32_t align = kms_is_tiled(format) ? bytes / 2 : bytes;

	for (uint32_t plane = 0; plane < format->n_planes; plane++) {
		const struct object *object = handles_buffer(check->handles, fb->handles[plane]);
		const struct location location = in_fb(fb_location, FB_PITCH, plane);
		const uint64_t row = kms_row_bytes(format, plane, fb->w);
		const uint64_t valid = align_up(MAX(fb->pitches[plane], row), align);

		if (fb->pitches[plane] % align == 0)
			continue;
		diagnose(check->out, RULE_KMS_PITCH_ALIGN, location,
			 "pitch %u is not a multiple of %u%s", fb->pitches[plane], align,
			 bytes != product->pitch_align
				 ? ", as it must be at rotate-90 and rotate-270"
				 : "");
		if (object && object->origin == ORIGIN_RAW_FILE && fb->pitches[plane] >= row)
			hint(check->out, "give the raw buffer \"repack\": true to pad its rows; "
					 "another pitch alone would shear the picture");
		else if (valid <= UINT32_MAX)
			hint_set(check->out, location, valid);
	}
}

void kms_check_writeback(const struct kms_check *check)
{
	const struct kms_fb *fb = check->commit->writeback;
	const struct format *format = kms_format(fb->fourcc);
	const struct drm_mode_modeinfo *mode = &check->state->mode;
	const struct location fb_location = at_kms(KMS_WRITEBACK_FB);

	if (fb->w != mode->hdisplay || fb->h != mode->vdisplay) {
		diagnose(check->out, RULE_KMS_WRITEBACK_FB_SIZE, fb_location,
			 "the framebuffer is %ux%u, but the mode is %ux%u", fb->w, fb->h,
			 mode->hdisplay, mode->vdisplay);
		if (fb->w != mode->hdisplay)
			hint_set(check->out, in_fb(fb_location, FB_W, 0), mode->hdisplay);
		if (fb->h != mode->vdisplay)
			hint_set(check->out, in_fb(fb_location, FB_H, 0), mode->vdisplay);
	}
	if (fb->modifiers[0] != DRM_FORMAT_MOD_LINEAR) {
		diagnose(check->out, RULE_KMS_WRITEBACK_MODIFIER,
			 in_fb(fb_location, FB_MODIFIER, 0),
			 "write-back is linear, but the modifier is 0x%016" PRIx64,
			 fb->modifiers[0]);
		hint_set(check->out, in_fb(fb_location, FB_MODIFIER, 0), DRM_FORMAT_MOD_LINEAR);
	}
	if (format && !kms_lists_format(check->product, NULL, format)) {
		diagnose(check->out, RULE_KMS_OUTPUT_FORMAT, in_fb(fb_location, FB_FORMAT, 0),
			 "%s cannot write back %s under KMS", check->product->name,
			 kms_format_name(format));
		kms_hint_format(check, format,
				(struct format_need){ .rotation = DRM_MODE_ROTATE_0 }, fb_location);
	} else if (format) {
		check_pitches(check, fb, fb_location, false);
	}
}

static void check_tiles(const struct kms_check *check, const struct plane_check *plane)
{
	const struct kms_fb *fb = &plane->plane->fb;
	const char *name = kms_format_name(plane->format);

	for (uint32_t axis = 0; axis < 2; axis++) {
		const struct location location =
			in_fb(at_kms_plane(plane, KMS_PLANE_FB), FB_W + axis, 0);
		const uint32_t size = axis ? fb->h : fb->w;

		if (size % 2 == 0)
			continue;
		diagnose(check->out, RULE_KMS_TILE_SIZE, location,
			 "the framebuffer's %s, %u, is odd, but %s is in 2x2 tiles",
			 axis ? "height" : "width", size, name);
		hint_set(check->out, location, size + 1);
	}
	for (uint32_t axis = 0; axis < 2; axis++) {
		const int32_t start = axis ? plane->src.y : plane->src.x;

		if (start % 2 == 0)
			continue;
		diagnose(check->out, RULE_KMS_TILE_CROP, at_property(plane, PROP_SRC_X + axis),
			 "%s %d is odd, but %s is in 2x2 tiles",
			 kms_properties[PROP_SRC_X + axis].name, start, name);
		hint_set(check->out, at_property(plane, PROP_SRC_X + axis),
			 (uint64_t)(start - 1) * KMS_PIXEL);
	}
}

static void check_sizes(const struct kms_check *check, const struct plane_check *plane,
			uint32_t axis)
{
	const int32_t min = (int32_t)check->product->min_size,
		      max = (int32_t)check->state->config.max_line_size;
	const int32_t size = axis ? plane->crtc.h : plane->crtc.w;
	const uint32_t side = axis ? plane->plane->fb.h : plane->plane->fb.w;

	if (size < min || size > max) {
		diagnose(check->out, RULE_KMS_CRTC_SIZE, at_property(plane, PROP_CRTC_W + axis),
			 "%s %d is outside the range %d to %d",
			 kms_properties[PROP_CRTC_W + axis].name, size, min, max);
		hint_set(check->out, at_property(plane, PROP_CRTC_W + axis), clamp(size, min, max));
	}
	if (plane->plane->values[PROP_SRC_W + axis] == 0) {
		diagnose(check->out, RULE_KMS_SRC_EMPTY, at_property(plane, PROP_SRC_W + axis),
			 "%s is 0", kms_properties[PROP_SRC_W + axis].name);
		hint_set(check->out, at_property(plane, PROP_SRC_W + axis),
			 (uint64_t)clamp(side, 1, max) * KMS_PIXEL);
	}
}

static void check_chroma_pitch(const struct kms_check *check, const struct plane_check *plane)
{
	const uint32_t *pitch = plane->plane->fb.pitches;
	const struct location smaller =
		in_fb(at_kms_plane(plane, KMS_PLANE_FB), FB_PITCH, pitch[1] < pitch[2] ? 1 : 2);

	if (plane->format->n_planes != 3 || pitch[1] == pitch[2] ||
	    check->product->id == PRODUCT_DP500)
		return;
	diagnose(check->out, RULE_KMS_CHROMA_PITCH, smaller,
		 "the chroma pitches are %u and %u, but %s has one register for both", pitch[1],
		 pitch[2], check->product->name);
	hint_set(check->out, smaller, MAX(pitch[1], pitch[2]));
}

static void check_scaling(const struct kms_check *check, const struct plane_check *plane)
{
	if (!plane->scaled || (plane->engine->features & FEATURE_SCALE))
		return;
	diagnose(check->out, RULE_KMS_PLANE_SCALING, at_kms_plane(plane, KMS_PLANE),
		 "plane %u (%s) cannot scale %ux%u%s to %dx%d", plane->plane->id,
		 plane->engine->name, plane->in_w, plane->in_h,
		 plane->swaps_axes ? " (after rotation)" : "", plane->crtc.w, plane->crtc.h);
	if (kms_size_is_unswapped(plane)) {
		kms_hint_unscaled(check, plane);
		return;
	}
	if (!kms_hint_other_plane(check, plane))
		kms_hint_unscaled(check, plane);
}

static void check_rotation(const struct kms_check *check, const struct plane_check *plane)
{
	const struct location location = at_property(plane, PROP_ROTATION);
	char text[NAME_TEXT_SIZE];

	if (plane->rotation == DRM_MODE_ROTATE_0)
		return;
	if (!plane->afbc && !(plane->engine->features & FEATURE_TRANSFORM_LINEAR)) {
		diagnose(check->out, RULE_KMS_PLANE_ROTATION, location,
			 "plane %u (%s) of %s cannot do %s without AFBC", plane->plane->id,
			 plane->engine->name, check->product->name,
			 kms_property_text(PROP_ROTATION, plane->rotation, text));
		if (!kms_hint_other_plane(check, plane))
			hint(check->out, "no free plane can take it: swap it with another, or "
					 "leave it to the GPU");
	}
	if (plane->format_supported &&
	    !kms_format_rotates(check->product, plane->format, plane->afbc, plane->rotation)) {
		diagnose(check->out, RULE_KMS_ROTATION_FORMAT, location,
			 "%s cannot read linear %s with %s", check->product->name,
			 kms_format_name(plane->format),
			 kms_property_text(PROP_ROTATION, plane->rotation, text));
		kms_hint_format(check, plane->format,
				(struct format_need){ plane->engine, plane->plane->fb.modifiers[0],
						      plane->rotation },
				at_kms_plane(plane, KMS_PLANE_FB));
	}
}

static void check_alpha(const struct kms_check *check, const struct plane_check *plane)
{
	const uint64_t *values = plane->plane->values;

	if (values[PROP_ALPHA] >= KMS_OPAQUE || values[PROP_BLEND] >= KMS_BLEND_NONE ||
	    !format_has_alpha(plane->format))
		return;
	diagnose(check->out, RULE_KMS_ALPHA_BLEND, at_kms_plane(plane, KMS_PLANE),
		 "alpha %" PRIu64 " cannot be combined with pixel alpha", values[PROP_ALPHA]);
	hint_set(check->out, at_property(plane, PROP_BLEND), KMS_BLEND_NONE);
	hint(check->out, ", or fade the pixels");
}

void kms_check_plane(const struct kms_check *check, const struct plane_check *plane)
{
	const struct location fb = at_kms_plane(plane, KMS_PLANE_FB);

	if (plane->format && !plane->afbc && format_is_linear(plane->format))
		check_pitches(check, &plane->plane->fb, fb, plane->swaps_axes);
	if (plane->format && kms_is_tiled(plane->format))
		check_tiles(check, plane);
	check_sizes(check, plane, 0);
	check_sizes(check, plane, 1);
	if (plane->format)
		check_chroma_pitch(check, plane);
	check_scaling(check, plane);
	check_rotation(check, plane);
	if (plane->afbc && !(plane->engine->features & FEATURE_AFBC)) {
		diagnose(check->out, RULE_KMS_PLANE_AFBC, in_fb(fb, FB_MODIFIER, 0),
			 "plane %u (%s) takes only linear buffers", plane->plane->id,
			 plane->engine->name);
		if (!kms_hint_other_plane(check, plane))
			hint_set(check->out, in_fb(fb, FB_MODIFIER, 0), DRM_FORMAT_MOD_LINEAR);
	}
	if (plane->format)
		check_alpha(check, plane);
}

void kms_warn_of_plane(const struct kms_check *check, const struct plane_check *plane)
{
	const struct rect screen = { 0, 0, check->state->mode.hdisplay,
				     check->state->mode.vdisplay },
			  crtc = plane->crtc;
	const uint64_t *values = plane->plane->values;
	const struct format *format = plane->format;

	if (!rect_contains(screen, crtc)) {
		diagnose(check->out, RULE_KMS_PLANE_CUT, at_kms_plane(plane, KMS_PLANE),
			 "%dx%d at %d,%d is %s off the %dx%d screen; we %s, but the driver does "
			 "not, and what a board shows is not known",
			 crtc.w, crtc.h, crtc.x, crtc.y,
			 kms_is_on_screen(check, plane) ? "partly" : "wholly", screen.w, screen.h,
			 kms_is_on_screen(check, plane) ? "clip it at the edge" : "leave it out");
		hint(check->out, kms_is_on_screen(check, plane)
					 ? "for a board, clip the plane and its source yourself"
					 : "turn the plane off");
	}
	if (format_is_yuv(format) && values[PROP_COLOR_ENCODING] == KMS_BT2020 &&
	    !values[PROP_COLOR_RANGE]) {
		diagnose(check->out, RULE_KMS_BT2020, at_property(plane, PROP_COLOR_RANGE),
			 "mainline's BT.2020 matrix does not expand limited range, so black shows "
			 "as grey");
		hint_set(check->out, at_property(plane, PROP_COLOR_RANGE), 1);
		hint(check->out, " and store the video so");
	}
	if (!plane->afbc && format->n_planes == 1 && format->hsub == 2 && plane->src.x % 2) {
		diagnose(check->out, RULE_KMS_CHROMA_SWAP, at_property(plane, PROP_SRC_X),
			 "SRC_X %d is odd, so %s is read from the middle of a pair, and Cb and Cr "
			 "change places",
			 plane->src.x, format->name);
		hint_set(check->out, at_property(plane, PROP_SRC_X),
			 (uint64_t)(plane->src.x - 1) * KMS_PIXEL);
	}
}
