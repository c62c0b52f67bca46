/*
 * One FIFO during a run of the model. The beam never waits, so everything about a burst but its
 * arrival is known beforehand: it is `ready` once the FIFO has room for it (or, for write-back,
 * holds it), and late if it is not `done` by its `deadline`. Bursts are worked out a batch at a
 * time, and the FIFO's levels afterwards, which keeps the arbiter's loop small.
 */
#ifndef SIM_TIMING_FIFO_H
#define SIM_TIMING_FIFO_H

#include "sim/timing/timing.h"
#include "sim/timing/traffic.h"

enum {
	FIFO_BATCH = 256
};

/* Later than any frame ends, and small enough to carry 16 fraction bits. */
#define CYCLE_NEVER ((int64_t)1 << 45)

struct fifo {
	const struct traffic *traffic;
	const struct stream *stream;
	int64_t lead; /* bytes by which memory may trail the beam: 0, or the write FIFO's size */
	uint32_t index;

	/* The batch. It is empty once the stream has ended. */
	uint32_t count;
	int64_t ready[FIFO_BATCH], deadline[FIFO_BATCH], done[FIFO_BATCH];
	int64_t position[FIFO_BATCH + 1]; /* of each burst in the stream */

	/* Where the next batch starts. */
	size_t run, piece;
	uint64_t address, end;
	size_t ready_segment, deadline_segment;

	/* What happened. */
	double first_late; /* the time of the first deadline that was missed, or -1 */
	int64_t last_done;
	uint64_t n_bursts;

	/* Kept only if there are lines to record in. */
	struct timing_line *lines;
	int32_t line;
	size_t level_segment;
	double lowest, line_lowest; /* data to spare; for write-back, room */
	int64_t line_position, starved_until;
};

/* Starts the stream and makes its first batch. `lines` may be NULL. */
void fifo_start(struct fifo *fifo, const struct traffic *traffic, uint32_t index,
		struct timing_line *lines);
/* Takes in a batch whose `done` times are all set, and makes the next. */
void fifo_next_batch(struct fifo *fifo);

/* The last pixel that the beam has reached by a time, in aclk cycles. */
void beam_position(const struct traffic *traffic, double time, uint32_t *x, uint32_t *y);

#endif
