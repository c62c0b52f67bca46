/* Allocation helpers for pictures, growing arrays, and scratch buffers that outlive a frame. */
#ifndef UTIL_SCRATCH_H
#define UTIL_SCRATCH_H

#include <stddef.h>

/* A scratch buffer is working memory that only ever grows. Zero the struct before first use. */
struct scratch {
	void *data;
	size_t size;
};

/*
 * Returns at least `size` bytes aligned to a cache line, or NULL if out of memory. The scratch
 * buffer keeps ownership. If the buffer has to grow, its old contents are lost and it is zeroed.
 */
void *scratch_reserve(struct scratch *scratch, size_t size);
void scratch_finish(struct scratch *scratch);

/* Allocates zeroed memory for a picture, which the caller frees. Returns NULL if out of memory. */
void *picture_alloc(size_t size);

/*
 * Makes room for the element at index `count` of a heap array, doubling `*capacity` as needed.
 * Returns the array, which may have moved. If out of memory, returns NULL and leaves the old array
 * valid.
 */
void *array_grow(void *array, size_t *capacity, size_t count, size_t element_size);

#endif
