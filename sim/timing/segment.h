/* How fast scanout consumes a FIFO's stream of bytes, in the form that the timing kernels take. */
#ifndef SIM_TIMING_SEGMENT_H
#define SIM_TIMING_SEGMENT_H

#include "util/util.h"

/*
 * A stretch of scanout at a constant rate: between the AXI clock cycles `start` and `end`, scanout
 * moves a FIFO's stream of bytes from offset `from` to offset `to`.
 */
struct segment {
	double start, end;
	double from, to;
	double cycles_per_byte, bytes_per_cycle;
};

static inline double segment_bytes_at(const struct segment *segment, double time)
{
	const double bytes = segment->from + (time - segment->start) * segment->bytes_per_cycle;

	return MIN(MAX(bytes, segment->from), segment->to);
}

/*
 * A linear map from byte positions in a FIFO's stream to bus clock cycles. Scanout reaches a
 * position up to `limit` at cycle start + (position - from) x slope, rounded down.
 */
struct ramp {
	int64_t from, limit;
	double start, slope;
};

#endif
