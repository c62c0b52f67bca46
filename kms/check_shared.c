/* The KMS rules about the resources that planes share: rotation memory and the scaler. */
#include <inttypes.h>

#include "kms/check_stages.h"
#include "kms/hint.h"

static bool shares_rotation_memory(const struct plane_check *plane)
{
	return plane->valid && (plane->swaps_axes || plane->afbc) &&
	       plane->engine->kind != ENGINE_SMART;
}

static void check_share(const struct kms_check *check, const struct plane_check *plane,
			uint32_t n_sharers, uint32_t pool)
{
	const uint32_t column = plane->swaps_axes && plane->format_supported
					? kms_rotation_bytes(check->product, plane->format)
					: 0;
	const uint64_t needed = (uint64_t)plane->crtc.w * column;

	if (column == 0 || needed <= plane->rotation_share)
		return;
	diagnose(check->out, RULE_KMS_ROTATION_MEMORY, at_property(plane, PROP_CRTC_W),
		 "plane %u (%s) needs %" PRIu64 " bytes of rotation memory, its share is %u",
		 plane->plane->id, plane->engine->name, needed, plane->rotation_share);
	hint(check->out, "CRTC_W can be at most %u", plane->rotation_share / column);
	hint_gives(check->out, at_property(plane, PROP_CRTC_W), plane->rotation_share / column);
	if (n_sharers > 1)
		hint(check->out, " while %u rotated or AFBC planes share %u bytes", n_sharers,
		     pool);
}

void kms_check_rotation_memory(struct kms_check *check)
{
	struct plane_check *const end = check->planes + check->n_planes;
	uint32_t n_sharers = 0, n_served = 0;

	for (const struct plane_check *plane = check->planes; plane < end; plane++)
		n_sharers += shares_rotation_memory(plane);

	const uint32_t pool = check->state->config.rotation_memory /
			      (n_sharers > 1 ? 1 : check->product->n_rotation_banks);
	uint32_t left = pool;

	for (struct plane_check *plane = check->planes; plane < end; plane++) {
		if (!shares_rotation_memory(plane))
			continue;
		n_served++;
		plane->rotation_share = n_served == n_sharers ? left : left / 2;
		left -= plane->rotation_share;
		check_share(check, plane, n_sharers, pool);
	}
}

/* Returns the slowest mclk, in Hz, at which the KMS driver allows a plane to be scaled. */
static uint64_t mclk_needed(const struct kms_check *check, const struct plane_check *plane)
{
	const uint64_t pixel = 1000ULL * check->state->mode.clock,
		       htotal = check->state->mode.htotal;
	const uint64_t iw = plane->in_w, ih = plane->in_h, ow = plane->crtc.w, oh = plane->crtc.h;

	if (check->product->id == PRODUCT_DP500)
		return MAX(15, 15 * iw * ih / (htotal * oh)) * pixel / 10;
	return pixel * (MAX(iw, ow) * ih + (oh > ih ? ow * (oh - ih) : 0)) /
	       (MAX(htotal - 2, 1) * oh);
}

static void check_clock(const struct kms_check *check, const struct plane_check *plane)
{
	const struct hw_config *config = &check->state->config;
	const struct rect out = plane->crtc;

	/* Skip a plane whose size is out of range, because another rule has reported it. */
	if (MAX(MAX(plane->in_w, plane->in_h), (uint32_t)MAX(out.w, out.h)) >
		    config->max_line_size ||
	    MIN(out.w, out.h) < (int32_t)check->product->min_size)
		return;

	const uint64_t needed = div_up(mclk_needed(check, plane), 1000);

	if (config->mclk_khz >= needed)
		return;
	diagnose(check->out, RULE_KMS_SCALER_CLOCK, at_kms_plane(plane, KMS_PLANE),
		 "an mclk of %.10g MHz is too slow to scale %ux%u to %dx%d in this mode",
		 config->mclk_khz / 1000.0, plane->in_w, plane->in_h, out.w, out.h);
	if (kms_size_is_unswapped(plane)) {
		kms_hint_unscaled(check, plane);
	} else if (needed > MAX_CLOCK_KHZ) {
		hint(check->out, "no mclk is fast enough: shrink it less");
	} else {
		hint(check->out,
		     "mclk must be at least %.10g MHz (device.mclk_khz %" PRIu64
		     "), or scale it on the GPU",
		     (double)needed / 1000, needed);
		hint_gives(check->out, at_setting(MALIDP_PARAM_MCLK_KHZ), needed);
	}
}

static bool wants_scaler(const struct plane_check *plane)
{
	return plane->valid && plane->scaled && (plane->engine->features & FEATURE_SCALE);
}

void kms_check_scaler(const struct kms_check *check)
{
	const struct plane_check *const end = check->planes + check->n_planes, *user = NULL;

	/*
	 * Only one plane can have the scaler. Prefer a plane that is scaled on purpose, so that the
	 * error points at a plane that is scaled by mistake: a rotated one whose CRTC_W and CRTC_H
	 * were not swapped.
	 */
	for (const struct plane_check *plane = check->planes; plane < end; plane++) {
		if (wants_scaler(plane) && (!user || kms_size_is_unswapped(user)))
			user = plane;
	}
	if (!user)
		return;
	for (const struct plane_check *plane = check->planes; plane < end; plane++) {
		if (!wants_scaler(plane) || plane == user)
			continue;
		diagnose(check->out, RULE_KMS_SCALER_COUNT, at_kms_plane(plane, KMS_PLANE),
			 "it is scaled from %ux%u%s to %dx%d, but %s has one scaler, which plane "
			 "%u (%s) holds",
			 plane->in_w, plane->in_h, plane->swaps_axes ? " (after rotation)" : "",
			 plane->crtc.w, plane->crtc.h, check->product->name, user->plane->id,
			 user->engine->name);
		kms_hint_unscaled(check, plane);
	}
	check_clock(check, user);
}
