/*
 * A frame's memory traffic, which does not depend on the memory's speed. Each FIFO has a stream
 * that says which bytes pass through it in what order, and when scanout takes them out (or, for
 * write-back, puts them in).
 */
#ifndef SIM_TIMING_TRAFFIC_H
#define SIM_TIMING_TRAFFIC_H

#include "sim/kernels/kernels.h"
#include "sim/timing/afbc_cost.h"

enum {
	/*
	 * The index of write-back's stream of memory traffic. Read streams are indexed by overlay
	 * engine id.
	 */
	WRITE_STREAM = MAX_ENGINES,
	N_STREAMS,
};

/*
 * A region of memory: `count` rows of `bytes` bytes, `stride` bytes apart. Each row costs all the
 * bus words that it touches.
 */
struct memory_region {
	uint64_t address, stride;
	uint32_t bytes, count;
};

struct fifo_stream {
	struct memory_region *regions;
	/*
	 * The stretches of time in which scanout moves this FIFO's bytes, in order. None is empty.
	 */
	struct segment *segments;
	size_t n_regions, n_segments, max_regions, max_segments;
	uint64_t bytes;
	uint32_t capacity;
};

struct traffic {
	const struct hw_state *state;
	/* The hardware state's layers, cropped to the parts that are on screen. */
	struct hw_layer layers[MAX_LAYERS];
	struct fifo_stream streams[N_STREAMS];
	uint64_t layer_bytes[MAX_LAYERS];
	/* Each layer's AFBC payload size over raw size, counting the superblocks that are read. */
	double afbc_ratios[MAX_LAYERS];
	/* The bytes that scanout consumes or writes back on each active line. */
	uint64_t *line_demand;
	double cycles_per_pixel;
	uint32_t word_bytes;

	/*
	 * The scaler's work in cycles of the main clock (mclk), and the screen area during whose
	 * scanout it must be done.
	 */
	uint64_t scaler_cycles;
	struct rect scaler_window;

	struct kernels kernels;
	struct afbc_cost_cache afbc_costs;
	struct scratch scratch;
};

/*
 * Computes the memory traffic of a hardware state, which `traffic` borrows. `traffic` must be
 * zeroed or left from an earlier call, whose memory is reused. Returns 0 or -ENOMEM.
 */
int traffic_build(struct traffic *traffic, const struct hw_state *state);
void traffic_finish(struct traffic *traffic);

/* Returns the pixel clock cycles that the scaler needs for each line of its window on screen. */
double traffic_scaler_pixels_per_line(const struct traffic *traffic);

/* Returns the aclk cycle, counted from the frame's start, at which scanout reaches pixel (x, y). */
static inline double beam_time(const struct traffic *traffic, double x, double y)
{
	const struct drm_mode_modeinfo *mode = &traffic->state->mode;

	return ((mode->vtotal - mode->vdisplay + y) * mode->htotal + x) * traffic->cycles_per_pixel;
}

#endif
