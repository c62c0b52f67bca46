/*
 * A test fixture for KMS: a device and a commit that tests and fuzzers build up plane by plane. The
 * fixture's functions abort if memory runs out.
 */
#ifndef TESTS_KMS_RIG_H
#define TESTS_KMS_RIG_H

#include "kms/check.h"
#include "tests/support/rig.h"

struct kms_rig {
	struct malidp_device *device;
	/* The commit's planes. Diagnostics identify each plane by its index in this array. */
	struct kms_plane planes[MAX_ENGINES];
	uint32_t n_planes;
	/* The write-back framebuffer, which is used only if its width is not 0. */
	struct kms_fb writeback;
	struct kms_blob gamma_lut, ctm;
};

/* Creates the fixture's device, with the same w x h mode that rig_init() sets. */
void kms_rig_init(struct kms_rig *rig, const char *product, uint32_t w, uint32_t h);
void kms_rig_finish(struct kms_rig *rig);
/* Creates a framebuffer whose planes are zeroed buffers of the smallest size that is accepted. */
struct kms_fb kms_rig_fb(struct kms_rig *rig, const char *name, uint32_t w, uint32_t h,
			 uint64_t modifier);
/* Adds a plane that shows the whole of a new linear framebuffer at the top left of the screen. */
struct kms_plane *kms_rig_plane(struct kms_rig *rig, uint32_t id, const char *format, uint32_t w,
				uint32_t h);
/* Sets a plane's property, and flags the value for validation when the commit is checked. */
void kms_rig_give(struct kms_plane *plane, uint32_t property, int64_t value);
void kms_rig_place(struct kms_plane *plane, struct rect crtc);
void kms_rig_crop(struct kms_plane *plane, struct rect src);
uint8_t *kms_rig_memory(const struct kms_rig *rig, const struct kms_fb *fb, uint32_t plane);

int kms_rig_test(struct kms_rig *rig);
int kms_rig_commit(struct kms_rig *rig);
/* Returns one pixel of the frame on screen as 0xRRGGBB. */
uint32_t kms_rig_pixel(const struct kms_rig *rig, uint32_t x, uint32_t y);

/*
 * Replaces the fixture's commit with a random valid commit that shows random pictures. Its planes
 * may extend off screen.
 */
void kms_rig_random(struct kms_rig *rig, struct rng *rng);
/*
 * Sets one field of the test fixture's commit, to apply a value that a diagnostic suggests or a
 * fuzzer's mutation.
 */
void kms_rig_set(struct kms_rig *rig, struct location location, uint64_t value);
/* Changes a random field of the fixture's commit, often to a value near a limit. */
void kms_rig_mutate(struct kms_rig *rig, struct rng *rng);

#endif
