/* The AXI ports and the memory behind them. */
#ifndef SIM_TIMING_BUS_H
#define SIM_TIMING_BUS_H

#include "sim/timing/fifo.h"

/*
 * Runs a frame's traffic against a memory, and leaves the outcome in the FIFOs. With no `lines`
 * to record in, it stops soon after the first late burst. Returns whether none was late.
 */
bool bus_run(const struct traffic *traffic, const struct hw_memory *memory,
	     struct fifo fifos[N_STREAMS], struct timing_line *lines);

#endif
