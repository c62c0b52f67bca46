/*
 * A plain simulator that ticks every aclk cycle, written from docs/timing.md. It shares nothing
 * with the fast model but the sizes of AFBC payloads, which have tests of their own.
 */
#ifndef TESTS_SIM_TICKER_H
#define TESTS_SIM_TICKER_H

#include "sim/state.h"

enum {
	TICKER_MAX_BURSTS = 1 << 17,
	TICKER_MAX_DRAINS = 1024
};

/* Between two times, in pixel clocks from the frame's start, the beam moves some bytes. */
struct drain {
	double start, end, bytes;
};

struct ticker_stream {
	uint32_t bursts[TICKER_MAX_BURSTS];
	struct drain drains[TICKER_MAX_DRAINS];
	uint32_t n_bursts, n_drains, capacity;
	uint64_t bytes;
};

/* The engines' streams, then write-back's. */
void ticker_traffic(const struct hw_state *state, struct ticker_stream streams[MAX_ENGINES + 1]);

struct ticker_result {
	uint64_t read_bytes, write_bytes;
	int32_t underrun_line, overrun_line; /* or -1 */
};

struct ticker_result ticker_run(const struct hw_state *state);

#endif
