/*
 * Judges a commit as mainline's driver and the DRM core would and, if it passes, turns it into
 * hardware state.
 *
 * The kernel stops at its first refusal. We go on, in its order, so that the first error gives its
 * errno and one run reports all that is wrong. A rule that could only repeat an error is skipped.
 */
#ifndef KMS_CHECK_H
#define KMS_CHECK_H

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

void kms_check_init(struct kms_check *check, const struct kms_commit *commit,
		    const struct handles *handles, struct hw_state *state, struct diagnostics *out);
/* The stages, in order. A program's framebuffers and values have had the first one by one. */
void kms_check_inputs(struct kms_check *check);
void kms_check_core(struct kms_check *check);
/* Completes the state if there is no error. */
void kms_check_driver(struct kms_check *check);

/* ADDFB2. `whole` is the place of the framebuffer. */
void kms_check_fb(const struct kms_check *check, const struct kms_fb *fb, struct location whole);
struct location kms_property_location(enum kms_owner owner, uint32_t label,
				      enum kms_property_id id);
/* Setting one property of one object. Returns whether it passes. */
bool kms_check_property(struct diagnostics *out, enum kms_owner owner, uint32_t label,
			enum kms_property_id id, uint64_t value);
/* Whether a blob's size is one that CTM or GAMMA_LUT can have. */
bool kms_check_blob_size(struct diagnostics *out, enum kms_property_id id, size_t size);

/* The parts of those. */
void kms_check_plane_core(struct kms_check *check, struct plane_check *plane);
void kms_check_writeback(const struct kms_check *check);
void kms_check_pitches(const struct kms_check *check, const struct kms_fb *fb,
		       struct location whole, bool turned);
void kms_check_plane(const struct kms_check *check, const struct plane_check *plane);
void kms_check_rotation_memory(struct kms_check *check);
void kms_check_color(const struct kms_check *check);
void kms_check_scaler(const struct kms_check *check);
void kms_warn_of_plane(const struct kms_check *check, const struct plane_check *plane);
void kms_fill_state(const struct kms_check *check);
void kms_fill_color(const struct kms_commit *commit, struct hw_color *color);

/*
 * Hints at the format most like `format` that a plane lists (or write-back) and that can do this.
 */
struct format_need {
	const struct engine *plane;
	uint64_t modifier;
	uint32_t rotation;
};
void kms_hint_format(const struct kms_check *check, const struct format *format,
		     struct format_need need, struct location fb);
/* Hints at a free plane that would take this one as it is. Returns whether there is one. */
bool kms_hint_other_plane(const struct kms_check *check, const struct plane_check *plane);
/* Hints at the size on screen at which a plane is not scaled. */
void kms_hint_unscaled(const struct kms_check *check, const struct plane_check *plane);
bool kms_format_rotates(const struct product *product, const struct format *format, bool afbc,
			uint32_t rotation);

static inline bool kms_is_turned(uint64_t rotation)
{
	return rotation & (DRM_MODE_ROTATE_90 | DRM_MODE_ROTATE_270);
}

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
