/*
 * Caches the result of the last bus simulation. Most frames differ from the previous one only in
 * content, so the same bytes move at the same times. The cache key is everything that bus_run()
 * reads, namely each FIFO's traffic and the bus and memory settings, so no code has to know which
 * state changes affect timing.
 */
#ifndef SIM_TIMING_MEMO_H
#define SIM_TIMING_MEMO_H

#include "sim/timing/bus.h"

struct bus_memo {
	struct scratch key, lines;
	/*
	 * The size in bytes of the key of the cached bus simulation, or 0 if no result is cached.
	 */
	size_t key_size;
	struct fifo fifos[N_STREAMS];
	uint64_t hits;
};

/*
 * Simulates the bus with the hardware state's memory settings, or copies out the result cached in
 * `memo` if the memory traffic is unchanged. Zero `memo` before its first use.
 */
void bus_memo_run(struct bus_memo *memo, const struct traffic *traffic,
		  struct fifo fifos[N_STREAMS], struct timing_line *lines);
void bus_memo_finish(struct bus_memo *memo);

#endif
