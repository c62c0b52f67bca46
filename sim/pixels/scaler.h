/* The six-tap, sixteen-phase scaler: horizontal first, then vertical. */
#ifndef SIM_PIXELS_SCALER_H
#define SIM_PIXELS_SCALER_H

#include "sim/kernels/kernels.h"
#include "util/scratch.h"

enum {
	SCALER_PHASES = 16,
	SCALER_SETS = 5
};

/* The coefficient set for enlarging by a factor in 16.16. */
uint32_t scaler_set(uint64_t factor);
/* The register values for one direction. Neither size is 0. */
struct hw_scale_axis scaler_axis(uint32_t in, uint32_t out);
/* One coefficient set: for each phase, the weights of source samples base - 2 to base + 3. */
void scaler_weights(uint32_t set, int16_t weights[SCALER_PHASES][SCALER_TAPS]);
/* The source sample nearest to output sample n. */
uint32_t scaler_nearest(const struct hw_scale_axis *axis, uint32_t n);

/* Writes the whole of source row y. */
typedef void scaler_source(void *context, uint32_t y, const struct line *dst);

struct scaler {
	const struct kernels *kernels;
	struct hw_scale_axis h, v;
	uint32_t width; /* of the output, less the columns that are cut off */
	scaler_source *source;
	void *context;

	struct row_filter filter;
	int16_t v_weights[SCALER_PHASES][SCALER_TAPS];
	struct line input;
	/* Source row y, scaled horizontally, is kept in slot y % 6. */
	struct line rows[SCALER_TAPS];
	int32_t row_in_slot[SCALER_TAPS];
	struct scratch scratch;
};

/* Sets up a zeroed or used scaler, which leaves out the cut's columns. Returns 0 or -ENOMEM. */
int scaler_start(struct scaler *scaler, const struct hw_scaler *setting, const struct hw_clip *clip,
		 bool alpha, const struct kernels *kernels, scaler_source *source, void *context);
void scaler_finish(struct scaler *scaler);

/* Writes output row y. The line has alpha if the scaler was started with it. */
void scaler_read(struct scaler *scaler, uint32_t y, const struct line *dst);

#endif
