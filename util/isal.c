/* Wraps ISA-L's CRC functions, and works around two of that library's quirks. */
#include "util/isal.h"

#include <isa-l/crc.h>
#include <isa-l/crc64.h>
#include <isa-l/igzip_lib.h>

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

/*
 * When ISA-L's assembly loops find no match history, they fill one entry of the hash table from the
 * stream's own address, which differs in each run. In ISA-L 2.30 and 2.32, flushing an input of 4
 * to 17 bytes starts the history without that fault.
 */
bool isal_start_match_history(struct isal_zstream *stream)
{
	const uint32_t size = stream->avail_in, first_bytes = 8;

	if (size <= first_bytes)
		return true;
	stream->avail_in = first_bytes;
	stream->flush = SYNC_FLUSH;

	const int status = isal_deflate(stream);

	isal_leave();
	stream->avail_in += size - first_bytes;
	stream->flush = NO_FLUSH;
	return status == COMP_OK;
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
