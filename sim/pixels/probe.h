/*
 * Pixel history: records what each layer contributed to one pixel, by observing the real pipeline.
 */
#ifndef SIM_PIXELS_PROBE_H
#define SIM_PIXELS_PROBE_H

#include "sim/pixels/render.h"

enum probe_kind {
	PROBE_LAYER,
	PROBE_SMART_BOX,
	/*
	 * The colour matrix and output gamma. A pixel's history has this step only if either is in
	 * use.
	 */
	PROBE_OUTPUT,
};

/*
 * One step in the history of how a screen pixel was composed. Its colours are the pipeline's 15-bit
 * samples, from 0 to PIXEL_ONE.
 */
struct probe_step {
	enum probe_kind kind;
	uint32_t layer;
	/*
	 * The layer is scaled, so x and y name the nearest of the 6x6 source pixels that were
	 * filtered.
	 */
	bool scaled;
	uint32_t x, y; /* The pixel's position in the layer's cropped source. */
	/* The offset of the source pixel's bytes in each plane's buffer. */
	uint64_t address[FORMAT_MAX_PLANES];
	uint32_t n_addresses;
	/* The source pixel's channel values as they are stored in memory. */
	uint16_t stored[N_CHANNELS];
	int16_t rgba[N_CHANNELS]; /* The layer's colour as it reaches the blender. */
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

/*
 * Maps screen pixel (x, y), inside the rectangle of layer `index`, to the nearest pixel of that
 * layer's cropped source.
 */
struct point probe_source_point(const struct hw_state *state, uint32_t index, uint32_t x,
				uint32_t y);

/*
 * Records what each layer contributed to screen pixel (x, y), which must be inside the display
 * mode. Returns 0 or -ENOMEM.
 */
int probe_pixel(struct renderer *renderer, const struct hw_state *state, uint32_t x, uint32_t y,
		struct probe *probe);

#endif
