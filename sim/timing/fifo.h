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

/*
 * A clock cycle number later than the end of any frame, yet small enough to be shifted left by 16
 * bits.
 */
#define CYCLE_NEVER ((int64_t)1 << 45)

struct fifo {
	const struct traffic *traffic;
	const struct fifo_stream *stream;
	/*
	 * The bytes by which memory transfers may lag behind scanout: the FIFO's size for
	 * write-back, and 0 for a read FIFO.
	 */
	int64_t lead;
	uint32_t index;

	/*
	 * The number of bus bursts in the current batch, which is 0 once the FIFO has no more bytes
	 * to transfer.
	 */
	uint32_t count;
	int64_t ready[FIFO_BATCH], deadline[FIFO_BATCH], done[FIFO_BATCH];
	/*
	 * The byte offset in the FIFO's stream at which each bus burst of the current batch starts.
	 */
	int64_t position[FIFO_BATCH + 1];

	/*
	 * The memory region, and the row within it, at which the next batch of bus bursts starts.
	 */
	size_t region, region_row;
	uint64_t address, end;
	size_t ready_segment, deadline_segment;

	/* The time at which a bus burst first missed its deadline, or -1 if no burst was late. */
	double first_late;
	int64_t last_done;
	uint64_t n_bursts;

	/*
	 * The timing figures to fill in for each screen line. If NULL, the fields below are not
	 * updated either.
	 */
	struct timing_line *lines;
	int32_t line;
	size_t level_segment;
	/*
	 * The fewest bytes that the FIFO has had to spare so far, in the frame and in the current
	 * line. For write-back they count free room, not data.
	 */
	double lowest, line_lowest;
	int64_t line_position, starved_until;
};

/*
 * Initialises the FIFO for the frame's traffic stream `index`, and prepares its first batch of bus
 * bursts. `lines` receives per-line figures, and may be NULL.
 */
void fifo_start(struct fifo *fifo, const struct traffic *traffic, uint32_t index,
		struct timing_line *lines);
/*
 * Records the results of a batch of bus bursts whose `done` times are all set, and prepares the
 * FIFO's next batch.
 */
void fifo_next_batch(struct fifo *fifo);

/*
 * Finds the last pixel that scanout has reached at `time`, which is in cycles of aclk, the AXI
 * clock.
 */
void beam_position(const struct traffic *traffic, double time, uint32_t *x, uint32_t *y);

#endif
