/*
 * A small DRM/KMS client for unit tests. It runs in the test's own process, on a simulated DP550 in
 * a 64x32 mode.
 */
#ifndef TESTS_RUN_DRM_CLIENT_H
#define TESTS_RUN_DRM_CLIENT_H

#include <drm.h>
#include <errno.h>

#include "kms/object.h"
#include "tests/run/bench.h"
#include "tests/support/test.h"

enum {
	W = 64,
	H = 32,
	PRIMARY = KMS_ID_PLANE,
	OVERLAY = KMS_ID_PLANE + 1,
};

#define CARD "/dev/dri/card0"
#define DEBUGFS "/sys/kernel/debug/dri/0/"
#define ADDRESS(pointer) ((uint64_t)(uintptr_t)(pointer))
/* Makes the ioctl DRM_IOCTL_name, whose struct is initialized from the remaining arguments. */
#define CALL(file, name, type, ...) bench_ioctl(file, DRM_IOCTL_##name, &(type){ __VA_ARGS__ })

struct client {
	struct bench bench;
	struct bench_file card; /* The DRM master's file, with the atomic and write-back caps. */

	/* The arrays of the next atomic commit, which has `n` objects with one property each. */
	uint32_t objects[64], counts[64], properties[64];
	uint64_t values[64];
	uint32_t n;
};

/* A KMS framebuffer, with its dumb buffer's GEM handle and a mapping of its pixels. */
struct client_fb {
	uint32_t fb, handle, w, h, pitch;
	uint32_t *pixels;
};

void client_start(struct client *client);
void client_finish(struct client *client);

/* Creates and maps an XRGB8888 framebuffer, and fills it with one colour. */
struct client_fb client_create_fb(struct bench_file *file, uint32_t w, uint32_t h, uint32_t color);
/* Creates a property blob from a copy of `data`, and returns the blob's id. */
uint32_t client_blob(struct bench_file *file, const void *data, uint32_t size);
/* Returns the current value of a KMS object's property. */
uint64_t client_get(struct client *client, uint32_t object, enum kms_property_id id);

/* Adds one property to the client's next atomic commit. */
void client_set(struct client *client, uint32_t object, enum kms_property_id id, uint64_t value);
/* Adds the properties that show a whole framebuffer at (x, y) to the client's next commit. */
void client_show(struct client *client, uint32_t plane, const struct client_fb *picture, int32_t x,
		 int32_t y);
/* Submits the client's atomic commit with a user_data of 77, and returns the ioctl's result. */
int client_commit(struct client *client, uint32_t flags);

#endif
