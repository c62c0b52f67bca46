/* The DRM device under test: its open file, the ids of its KMS objects, ioctls and events. */
#ifndef TESTS_CONFORMANCE_DRMDIFF_CARD_H
#define TESTS_CONFORMANCE_DRMDIFF_CARD_H

#include <drm.h>
#include <stdbool.h>
#include <stdint.h>

#include "tests/conformance/drmdiff/print.h"

enum {
	/* A DP550 has four planes: the primary (video), graphics, a second video, and smart. */
	N_PLANES = 4,
	/* The CRTC, the planes and the two connectors are the objects that have properties. */
	N_KMS_OBJECTS = 1 + N_PLANES + 2,
	/*
	 * How long to wait for an event or a fence that must come. Only a failing case waits it
	 * out.
	 */
	PATIENCE_MS = 30000,
};

struct probed_card {
	/* The fd that ioctls go to. A case that opens the device twice switches between its fds. */
	int fd;
	uint32_t crtc;
	uint32_t planes[N_PLANES];
	/* The ids of the monitor's connector and of the write-back connector. */
	uint32_t hdmi, writeback;
	uint32_t hdmi_encoder, writeback_encoder;
	/* The ids of the CRTC, the planes, the HDMI connector and the write-back connector. */
	uint32_t objects[N_KMS_OBJECTS];
	/* The 640x480 framebuffer that the primary plane shows when a test case starts. */
	uint32_t screen_fb;
	/* The property blob that holds the 640x480 mode. */
	uint32_t vga_blob;
};

extern struct probed_card card;

/* Converts a pointer to the 64-bit integer that DRM's ioctl structs carry. */
static inline uint64_t user_ptr(const void *pointer)
{
	return (uintptr_t)pointer;
}

/* Makes an ioctl on any fd, and returns 0 or the errno. */
int try_ioctl(int fd, unsigned long request, void *arg);

/* Makes an ioctl on `card.fd` without printing anything, and returns 0 or the errno. */
int card_ioctl(unsigned long request, void *arg);

/*
 * Makes an ioctl on `card.fd`, prints its name, a label and its result, and returns 0 or the errno.
 */
int probe_ioctl(unsigned long request, const char *name, void *arg, const char *label);

/* PROBE(NAME, arg, label) calls probe_ioctl() for DRM_IOCTL_NAME. */
#define PROBE(name, ...) probe_ioctl(DRM_IOCTL_##name, #name, __VA_ARGS__)

/* Sets a client capability on `card.fd`, and returns 0 or the errno. */
int set_client_cap(uint64_t capability, uint64_t value);

/* Opens the device as `card.fd` and returns that fd, or exits. The previous fd stays open. */
int open_legacy_client(void);

/* Calls open_legacy_client(), and then enables the atomic and write-back client capabilities. */
int open_atomic_client(void);

/* Fills in the object ids in `card`, and gives each object its name in the transcript. */
void discover_objects(void);

bool is_readable(int fd, int timeout_ms);

/* Waits for `n_expected` DRM events, and prints them along with any others that are queued. */
void print_events(int n_expected);

#endif
