/* The bytes that write-back left: each of the output's buffers, whole. */
#ifndef REPLAY_REPORT_OUTPUT_H
#define REPLAY_REPORT_OUTPUT_H

#include "io/file.h"
#include "sim/state.h"

/* A copy, which the caller frees. Its data is NULL if there is no memory for it. */
struct bytes output_bytes(const struct hw_writeback *writeback);
uint32_t output_crc(const struct hw_writeback *writeback);

#endif
