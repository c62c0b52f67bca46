/* Working memory that is kept from frame to frame and only ever grows. */
#ifndef UTIL_SCRATCH_H
#define UTIL_SCRATCH_H

#include <stddef.h>

struct scratch {
	void *data;
	size_t size;
};

/* Returns `size` bytes aligned to a cache line, or NULL. Growing zeroes them all. */
void *scratch_reserve(struct scratch *scratch, size_t size);
void scratch_finish(struct scratch *scratch);

/* Zeroed memory for a picture, for free(). NULL if there is none. */
void *picture_alloc(size_t size);

/*
 * Makes room for element number `count` of a heap array, doubling `*capacity` as needed.
 * Returns the array, or NULL with the old one left as it was.
 */
void *array_grow(void *array, size_t *capacity, size_t count, size_t element_size);

#endif
