/* A layer that the screen's edge cuts costs only what is left of it. */
#ifndef SIM_TIMING_SHOWN_H
#define SIM_TIMING_SHOWN_H

#include "sim/state.h"

/* The same layer, with its source cropped to the part that reaches the screen, and no cut. */
struct hw_layer layer_visible_part(const struct hw_layer *layer);

#endif
