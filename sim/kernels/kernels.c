/* Chooses kernels for the CPU at run time. */
#include "sim/kernels/kernels.h"

#include <stdlib.h>
#include <strings.h>

const char *const cpu_level_names[N_CPU_LEVELS] = { "c", "neon", "avx2", "avx512" };

bool cpu_level_available(enum cpu_level level)
{
	return level == CPU_PLAIN;
}

enum cpu_level cpu_level_best(void)
{
	const char *limit = getenv("MALIDP_SIM_CPU");
	enum cpu_level best = CPU_PLAIN;

	for (enum cpu_level level = CPU_PLAIN; level < N_CPU_LEVELS; level++) {
		if (cpu_level_available(level))
			best = level;
		if (limit && strcasecmp(limit, cpu_level_names[level]) == 0)
			break;
	}
	return best;
}

void kernels_init(struct kernels *kernels, enum cpu_level level)
{
	*kernels = plain_kernels;
	(void)level;
}
