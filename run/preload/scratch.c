/*
 * Buffers that are too large for a signal stack. A few static ones serve nearly every call, and the
 * rest are mapped. A buffer that a cancelled thread or a fork leaves taken is only lost to reuse.
 */
#include <stdatomic.h>
#include <sys/mman.h>

#include "run/preload/preload.h"

enum {
	N_STATIC = 8
};

static char buffers[N_STATIC][SCRATCH_BYTES];
static atomic_bool taken[N_STATIC];

char *scratch_get(void)
{
	for (size_t i = 0; i < N_STATIC; i++) {
		if (!atomic_exchange(&taken[i], true))
			return buffers[i];
	}

	char *mapped = NEXT(mmap64)(NULL, SCRATCH_BYTES, PROT_READ | PROT_WRITE,
				    MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	return mapped == MAP_FAILED ? NULL : mapped;
}

void scratch_put(char *scratch)
{
	const uintptr_t offset = (uintptr_t)scratch - (uintptr_t)buffers;

	if (offset < sizeof(buffers))
		taken[offset / SCRATCH_BYTES] = false;
	else if (scratch)
		munmap(scratch, SCRATCH_BYTES);
}
