/* The working state of a KMS commit's check, and the helpers that the KMS rules share. */
#ifndef KMS_CHECK_CONTEXT_H
#define KMS_CHECK_CONTEXT_H

#include "driver/handle.h"
#include "kms/commit.h"
#include "kms/fields.h"
#include "kms/format.h"

/* One plane of the commit, with the values that the checks derive from its properties. */
struct plane_check {
	const struct kms_plane *plane;
	const struct engine *engine;
	/* The framebuffer's format, or NULL if the DRM core does not know its fourcc code. */
	const struct format *format;
	bool afbc;
	/*
	 * Set if the plane is enabled, and its rectangles and rotation are in range. The geometry
	 * fields, from `rotation` on, are meaningful only for a valid plane.
	 */
	bool valid;
	/* Set if the framebuffer's format is among the formats that the plane supports. */
	bool format_supported;

	uint32_t rotation;
	/* `swaps_axes` is set if the plane is rotated by 90 or 270 degrees. */
	bool swaps_axes, scaled;
	struct rect src; /* The SRC_* rectangle in whole pixels, without the fractions. */
	struct rect crtc;
	uint32_t in_w, in_h; /* The source rectangle's size after rotation. */
	uint32_t rotation_share;
};

struct kms_check {
	struct diagnostics *out;
	const struct handles *handles;
	/*
	 * The hardware state that is filled in if the commit is valid. It already has the device's
	 * settings and mode.
	 */
	struct hw_state *state;
	const struct product *product;
	const struct kms_commit *commit;
	/* The commit's planes, from the bottom of the stack up. */
	struct plane_check planes[MAX_ENGINES];
	uint32_t n_planes;
};

/*
 * Returns whether a rotated plane is scaled only because the client did not swap CRTC_W and CRTC_H,
 * which are the size after rotation.
 */
static inline bool kms_size_is_unswapped(const struct plane_check *plane)
{
	return plane->scaled && plane->swaps_axes && plane->crtc.w == plane->src.w &&
	       plane->crtc.h == plane->src.h;
}

/*
 * Returns whether any part of a plane is on screen. A CRTC rectangle that passes the DRM core's
 * checks may still be far enough away to overflow rect_intersect(), so that is not used.
 */
static inline bool kms_is_on_screen(const struct kms_check *check, const struct plane_check *plane)
{
	const struct rect crtc = plane->crtc;

	return crtc.x + crtc.w > 0 && crtc.y + crtc.h > 0 && crtc.x < check->state->mode.hdisplay &&
	       crtc.y < check->state->mode.vdisplay;
}

/*
 * Returns a diagnostic's location for a field that belongs to the commit as a whole, not to a
 * plane.
 */
static inline struct location at_kms(uint32_t field)
{
	return (struct location){ .field = field, .buffer = -1 };
}

static inline struct location at_kms_plane(const struct plane_check *plane, uint32_t field)
{
	return (struct location){ .field = field,
				  .index = plane->plane->label,
				  .buffer = (int32_t)plane->plane->label };
}

static inline struct location at_property(const struct plane_check *plane, uint32_t property)
{
	return at_kms_plane(plane, KMS_PROPERTY_FIELD(property));
}

/*
 * Returns a diagnostic's location for one field of a framebuffer. `plane` is a plane of the format.
 */
static inline struct location in_fb(struct location fb_location, enum kms_fb_field field,
				    uint32_t plane)
{
	fb_location.field += field;
	fb_location.plane = plane;
	return fb_location;
}

#endif
