/*
 * Filters and checksums the image rows of the PNG files that malidp-sim writes. PNG's Up filter
 * stores each row as its difference from the row above.
 */
#ifndef IO_PNG_ROWS_H
#define IO_PNG_ROWS_H

#include "util/image.h"

/* Returns the size of a filtered PNG row, which starts with one byte for the filter type. */
static inline size_t png_row_size(const struct image *image)
{
	return 1 + image_stride(image);
}

void png_row_filter(const struct image *image, uint32_t y, uint8_t *to);
/*
 * In one pass over the image, computes the Adler-32 of its filtered rows, and continues the CRC-64
 * `*crc` over its unfiltered bytes. Returns false if memory runs out.
 */
bool png_rows_digest(const struct image *image, uint32_t *adler, uint64_t *crc);

#endif
