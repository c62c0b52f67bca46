/* A KMS atomic commit, given as the complete display state, and the calls that submit it. */
#ifndef KMS_COMMIT_H
#define KMS_COMMIT_H

#include "driver/diagnostic.h"
#include "driver/handle.h"
#include "kms/property.h"

enum {
	KMS_FB_SLOTS = 4
};

/* A framebuffer, as the arguments of the ADDFB2 ioctl describe it. */
struct kms_fb {
	uint32_t w, h, fourcc, flags;
	/* Buffer handles of the malidp_device, not GEM handles. An unused plane has 0. */
	int32_t handles[KMS_FB_SLOTS];
	uint32_t pitches[KMS_FB_SLOTS], offsets[KMS_FB_SLOTS];
	uint64_t modifiers[KMS_FB_SLOTS];
};

struct kms_plane {
	uint32_t id; /* The plane's index among the hardware's planes. */
	/* The number that identifies the plane in diagnostics and in hw_state. */
	uint32_t label;
	/* A bitmask of the properties whose values kms_check_inputs() must check. */
	uint32_t given;
	uint64_t values[N_PLANE_PROPERTIES];
	struct kms_fb fb;
};

struct kms_blob {
	const void *data; /* The blob's bytes, or NULL if the property has no blob. */
	size_t size;
};

struct kms_commit {
	/* The enabled planes, in any order, with each id at most once. All other planes are off. */
	const struct kms_plane *planes;
	uint32_t n_planes;
	const struct kms_fb *writeback; /* The write-back framebuffer, or NULL. */
	struct kms_blob gamma_lut, ctm;
	/*
	 * Set if the commit comes from a running program and not from a scene file. Diagnostics
	 * then identify planes by their DRM object ids, and name DRM properties.
	 */
	bool from_program;
};

/* Returns an enabled plane whose other properties all have their initial values. */
struct kms_plane kms_plane_create(uint32_t id, uint32_t label);

/*
 * Checks a commit's framebuffers, its property values and the resulting state, as a TEST_ONLY
 * commit does. Returns 0, or the negative errno of the first error.
 */
int kms_test(struct malidp_device *device, const struct kms_commit *commit);
/*
 * Checks a commit as kms_test() does, and scans it out if it passes. `fence_ns` is the time at
 * which the commit's last in-fence signals, or -1 if it has none. The caller keeps `commit`.
 */
int kms_commit(struct malidp_device *device, const struct kms_commit *commit, int64_t fence_ns);

/*
 * Returns the struct surface that describes a framebuffer, which must have passed the checks of
 * ADDFB2.
 */
struct surface kms_surface(const struct handles *handles, const struct kms_fb *fb);
/*
 * Returns the on-screen rectangle of the plane that a diagnostic's location refers to, or an empty
 * rectangle if there is no such plane.
 */
struct rect kms_rect_at(const struct kms_commit *commit, struct location location);

#endif
