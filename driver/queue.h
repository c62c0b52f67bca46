/* When posts reach the screen: in order, at most one a frame, each at a frame start. */
#ifndef DRIVER_QUEUE_H
#define DRIVER_QUEUE_H

#include "sim/mode.h"

/* Over eleven days, and far from overflowing a count of pixel clocks. */
#define QUEUE_MAX_NS 1000000000000000LL

struct queue {
	int64_t epoch_ns;    /* when frame 0 of this mode starts */
	uint64_t next_frame; /* the first that has no flip yet */
};

int64_t queue_frame_start(const struct queue *queue, const struct drm_mode_modeinfo *mode,
			  uint64_t frame);
/* Takes the first free frame that starts at or after `ready_ns`, and returns its start. */
int64_t queue_flip(struct queue *queue, const struct drm_mode_modeinfo *mode, int64_t ready_ns);
/* Ends `mode`: the next one starts when the last frame that has a flip is over. */
void queue_leave_mode(struct queue *queue, const struct drm_mode_modeinfo *mode);

#endif
