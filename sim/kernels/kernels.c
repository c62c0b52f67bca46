/* Chooses the fastest kernels that the CPU supports, at run time. */
#include "sim/kernels/kernels.h"

#include <stdlib.h>
#include <strings.h>

const char *const cpu_level_names[N_CPU_LEVELS] = { "c", "neon", "avx2", "avx512" };

bool cpu_level_available(enum cpu_level level)
{
#if defined(__x86_64__)
	if (level == CPU_AVX2)
		return __builtin_cpu_supports("avx2");
	if (level == CPU_AVX512)
		return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi") &&
		       __builtin_cpu_supports("avx512vnni");
#elif defined(__aarch64__)
	if (level == CPU_NEON)
		return true;
#endif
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
#if defined(__x86_64__)
	if (level >= CPU_AVX2) {
		kernels_use_avx2(kernels);
		kernels_use_avx2_rgb24(kernels);
		kernels_use_avx2_timing(kernels);
	}
	if (level >= CPU_AVX512) {
		kernels_use_avx512(kernels);
		kernels_use_avx512_rgb24(kernels);
	}
#elif defined(__aarch64__)
	if (level == CPU_NEON)
		kernels_use_neon(kernels);
#else
	(void)level;
#endif
}
