/* The bytes that our PNG files deflate: each row as its difference from the one above. */
#ifndef IO_PNG_ROWS_H
#define IO_PNG_ROWS_H

#include "util/image.h"

/* A row has one byte more than the image's, for the kind of filter. */
static inline size_t png_row_size(const struct image *image)
{
	return 1 + image_stride(image);
}

void png_row_filter(const struct image *image, uint32_t y, uint8_t *to);
/*
 * In one pass over the image, gives the Adler-32 of all those rows, and carries a CRC-64 on over
 * the image's own bytes. Fails for lack of memory.
 */
bool png_rows_digest(const struct image *image, uint32_t *adler, uint64_t *crc);

#endif
