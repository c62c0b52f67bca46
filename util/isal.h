/* CRCs and workarounds for code that calls ISA-L, Intel's compression and CRC library. */
#ifndef UTIL_ISAL_H
#define UTIL_ISAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Call isal_leave() after any ISA-L function. ISA-L returns with the upper halves of the vector
 * registers in use, and until they are cleared the thread's SSE code is up to four times slower.
 */
void isal_leave(void);

struct isal_zstream;

/*
 * Compresses the first few bytes of a new ISA-L deflate stream, so that the stream's output does
 * not vary from run to run. Call this function once the input and output buffers are set, and
 * before setting `end_of_stream`. Returns false if ISA-L fails.
 */
bool isal_start_match_history(struct isal_zstream *stream);

/* Continues zlib's CRC-32 over more bytes. Pass 0 as `crc` to start a new checksum. */
uint32_t crc32_add(uint32_t crc, const void *data, size_t size);
/* Continues xz's CRC-64 over more bytes. Pass 0 as `crc` to start a new checksum. */
uint64_t crc64_add(uint64_t crc, const void *data, size_t size);

#endif
