/* A device and a commit under construction, for tests and fuzzers. It aborts if memory runs out. */
#ifndef TESTS_KMS_RIG_H
#define TESTS_KMS_RIG_H

#include "kms/check.h"
#include "tests/support/rig.h"

struct kms_rig {
	struct malidp_device *device;
	struct kms_plane planes[MAX_ENGINES]; /* each labelled with its place here */
	uint32_t n_planes;
	struct kms_fb writeback; /* in use if it has a width */
	struct kms_blob gamma_lut, ctm;
};

/* The mode is that of rig_init(). */
void kms_rig_init(struct kms_rig *rig, const char *product, uint32_t w, uint32_t h);
void kms_rig_finish(struct kms_rig *rig);
/* A framebuffer whose zeroed planes each have the least memory that the driver accepts. */
struct kms_fb kms_rig_fb(struct kms_rig *rig, const char *name, uint32_t w, uint32_t h,
			 uint64_t modifier);
/* Adds a plane that shows all of a new linear framebuffer at 0, 0. */
struct kms_plane *kms_rig_plane(struct kms_rig *rig, uint32_t id, const char *format, uint32_t w,
				uint32_t h);
void kms_rig_give(struct kms_plane *plane, uint32_t property, int64_t value);
void kms_rig_place(struct kms_plane *plane, struct rect crtc);
void kms_rig_crop(struct kms_plane *plane, struct rect src);
uint8_t *kms_rig_memory(const struct kms_rig *rig, const struct kms_fb *fb, uint32_t plane);

int kms_rig_test(struct kms_rig *rig);
int kms_rig_commit(struct kms_rig *rig);
/* As 0xRRGGBB. */
uint32_t kms_rig_pixel(const struct kms_rig *rig, uint32_t x, uint32_t y);

/* Makes a random commit that is accepted, with random pictures. Planes may leave the screen. */
void kms_rig_random(struct kms_rig *rig, struct rng *rng);
/* Sets one field, as a hint or a fuzzer would. */
void kms_rig_set(struct kms_rig *rig, struct location location, uint64_t value);
/* Changes a random field to a value that is often near a limit. */
void kms_rig_mutate(struct kms_rig *rig, struct rng *rng);

#endif
