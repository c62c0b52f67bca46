/*
 * The flip queue. Posts and commits reach the screen in order, each at the start of a frame, and at
 * most one in each frame.
 */
#ifndef DRIVER_QUEUE_H
#define DRIVER_QUEUE_H

#include "sim/mode.h"

/*
 * The upper limit of simulated time. It is over eleven days, yet small enough that a count of pixel
 * clock cycles cannot overflow.
 */
#define QUEUE_MAX_NS 1000000000000000LL

struct queue {
	int64_t epoch_ns;    /* The time at which frame 0 of the current mode starts. */
	uint64_t next_frame; /* The number of the first frame that a new flip can take. */
};

int64_t queue_frame_start(const struct queue *queue, const struct drm_mode_modeinfo *mode,
			  uint64_t frame);
/*
 * Queues a flip for the first free frame that starts at or after `ready_ns`, and returns the time
 * at which that frame starts.
 */
int64_t queue_flip(struct queue *queue, const struct drm_mode_modeinfo *mode, int64_t ready_ns);
/*
 * Prepares the flip queue for a mode change. `mode` is the old mode, and the new one starts at the
 * end of the last frame that has a flip queued.
 */
void queue_leave_mode(struct queue *queue, const struct drm_mode_modeinfo *mode);

#endif
