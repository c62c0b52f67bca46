/*
 * Caches the result of the last bus simulation. Most frames differ from the previous one only in
 * content, so the same bytes move at the same times. The cache key is everything that bus_run()
 * reads, namely the streams and the settings, so no code has to know which state changes affect
 * timing.
 */
#ifndef SIM_TIMING_MEMO_H
#define SIM_TIMING_MEMO_H

#include "sim/timing/bus.h"

struct bus_memo {
	struct scratch key, lines;
	size_t key_size; /* The size of the cached key in bytes, or 0 if no result is cached. */
	struct fifo fifos[N_STREAMS];
	uint64_t hits;
};

/*
 * Calls bus_run() with the hardware state's memory settings, or copies out the cached result if the
 * traffic is unchanged. Zero the memo before its first use.
 */
void bus_memo_run(struct bus_memo *memo, const struct traffic *traffic,
		  struct fifo fifos[N_STREAMS], struct timing_line *lines);
void bus_memo_finish(struct bus_memo *memo);

#endif
