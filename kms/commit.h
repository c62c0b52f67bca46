/* A KMS commit: the whole state that a program asks for, and how it reaches the device. */
#ifndef KMS_COMMIT_H
#define KMS_COMMIT_H

#include "driver/diagnostic.h"
#include "driver/handle.h"
#include "kms/property.h"

enum {
	KMS_FB_SLOTS = 4
};

/* What ADDFB2 is given. */
struct kms_fb {
	uint32_t w, h, fourcc, flags;
	int32_t handles[KMS_FB_SLOTS]; /* the device's; 0 for none */
	uint32_t pitches[KMS_FB_SLOTS], offsets[KMS_FB_SLOTS];
	uint64_t modifiers[KMS_FB_SLOTS];
};

struct kms_plane {
	uint32_t id;	/* its engine's */
	uint32_t label; /* the number that diagnostics and hw_state know it by */
	uint32_t given; /* a bit for each property whose value is still to be judged */
	uint64_t values[N_PLANE_PROPERTIES];
	struct kms_fb fb;
};

struct kms_blob {
	const void *data; /* NULL for none */
	size_t size;
};

struct kms_commit {
	const struct kms_plane *planes; /* in any order, each id once; the others are off */
	uint32_t n_planes;
	const struct kms_fb *writeback; /* or NULL */
	struct kms_blob gamma_lut, ctm;
	bool from_program; /* labels are object ids, and diagnostics name properties */
};

/* A plane that is on, with every other property as it starts out. */
struct kms_plane kms_plane_create(uint32_t id, uint32_t label);

/*
 * Both make each framebuffer, set each property and judge the state, and return 0 or the negative
 * errno of the first error. Committing then runs the state; `fence_ns` is when its last fence
 * signals, or -1.
 */
int kms_test(struct malidp_device *device, const struct kms_commit *commit);
int kms_commit(struct malidp_device *device, const struct kms_commit *commit, int64_t fence_ns);

/* Where the pixels of a framebuffer that has passed ADDFB2 are. */
struct surface kms_surface(const struct handles *handles, const struct kms_fb *fb);
/* The rectangle on screen that a place belongs to; empty if it has none. */
struct rect kms_rect_at(const struct kms_commit *commit, struct location location);

#endif
