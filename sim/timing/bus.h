/* Simulates the AXI read and write ports, and the memory behind them. */
#ifndef SIM_TIMING_BUS_H
#define SIM_TIMING_BUS_H

#include "sim/timing/fifo.h"

/*
 * Simulates a frame's bus traffic with the given memory settings, and leaves the results in
 * `fifos`. Per-line figures are recorded in `lines`. If `lines` is NULL, the simulation stops soon
 * after the first late burst. Returns true if every burst met its deadline.
 */
bool bus_run(const struct traffic *traffic, const struct hw_memory *memory,
	     struct fifo fifos[N_STREAMS], struct timing_line *lines);

#endif
