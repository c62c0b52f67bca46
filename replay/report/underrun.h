/* Marks on a frame the pixels at which the timing model says that a layer's FIFO ran empty. */
#ifndef REPLAY_REPORT_UNDERRUN_H
#define REPLAY_REPORT_UNDERRUN_H

#include "sim/timing/timing.h"
#include "util/image.h"

/* Paints the underrun pixels of an RGB frame red. What real hardware shows there is not known. */
void underrun_mark(const struct image *frame, const struct hw_state *state,
		   const struct timing_line *lines);

#endif
