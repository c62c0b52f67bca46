/*
 * Raw subblocks: pixels row by row, with their components packed from the low bit. With subsampled
 * chroma, one in the plain packing holds sixteen Y, then its Cb, then its Cr.
 */
#ifndef SIM_AFBC_RAW_H
#define SIM_AFBC_RAW_H

#include "sim/afbc/layout.h"

/* Between kind->raw_bytes and four rows of four packed words, `stride` words apart. */
void afbc_raw_unpack(const struct afbc_layout *layout, const struct afbc_kind *kind,
		     const uint8_t *raw, uint32_t *words, size_t stride);
void afbc_raw_pack(const struct afbc_layout *layout, const struct afbc_kind *kind,
		   const uint32_t *words, size_t stride, uint8_t *raw);

/* Where a pixel, or its luma, starts in its subblock. */
uint32_t afbc_raw_pixel_bit(const struct afbc_layout *layout, uint32_t x, uint32_t y);

#endif
