/* The working state of a KMS commit's check, and the helpers that the KMS rules share. */
#ifndef KMS_CHECK_CONTEXT_H
#define KMS_CHECK_CONTEXT_H

#include "driver/handle.h"
#include "kms/commit.h"
#include "kms/fields.h"
#include "kms/format.h"

/* A plane of the commit, with what the rules work out about it. */
struct plane_check {
	const struct kms_plane *plane;
	const struct engine *engine;
	const struct format *format; /* NULL if the core does not know it */
	bool afbc;
	bool sound;  /* it is on, and its properties are in range. The rest is valid only then. */
	bool listed; /* the plane takes its format */

	uint32_t rotation;
	bool turned, scaled;
	struct rect src; /* the whole parts of SRC */
	struct rect crtc;
	uint32_t in_w, in_h; /* the source's size after rotation */
	uint32_t rotation_share;
};

struct kms_check {
	struct diagnostics *out;
	const struct handles *handles;
	struct hw_state *state; /* comes with the device's settings and the mode filled in */
	const struct product *product;
	const struct kms_commit *commit;
	struct plane_check planes[MAX_ENGINES]; /* lowest first */
	uint32_t n_planes;
};

/* Whether a plane is scaled only because CRTC_W and CRTC_H were given before rotation. */
static inline bool kms_size_is_unswapped(const struct plane_check *plane)
{
	return plane->scaled && plane->turned && plane->crtc.w == plane->src.w &&
	       plane->crtc.h == plane->src.h;
}

/* Its rectangle has passed the core's checks, but may be too far away for rect_intersect(). */
static inline bool kms_is_on_screen(const struct kms_check *check, const struct plane_check *plane)
{
	const struct rect crtc = plane->crtc;

	return crtc.x + crtc.w > 0 && crtc.y + crtc.h > 0 && crtc.x < check->state->mode.hdisplay &&
	       crtc.y < check->state->mode.vdisplay;
}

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

static inline struct location in_fb(struct location whole, enum kms_fb_field field, uint32_t plane)
{
	whole.field += field;
	whole.plane = plane;
	return whole;
}

#endif
