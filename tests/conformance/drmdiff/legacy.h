/*
 * The legacy KMS ioctls, each printed with its result and the events and state changes it causes.
 */
#ifndef TESTS_CONFORMANCE_DRMDIFF_LEGACY_H
#define TESTS_CONFORMANCE_DRMDIFF_LEGACY_H

#include <drm.h>
#include <stdint.h>

#include "tests/conformance/drmdiff/atomic.h"

/* The fb_id that tells SETCRTC to keep the current framebuffer. */
#define SAME_FB UINT32_MAX

void set_property(uint32_t object, const char *name, uint64_t value);

/* Calls SETCRTC with up to two connectors, where 0 means no connector. `mode` may be NULL. */
void set_crtc(uint32_t fb, uint32_t x, uint32_t y, const struct drm_mode_modeinfo *mode,
	      uint32_t first_connector, uint32_t second_connector);

/* Calls SETCRTC to show `fb` from its top left corner on the HDMI connector. */
void enable_crtc(uint32_t fb, const struct drm_mode_modeinfo *mode);

/* Calls SETCRTC with no framebuffer, no mode and no connector. */
void disable_crtc(void);

/* Calls SETPLANE on the plane with index `plane`. */
void set_plane(uint32_t plane, uint32_t fb, struct plane_geometry geometry);

/* Calls PAGE_FLIP and prints only the ioctl's result. Returns 0 or the errno. */
int submit_page_flip(uint32_t fb, uint32_t flags);

/* Calls PAGE_FLIP with an event, and waits for the event if the flip is accepted. */
void page_flip(uint32_t fb);

/* Calls SETGAMMA with a table whose entry i is i * step, plus `blue_offset` in the blue channel. */
void set_gamma(uint32_t size, uint32_t step, uint32_t blue_offset);

/* Calls RMFB, and returns 0 or the errno. */
int remove_fb(uint32_t fb);

#endif
