/* Property blobs: the display modes, gamma tables and colour matrices that the cases use. */
#ifndef TESTS_CONFORMANCE_DRMDIFF_BLOB_H
#define TESTS_CONFORMANCE_DRMDIFF_BLOB_H

#include <drm.h>
#include <stdint.h>

enum {
	/* The number of entries in mali-dp's GAMMA_LUT. */
	LUT_SIZE = 4096,
};

/* One half, in the sign-magnitude S31.32 format of struct drm_color_ctm. */
#define CTM_HALF (UINT64_C(1) << 31)

/* The DMT timings for 640x480 and 800x600 at 60 Hz. */
extern const struct drm_mode_modeinfo vga_mode, svga_mode;

/* Creates a property blob, and returns its id or 0. */
uint32_t create_blob(const void *data, uint32_t size);
uint32_t create_mode_blob(const struct drm_mode_modeinfo *mode);

/* Creates a gamma table whose entry i is i * step, with `blue_offset` added to the blue channel. */
uint32_t create_lut_blob(uint32_t size, uint32_t step, uint32_t blue_offset);

/* Creates a colour matrix with the S31.32 value `diagonal` on its diagonal, and zeros elsewhere. */
uint32_t create_ctm_blob(uint64_t diagonal);

/* Copies a blob into `data`, which must be large enough. Returns the blob's size, or 0 on error. */
uint32_t read_blob(uint32_t id, void *data);

/*
 * Describes a mode: by name if it is exactly vga_mode or svga_mode, and otherwise by every field.
 */
const char *mode_text(const struct drm_mode_modeinfo *mode);

/* Describes a blob by its contents: as a mode if it has a mode's size, or by its size and hash. */
const char *blob_text(uint32_t id);

#endif
