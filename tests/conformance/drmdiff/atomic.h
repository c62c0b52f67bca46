/* Builds one atomic request at a time, commits it, and prints the request with its result. */
#ifndef TESTS_CONFORMANCE_DRMDIFF_ATOMIC_H
#define TESTS_CONFORMANCE_DRMDIFF_ATOMIC_H

#include <drm.h>
#include <stdbool.h>
#include <stdint.h>

/* Short names for the flags of an atomic commit. The transcript shows them as T, N, M and E. */
enum {
	TEST_ONLY = DRM_MODE_ATOMIC_TEST_ONLY,
	NONBLOCK = DRM_MODE_ATOMIC_NONBLOCK,
	MODESET = DRM_MODE_ATOMIC_ALLOW_MODESET,
	EVENT = DRM_MODE_PAGE_FLIP_EVENT,
};

/* A plane's source and destination rectangles, in whole pixels. The source starts at row 0. */
struct plane_geometry {
	int32_t x, y;
	uint32_t w, h;
	uint32_t src_x, src_w, src_h;
};

/* Returns the geometry that shows the top left w x h pixels of a framebuffer at x, y. */
struct plane_geometry unscaled(int32_t x, int32_t y, uint32_t w, uint32_t h);

/* Returns the geometry that stretches src_w x src_h pixels to w x h at the screen's top left. */
struct plane_geometry scaled(uint32_t src_w, uint32_t src_h, uint32_t w, uint32_t h);

void add_property(uint32_t object, const char *name, uint64_t value);
void add_property_by_id(uint32_t object, uint32_t id, uint64_t value);

/* Adds the properties that show `fb` on the plane with index `plane`. An `fb` of 0 disables it. */
void add_plane(uint32_t plane, uint32_t fb, struct plane_geometry geometry);

/* Adds the CRTC's MODE_ID and ACTIVE, and attaches or detaches the HDMI connector. */
void add_modeset(uint32_t mode_blob, bool active, bool hdmi_attached);

/*
 * Commits the atomic request that has been built, prints the result, and starts an empty request.
 * Returns 0 or the errno.
 */
int submit(uint32_t flags);

/* Calls submit(), and then prints the events and the changes of state that follow the commit. */
void commit(uint32_t flags);

/* Adds one more property to the atomic request, and calls commit(). */
void commit_property(uint32_t flags, uint32_t object, const char *name, uint64_t value);

/*
 * Turns the CRTC and every plane off, and gives every property its default value, without printing
 * the commits.
 */
void reset_to_off(void);

/*
 * Resets every property without printing the commits, and then shows `card.screen_fb` in the
 * 640x480 mode.
 */
void reset_to_active(void);

#endif
