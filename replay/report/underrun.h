/* Shows on a picture where the timing model says that layers starved. */
#ifndef REPLAY_REPORT_UNDERRUN_H
#define REPLAY_REPORT_UNDERRUN_H

#include "sim/timing/timing.h"
#include "util/image.h"

/* Paints the starved pixels of an RGB frame red. What a board would show there is not known. */
void underrun_mark(const struct image *frame, const struct hw_state *state,
		   const struct timing_line *lines);

#endif
