/* The checks that the DRM core applies to each plane, whichever driver is in use. */
#include <inttypes.h>

#include "kms/check_stages.h"
#include "kms/hint.h"

static void compute_geometry(struct plane_check *plane)
{
	const uint64_t *values = plane->plane->values;
	const uint64_t *src = &values[PROP_SRC_X], *crtc = &values[PROP_CRTC_X];

	plane->rotation = (uint32_t)values[PROP_ROTATION];
	plane->swaps_axes = kms_rotation_swaps_axes(plane->rotation);
	plane->src = (struct rect){ (int32_t)(src[0] / KMS_PIXEL), (int32_t)(src[1] / KMS_PIXEL),
				    (int32_t)(src[2] / KMS_PIXEL), (int32_t)(src[3] / KMS_PIXEL) };
	plane->crtc = (struct rect){ (int32_t)crtc[0], (int32_t)crtc[1], (int32_t)crtc[2],
				     (int32_t)crtc[3] };
	plane->in_w = plane->swaps_axes ? plane->src.h : plane->src.w;
	plane->in_h = plane->swaps_axes ? plane->src.w : plane->src.h;
	plane->scaled = plane->in_w != crtc[2] || plane->in_h != crtc[3];
}

static void hint_plane_or_format(const struct kms_check *check, const struct plane_check *plane)
{
	const struct format_need need = { plane->engine, plane->plane->fb.modifiers[0],
					  DRM_MODE_ROTATE_0 };

	/*
	 * Suggesting another plane needs this plane's geometry, which is known only if the plane is
	 * valid.
	 */
	if (plane->valid) {
		if (kms_hint_other_plane(check, plane))
			return;
	}
	kms_hint_format(check, plane->format, need, at_kms_plane(plane, KMS_PLANE_FB));
}

static void check_format(const struct kms_check *check, struct plane_check *plane)
{
	const struct format *format = plane->format;
	const struct location fb = at_kms_plane(plane, KMS_PLANE_FB);

	plane->format_supported = kms_lists_format(check->product, plane->engine, format);
	if (!plane->format_supported) {
		diagnose(check->out, RULE_KMS_PLANE_FORMAT, in_fb(fb, FB_FORMAT, 0),
			 "plane %u (%s) of %s does not take %s", plane->plane->id,
			 plane->engine->name, check->product->name, kms_format_name(format));
		hint_plane_or_format(check, plane);
	} else if (!plane->afbc && format_is_linear(format) &&
		   !kms_allows_pair(check->product, format, DRM_FORMAT_MOD_LINEAR)) {
		diagnose(check->out, RULE_KMS_AFBC_ONLY, in_fb(fb, FB_MODIFIER, 0),
			 "the driver takes %s only as AFBC, but the modifier is linear",
			 kms_format_name(format));
		hint_set(check->out, in_fb(fb, FB_MODIFIER, 0), kms_usual_modifier(format));
	}
}

static void check_crtc_axis(const struct kms_check *check, const struct plane_check *plane,
			    uint32_t axis)
{
	const int64_t start = (int64_t)plane->plane->values[PROP_CRTC_X + axis];
	const int64_t size = (int64_t)plane->plane->values[PROP_CRTC_W + axis];

	if (start + size <= INT32_MAX)
		return;
	diagnose(check->out, RULE_KMS_CRTC_RANGE, at_property(plane, PROP_CRTC_X + axis),
		 "%s %" PRId64 " + %s %" PRId64 " is 2^31 or more",
		 kms_properties[PROP_CRTC_X + axis].name, start,
		 kms_properties[PROP_CRTC_W + axis].name, size);
	hint_set(check->out, at_property(plane, PROP_CRTC_X + axis), 0);
}

static void check_src_axis(const struct kms_check *check, const struct plane_check *plane,
			   uint32_t axis)
{
	const enum kms_property_id origin = PROP_SRC_X + axis, extent = PROP_SRC_W + axis;
	const uint64_t start = plane->plane->values[origin], size = plane->plane->values[extent];
	const uint32_t side = axis ? plane->plane->fb.h : plane->plane->fb.w;
	const uint64_t limit = (uint64_t)side * KMS_PIXEL;
	char first[NAME_TEXT_SIZE], second[NAME_TEXT_SIZE];

	if (start + size <= limit)
		return;
	diagnose(check->out, RULE_KMS_SRC_OUTSIDE, at_property(plane, extent),
		 "%s %s + %s %s ends past the framebuffer's %s of %u", kms_properties[origin].name,
		 kms_property_text(origin, start, first), kms_properties[extent].name,
		 kms_property_text(extent, size, second), axis ? "height" : "width", side);
	if (size > limit && start != 0)
		hint_set(check->out, at_property(plane, origin), 0);
	hint_set(check->out, at_property(plane, size > limit ? extent : origin),
		 size > limit ? limit : limit - size);
}

void kms_check_plane_core(struct kms_check *check, struct plane_check *plane)
{
	const uint64_t *values = plane->plane->values;

	if (!values[PROP_FB_ID] || !values[PROP_CRTC_ID]) {
		const enum kms_property_id missing = values[PROP_FB_ID] ? PROP_CRTC_ID : PROP_FB_ID;

		diagnose(check->out, RULE_KMS_PLANE_INCOMPLETE, at_property(plane, missing),
			 "%s is 0, but %s is not", kms_properties[missing].name,
			 missing == PROP_FB_ID ? "CRTC_ID" : "FB_ID");
		hint(check->out, "set both to show the plane, or clear both to turn it off");
		plane->valid = false;
		return;
	}
	if (plane->valid)
		compute_geometry(plane);
	if (plane->format)
		check_format(check, plane);
	for (uint32_t axis = 0; axis < 2 && plane->valid; axis++)
		check_crtc_axis(check, plane, axis);
	for (uint32_t axis = 0; axis < 2 && plane->valid; axis++)
		check_src_axis(check, plane, axis);
}
