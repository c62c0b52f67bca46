/*
 * A frame's memory traffic, whatever the memory's speed: for each FIFO, which bytes pass through
 * it in what order, and when the beam takes them out (or, for write-back, puts them in).
 */
#ifndef SIM_TIMING_TRAFFIC_H
#define SIM_TIMING_TRAFFIC_H

#include "sim/kernels/kernels.h"
#include "sim/timing/afbc_cost.h"

enum {
	WRITE_STREAM = MAX_ENGINES, /* the others go by engine id */
	N_STREAMS,
};

/* `count` pieces of memory, `stride` apart. Each costs the whole bus words that it touches. */
struct run {
	uint64_t address, stride;
	uint32_t bytes, count;
};

struct stream {
	struct run *runs;
	struct segment *segments; /* in order; none is empty */
	size_t n_runs, n_segments, max_runs, max_segments;
	uint64_t bytes;
	uint32_t capacity;
};

struct traffic {
	const struct hw_state *state;
	struct hw_layer layers[MAX_LAYERS]; /* the state's, without what is off screen */
	struct stream streams[N_STREAMS];
	uint64_t layer_bytes[MAX_LAYERS];
	double afbc_ratios[MAX_LAYERS]; /* payload over raw size, of the superblocks that are read
					 */
	uint64_t *line_demand;		/* bytes that the beam moves on each active line */
	double cycles_per_pixel;
	uint32_t word_bytes;

	/* The scaler's work, and the part of the screen that sets its pace. */
	uint64_t scaler_cycles;
	struct rect scaler_window;

	struct kernels kernels;
	struct afbc_cost_cache afbc_costs;
	struct scratch scratch;
};

/* Fills in a zeroed or used traffic. Returns 0 or -ENOMEM. */
int traffic_build(struct traffic *traffic, const struct hw_state *state);
void traffic_finish(struct traffic *traffic);

/* The pixel clocks that the scaler needs for each line of its window. */
double traffic_scaler_pixels_per_line(const struct traffic *traffic);

/* The aclk cycle, from the frame's start, at which the beam reaches a point on screen. */
static inline double beam_time(const struct traffic *traffic, double x, double y)
{
	const struct drm_mode_modeinfo *mode = &traffic->state->mode;

	return ((mode->vtotal - mode->vdisplay + y) * mode->htotal + x) * traffic->cycles_per_pixel;
}

#endif
