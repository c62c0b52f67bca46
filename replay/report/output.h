/* The raw bytes of a write-back: the whole of each output buffer, padding included. */
#ifndef REPLAY_REPORT_OUTPUT_H
#define REPLAY_REPORT_OUTPUT_H

#include "io/file.h"
#include "sim/state.h"

/*
 * Returns a copy of a write-back's raw bytes. The caller frees `data`, which is NULL if memory runs
 * out.
 */
struct bytes output_bytes(const struct hw_writeback *writeback);
/* Returns the CRC-32 of a write-back's raw bytes. */
uint32_t output_crc(const struct hw_writeback *writeback);

#endif
