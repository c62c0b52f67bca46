/*
 * Remembers the last run of the bus. Most posts differ from the one before only in content, and
 * then the same bytes move at the same times. The key is everything that bus_run() reads: the
 * streams themselves and the settings. So nothing has to know which changes bear on them.
 */
#ifndef SIM_TIMING_MEMO_H
#define SIM_TIMING_MEMO_H

#include "sim/timing/bus.h"

struct bus_memo {
	struct scratch key, lines;
	size_t key_size; /* 0 if nothing is kept */
	struct fifo fifos[N_STREAMS];
	uint64_t hits;
};

/* Does what bus_run() does with the state's own memory. A memo starts zeroed. */
void bus_memo_run(struct bus_memo *memo, const struct traffic *traffic,
		  struct fifo fifos[N_STREAMS], struct timing_line *lines);
void bus_memo_finish(struct bus_memo *memo);

#endif
