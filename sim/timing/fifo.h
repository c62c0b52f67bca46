/*
 * One FIFO between the bus and the beam, during the simulation of a frame. The beam is the scanout
 * position. It never waits, so everything about a burst except its arrival is known in advance. A
 * burst is `ready` once the FIFO has room for it (or, for write-back, holds its data), and is late
 * if it is not `done` by its `deadline`.
 *
 * Bursts are prepared a batch at a time, and the FIFO's fill levels are computed after each batch.
 * That keeps the arbiter's loop in bus.c small.
 */
#ifndef SIM_TIMING_FIFO_H
#define SIM_TIMING_FIFO_H

#include "sim/timing/timing.h"
#include "sim/timing/traffic.h"

enum {
	FIFO_BATCH = 256
};

/* A cycle later than the end of any frame, yet small enough to be shifted left by 16 bits. */
#define CYCLE_NEVER ((int64_t)1 << 45)

struct fifo {
	const struct traffic *traffic;
	const struct fifo_stream *stream;
	/*
	 * The bytes by which memory may lag behind the beam: the FIFO's size for write-back, and 0
	 * for a read FIFO.
	 */
	int64_t lead;
	uint32_t index;

	/* The number of bursts in the current batch, which is 0 once the stream has ended. */
	uint32_t count;
	int64_t ready[FIFO_BATCH], deadline[FIFO_BATCH], done[FIFO_BATCH];
	/* The byte offset in the stream at which each burst of the batch starts. */
	int64_t position[FIFO_BATCH + 1];

	/* The memory region, and the row within it, at which the next batch starts. */
	size_t region, region_row;
	uint64_t address, end;
	size_t ready_segment, deadline_segment;

	double first_late; /* The time of the first missed deadline, or -1 if no burst was late. */
	int64_t last_done;
	uint64_t n_bursts;

	/* The per-line figures to fill in. If NULL, the fields below are not updated either. */
	struct timing_line *lines;
	int32_t line;
	size_t level_segment;
	/*
	 * The fewest bytes to spare so far, in the frame and in the current line. For write-back
	 * they count free room, not data.
	 */
	double lowest, line_lowest;
	int64_t line_position, starved_until;
};

/* Initialises the FIFO for stream `index` and prepares its first batch. `lines` may be NULL. */
void fifo_start(struct fifo *fifo, const struct traffic *traffic, uint32_t index,
		struct timing_line *lines);
/* Records the results of a batch whose `done` times are all set, and prepares the next batch. */
void fifo_next_batch(struct fifo *fifo);

/* Finds the last pixel that scanout has reached at `time`, which is in aclk cycles. */
void beam_position(const struct traffic *traffic, double time, uint32_t *x, uint32_t *y);

#endif
