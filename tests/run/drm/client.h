/* What a small KMS program does, on a bench whose screen is 64x32. */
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
#define CALL(file, name, type, ...) bench_ioctl(file, DRM_IOCTL_##name, &(type){ __VA_ARGS__ })

struct client {
	struct bench bench;
	struct bench_file card; /* the master, with every capability */

	uint32_t objects[64], counts[64], properties[64];
	uint64_t values[64];
	uint32_t n;
};

struct picture {
	uint32_t fb, handle, w, h, pitch;
	uint32_t *pixels;
};

void client_start(struct client *client);
void client_finish(struct client *client);

/* A mapped XRGB8888 framebuffer of one colour. */
struct picture client_picture(struct bench_file *file, uint32_t w, uint32_t h, uint32_t color);
uint32_t client_blob(struct bench_file *file, const void *data, uint32_t size);
uint64_t client_get(struct client *client, uint32_t object, enum kms_property_id id);

/* These add to the next commit. */
void client_set(struct client *client, uint32_t object, enum kms_property_id id, uint64_t value);
void client_show(struct client *client, uint32_t plane, const struct picture *picture, int32_t x,
		 int32_t y);
int client_commit(struct client *client, uint32_t flags);

#endif
