/*
 * Raw (uncompressed) AFBC subblocks hold their pixels row by row, with the components packed from
 * the low bit. In the simulator's plain packing, a raw subblock with subsampled chroma holds
 * sixteen Y samples, then its Cb samples, then its Cr samples.
 */
#ifndef SIM_AFBC_RAW_H
#define SIM_AFBC_RAW_H

#include "sim/afbc/layout.h"

/*
 * Unpacks an uncompressed AFBC subblock of `kind->raw_bytes` bytes into four rows of four packed
 * pixel words, with rows `stride` words apart. afbc_raw_pack() does the reverse.
 */
void afbc_raw_unpack(const struct afbc_layout *layout, const struct afbc_kind *kind,
		     const uint8_t *raw, uint32_t *words, size_t stride);
void afbc_raw_pack(const struct afbc_layout *layout, const struct afbc_kind *kind,
		   const uint32_t *words, size_t stride, uint8_t *raw);

/* Returns the bit offset of pixel (x, y), or of its luma, within an uncompressed AFBC subblock. */
uint32_t afbc_raw_pixel_bit(const struct afbc_layout *layout, uint32_t x, uint32_t y);

#endif
