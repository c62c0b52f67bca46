/*
 * Lends buffers that are too large for a signal stack. A few static buffers serve nearly every
 * call, and further buffers are mapped. If a cancelled thread or a fork leaves a static buffer
 * marked as taken, the only harm is that the buffer is never reused.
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
