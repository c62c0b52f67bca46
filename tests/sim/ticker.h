/*
 * The ticker is a simple reference timing simulator that steps through every aclk cycle, written
 * from docs/timing.md. It shares nothing with the real timing model except the sizes of AFBC
 * payloads, which have their own tests.
 */
#ifndef TESTS_SIM_TICKER_H
#define TESTS_SIM_TICKER_H

#include "sim/state.h"

enum {
	TICKER_MAX_BURSTS = 1 << 17,
	TICKER_MAX_DRAINS = 1024
};

/* Scanout moves `bytes` bytes between two times, counted in pixel clocks from the frame's start. */
struct drain {
	double start, end, bytes;
};

struct ticker_stream {
	uint32_t bursts[TICKER_MAX_BURSTS];
	struct drain drains[TICKER_MAX_DRAINS];
	uint32_t n_bursts, n_drains, capacity;
	uint64_t bytes;
};

/*
 * Computes a frame's memory traffic: one stream of bytes for each overlay engine, then one for
 * write-back.
 */
void ticker_traffic(const struct hw_state *state, struct ticker_stream streams[MAX_ENGINES + 1]);

struct ticker_result {
	uint64_t read_bytes, write_bytes;
	/* The line of the first underrun and of the first overrun, or -1 if there was none. */
	int32_t underrun_line, overrun_line;
};

struct ticker_result ticker_run(const struct hw_state *state);

#endif
