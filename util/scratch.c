#include "util/scratch.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "util/util.h"

enum {
	CACHE_LINE = 64,
	HUGE_PAGE = 2 << 20,
};

void *scratch_reserve(struct scratch *scratch, size_t size)
{
	if (scratch->data && size <= scratch->size)
		return scratch->data;

	scratch_finish(scratch);
	size = align_up(MAX(size, 1), CACHE_LINE);
	scratch->data = aligned_alloc(CACHE_LINE, size);
	if (!scratch->data)
		return NULL;
	scratch->size = size;
	return memset(scratch->data, 0, size);
}

void scratch_finish(struct scratch *scratch)
{
	free(scratch->data);
	*scratch = (struct scratch){ 0 };
}

void *picture_alloc(size_t size)
{
	uint8_t *memory = calloc(1, MAX(size, 1));
	const size_t page = (size_t)sysconf(_SC_PAGESIZE), skip = -(uintptr_t)memory % page;

	/*
	 * Huge pages save thousands of page faults and TLB misses in each frame. madvise() is only
	 * a hint, so its failure is ignored.
	 */
	if (memory && size >= HUGE_PAGE + page)
		madvise(memory + skip, (size - skip) / page * page, MADV_HUGEPAGE);
	return memory;
}

void *array_grow(void *array, size_t *capacity, size_t count, size_t element_size)
{
	if (count < *capacity)
		return array;

	const size_t wanted = MAX(2 * count, 8);
	void *grown = reallocarray(array, wanted, element_size);

	if (grown)
		*capacity = wanted;
	return grown;
}
