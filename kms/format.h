/* The formats and modifiers that mainline's mali-dp driver supports on each plane. */
#ifndef KMS_FORMAT_H
#define KMS_FORMAT_H

#include "sim/product.h"

enum {
	KMS_MAX_FORMATS = 32,
	KMS_N_MODIFIERS = 9,
};

/* The supported modifiers, in the order of the IN_FORMATS property. Linear is last. */
extern const uint64_t kms_modifiers[KMS_N_MODIFIERS];

/* Returns the format with a DRM fourcc code, or NULL for an unknown or Arm-specific code. */
const struct format *kms_format(uint32_t fourcc);
/* Returns a format's DRM fourcc code, or Arm's code if DRM has none. */
uint32_t kms_fourcc(const struct format *format);
/* Returns a format's DRM name, or Arm's name if DRM has none. */
const char *kms_format_name(const struct format *format);

/*
 * Fills in the fourcc codes that a plane supports, in the driver's order, and returns their number.
 * If `plane` is NULL, the codes are those of the write-back connector.
 */
uint32_t kms_list_formats(const struct product *product, const struct engine *plane,
			  uint32_t fourccs[KMS_MAX_FORMATS]);
bool kms_lists_format(const struct product *product, const struct engine *plane,
		      const struct format *format);
/*
 * Returns whether a plane's IN_FORMATS property lists a modifier. DP500 also accepts the two AFBC
 * modifiers with SPLIT, which it does not list.
 */
bool kms_lists_modifier(const struct product *product, const struct engine *plane,
			uint64_t modifier);
/* Returns whether the driver accepts a format together with a modifier. */
bool kms_allows_pair(const struct product *product, const struct format *format, uint64_t modifier);
/* Returns the AFBC modifier that GPUs commonly use for a format. */
uint64_t kms_usual_modifier(const struct format *format);

/*
 * Returns the bits per pixel that the driver uses to check an AFBC framebuffer's pitch and size, or
 * 0 if the format does not support AFBC.
 */
uint32_t kms_afbc_bits(const struct format *format);
/* Returns the buffer size that the driver requires for an AFBC framebuffer. */
uint64_t kms_afbc_bytes(const struct format *format, uint32_t w, uint32_t h);
/*
 * Returns the bytes of rotation memory that each column of a plane needs at 90 or 270 degrees, or 0
 * if the product cannot rotate the format by those angles.
 */
uint32_t kms_rotation_bytes(const struct product *product, const struct format *format);

/* Returns whether a product can read a format with the given value of the rotation property. */
bool kms_format_rotates(const struct product *product, const struct format *format, bool afbc,
			uint32_t rotation);

/* Returns whether a value of the rotation property is 90 or 270 degrees, which swaps the axes. */
static inline bool kms_rotation_swaps_axes(uint64_t rotation)
{
	return rotation & (DRM_MODE_ROTATE_90 | DRM_MODE_ROTATE_270);
}

/*
 * Returns whether a format is stored in 2x2 tiles. For such a format, a KMS pitch covers one row of
 * pixels, while the hardware's pitch covers one row of tiles.
 */
static inline bool kms_is_tiled(const struct format *format)
{
	return format->planes[0].block_h == 2;
}

/* Returns the bytes in one row of a framebuffer's plane, as the DRM core counts them. */
uint64_t kms_row_bytes(const struct format *format, uint32_t plane, uint32_t w);
/* Returns the number of rows in a framebuffer's plane, as the DRM core counts them. */
uint32_t kms_rows(const struct format *format, uint32_t plane, uint32_t h);

#endif
