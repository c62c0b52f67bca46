/* What the users of ISA-L share. */
#ifndef UTIL_ISAL_H
#define UTIL_ISAL_H

#include <stddef.h>
#include <stdint.h>

/*
 * Call this after any of ISA-L's functions. They return with the upper halves of the vector
 * registers in use, and until those are cleared, the thread's SSE code is up to four times slower.
 */
void isal_leave(void);

/* zlib's CRC-32, continued over more bytes. It starts at 0. */
uint32_t crc32_add(uint32_t crc, const void *data, size_t size);
/* The same for the CRC-64 of xz. */
uint64_t crc64_add(uint64_t crc, const void *data, size_t size);

#endif
