/* The beam's progress through a stream of bytes, in the form that the timing kernels take. */
#ifndef SIM_TIMING_SEGMENT_H
#define SIM_TIMING_SEGMENT_H

#include "util/util.h"

/* From `start` to `end`, in aclk cycles, the beam moves the stream's bytes `from` up to `to`. */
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

/* Positions up to `limit` are reached at start + (position - from) x slope, less its fraction. */
struct ramp {
	int64_t from, limit;
	double start, slope;
};

#endif
