#include "kms/hint.h"

void kms_hint_format(const struct kms_check *check, const struct format *format,
		     struct format_need need, struct location fb)
{
	const struct format *nearest = NULL;
	uint32_t fourccs[KMS_MAX_FORMATS];
	const uint32_t n = kms_list_formats(check->product, need.plane, fourccs);

	for (uint32_t i = 0; i < n; i++) {
		const struct format *other = kms_format(fourccs[i]);

		if (kms_allows_pair(check->product, other, need.modifier) &&
		    kms_format_rotates(check->product, other,
				       need.modifier != DRM_FORMAT_MOD_LINEAR, need.rotation) &&
		    (!nearest || format_distance(format, other) < format_distance(format, nearest)))
			nearest = other;
	}
	if (!nearest) {
		hint(check->out, "no format would pass here with this modifier");
		return;
	}
	hint(check->out, "the nearest format that passes is %s", kms_format_name(nearest));
	hint_gives(check->out, in_fb(fb, FB_FORMAT, 0), kms_fourcc(nearest));
}

static bool could_show(const struct kms_check *check, const struct engine *engine,
		       const struct plane_check *plane)
{
	const uint32_t transform = plane->afbc ? FEATURE_TRANSFORM_AFBC : FEATURE_TRANSFORM_LINEAR;
	const uint32_t needed = (plane->rotation != DRM_MODE_ROTATE_0 ? transform : 0) |
				(plane->afbc ? FEATURE_AFBC : 0) |
				(plane->scaled ? FEATURE_SCALE : 0);

	for (uint32_t i = 0; i < check->n_planes; i++) {
		if (check->planes[i].engine == engine)
			return false;
	}
	return (engine->features & needed) == needed && plane->format &&
	       kms_lists_format(check->product, engine, plane->format);
}

bool kms_hint_other_plane(const struct kms_check *check, const struct plane_check *plane)
{
	for (uint32_t id = 0; id < check->product->n_engines; id++) {
		if (!could_show(check, &check->product->engines[id], plane))
			continue;
		hint(check->out,
		     "move it to plane %u (%s), which is free; stacking follows the plane", id,
		     check->product->engines[id].name);
		hint_gives(check->out, at_kms_plane(plane, KMS_PLANE_ID), id);
		return true;
	}
	return false;
}

void kms_hint_unscaled(const struct kms_check *check, const struct plane_check *plane)
{
	if (plane->in_w != (uint32_t)plane->crtc.w)
		hint_set(check->out, at_property(plane, PROP_CRTC_W), plane->in_w);
	if (plane->in_h != (uint32_t)plane->crtc.h)
		hint_set(check->out, at_property(plane, PROP_CRTC_H), plane->in_h);
	hint(check->out, kms_size_is_unswapped(plane)
				 ? ": CRTC_W and CRTC_H are the size after rotation"
				 : ", and scale it on the GPU");
}
