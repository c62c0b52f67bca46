/* The formats and modifiers that mainline's driver takes, and on which planes. */
#ifndef KMS_FORMAT_H
#define KMS_FORMAT_H

#include "sim/product.h"

enum {
	KMS_MAX_FORMATS = 32,
	KMS_N_MODIFIERS = 9,
};

/* In the order of IN_FORMATS. Linear is last. */
extern const uint64_t kms_modifiers[KMS_N_MODIFIERS];

/* The format that the DRM core knows by a code, or NULL. It does not know Arm's own codes. */
const struct format *kms_format(uint32_t fourcc);
/* DRM's code and name where it has them, else Arm's. */
uint32_t kms_fourcc(const struct format *format);
const char *kms_format_name(const struct format *format);

/* The codes that a plane lists, in the driver's order; with no plane, write-back's. */
uint32_t kms_list_formats(const struct product *product, const struct engine *plane,
			  uint32_t fourccs[KMS_MAX_FORMATS]);
bool kms_lists_format(const struct product *product, const struct engine *plane,
		      const struct format *format);
/* Whether IN_FORMATS has a modifier. DP500 accepts two that it does not list. */
bool kms_lists_modifier(const struct product *product, const struct engine *plane,
			uint64_t modifier);
bool kms_allows_pair(const struct product *product, const struct format *format, uint64_t modifier);
/* The AFBC modifier that GPUs commonly use for a format. */
uint64_t kms_usual_modifier(const struct format *format);

/* Bits a pixel under AFBC, by which the driver checks pitch and size; 0 if it has no AFBC. */
uint32_t kms_afbc_bits(const struct format *format);
/* The memory that the driver wants for an AFBC framebuffer of whole superblocks. */
uint64_t kms_afbc_bytes(const struct format *format, uint32_t w, uint32_t h);
/* Bytes of rotation memory for each column at 90 or 270 degrees; 0 if it cannot be turned. */
uint32_t kms_turn_bytes(const struct product *product, const struct format *format);

/* Returns whether a product can read a format with the given value of the rotation property. */
bool kms_format_rotates(const struct product *product, const struct format *format, bool afbc,
			uint32_t rotation);

/* Returns whether a value of the rotation property is 90 or 270 degrees, which swaps the axes. */
static inline bool kms_is_turned(uint64_t rotation)
{
	return rotation & (DRM_MODE_ROTATE_90 | DRM_MODE_ROTATE_270);
}

/*
 * A format in 2x2 tiles. KMS counts its pitch by rows of pixels, and the hardware by rows of tiles.
 */
static inline bool kms_is_tiled(const struct format *format)
{
	return format->planes[0].block_h == 2;
}

/* The bytes in a row, and the rows, of one plane of a framebuffer, as the DRM core counts them. */
uint64_t kms_row_bytes(const struct format *format, uint32_t plane, uint32_t w);
uint32_t kms_rows(const struct format *format, uint32_t plane, uint32_t h);

#endif
