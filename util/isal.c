/* Wraps ISA-L's CRC functions, and clears the AVX register state that they leave behind. */
#include "util/isal.h"

#include <isa-l/crc.h>
#include <isa-l/crc64.h>

#ifdef __x86_64__
#include <immintrin.h>

__attribute__((target("avx"))) static void clear_upper_halves(void)
{
	_mm256_zeroupper();
}
#endif

void isal_leave(void)
{
#ifdef __x86_64__
	if (__builtin_cpu_supports("avx"))
		clear_upper_halves();
#endif
}

uint32_t crc32_add(uint32_t crc, const void *data, size_t size)
{
	crc = crc32_gzip_refl(crc, data, size);
	isal_leave();
	return crc;
}

uint64_t crc64_add(uint64_t crc, const void *data, size_t size)
{
	crc = crc64_ecma_refl(crc, data, size);
	isal_leave();
	return crc;
}
