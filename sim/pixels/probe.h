/* Pixel history: what each layer did to one pixel, taken from the real pipeline as it runs. */
#ifndef SIM_PIXELS_PROBE_H
#define SIM_PIXELS_PROBE_H

#include "sim/pixels/render.h"

enum probe_kind {
	PROBE_LAYER,
	PROBE_SMART_BOX,
	PROBE_OUTPUT, /* the colour matrix and gamma, if there are any */
};

/* Colours are pipeline samples, 0 to PIXEL_ONE. */
struct probe_step {
	enum probe_kind kind;
	uint32_t layer;
	bool scaled; /* then x and y are the nearest of the 6x6 source pixels that were filtered */
	uint32_t x, y;			     /* in the cropped source */
	uint64_t address[FORMAT_MAX_PLANES]; /* of its bytes in each plane's buffer */
	uint32_t n_addresses;
	uint16_t stored[N_CHANNELS]; /* the fields as memory holds them */
	int16_t rgba[N_CHANNELS];    /* as it reaches the blender */
	int16_t alpha_used;
	int16_t result[3];
};

struct probe {
	uint32_t x, y;
	uint32_t n_steps;
	struct probe_step steps[MAX_LAYERS + 2];
	int16_t result[3];
};

struct point {
	uint32_t x, y;
};

/* The pixel of a layer's cropped source that is at, or nearest to, a place in its rectangle. */
struct point probe_source_point(const struct hw_state *state, uint32_t index, uint32_t x,
				uint32_t y);

/* (x, y) is inside the mode. Returns 0 or -ENOMEM. */
int probe_pixel(struct renderer *renderer, const struct hw_state *state, uint32_t x, uint32_t y,
		struct probe *probe);

#endif
