/* Crops a layer for the timing model, because pixels outside the screen cost no bandwidth. */
#ifndef SIM_TIMING_SHOWN_H
#define SIM_TIMING_SHOWN_H

#include "sim/state.h"

/* Returns a copy of the layer with its source cropped to the part on screen, and a zero `clip`. */
struct hw_layer layer_visible_part(const struct hw_layer *layer);

#endif
