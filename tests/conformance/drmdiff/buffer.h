/* Dumb buffers, the framebuffers that are made from them, and PRIME export and import. */
#ifndef TESTS_CONFORMANCE_DRMDIFF_BUFFER_H
#define TESTS_CONFORMANCE_DRMDIFF_BUFFER_H

#include <drm.h>
#include <drm_fourcc.h>
#include <stdint.h>

/* Pixel formats by their fourcc codes. The addfb2 transcript contains these names. */
enum {
	XR24 = DRM_FORMAT_XRGB8888,
	AR24 = DRM_FORMAT_ARGB8888,
	AB24 = DRM_FORMAT_ABGR8888,
	NV12 = DRM_FORMAT_NV12,
};

/* An AFBC modifier that mali-dp accepts for RGB formats. */
#define AFBC_RGB                                                                                   \
	DRM_FORMAT_MOD_ARM_AFBC(AFBC_FORMAT_MOD_BLOCK_SIZE_16x16 | AFBC_FORMAT_MOD_YTR |           \
				AFBC_FORMAT_MOD_SPARSE)

/* Creates a dumb buffer of at least `size` bytes, and returns its GEM handle or 0. */
uint32_t create_dumb(uint32_t size);

/* Returns the ADDFB2 arguments for a framebuffer with no padding, with all planes in one buffer. */
struct drm_mode_fb_cmd2 fb_layout(uint32_t w, uint32_t h, uint32_t format, uint64_t modifier,
				  uint32_t handle);

/* Creates a framebuffer with a buffer of its own, and gives it a name. Returns its id or 0. */
uint32_t create_fb_with_modifier(const char *name, uint32_t w, uint32_t h, uint32_t format,
				 uint64_t modifier);

/*
 * Creates a linear framebuffer with a buffer of its own, and gives it a name. Returns its id or 0.
 */
uint32_t create_fb(const char *name, uint32_t w, uint32_t h, uint32_t format);

/* Exports a GEM handle and prints the result. Returns a dma-buf fd that the caller owns, or -1. */
int export_handle(uint32_t handle, uint32_t flags);

/* Imports a dma-buf fd and prints the result. Returns the GEM handle, or 0. */
uint32_t import_fd(const char *label, int fd);

#endif
