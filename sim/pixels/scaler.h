/* The six-tap, sixteen-phase polyphase scaler, which scales horizontally and then vertically. */
#ifndef SIM_PIXELS_SCALER_H
#define SIM_PIXELS_SCALER_H

#include "sim/kernels/kernels.h"
#include "util/scratch.h"

enum {
	SCALER_PHASES = 16,
	SCALER_SETS = 5
};

/*
 * Returns the scaler's set of filter coefficients for a scale factor, which is output over input in
 * 16.16 fixed point.
 */
uint32_t scaler_set(uint64_t factor);
/* Returns the scaler's register values for one direction. Neither size may be 0. */
struct hw_scale_axis scaler_axis(uint32_t in, uint32_t out);
/*
 * Computes one of the scaler's sets of filter coefficients. Each phase has the weights of six
 * source samples, from two before the output's position to three after it.
 */
void scaler_weights(uint32_t set, int16_t weights[SCALER_PHASES][SCALER_TAPS]);
/* Returns the index of the source sample that is nearest to output sample n. */
uint32_t scaler_nearest(const struct hw_scale_axis *axis, uint32_t n);

/* A callback that supplies the scaler's input, by writing the whole of source row y to `dst`. */
typedef void scaler_source(void *context, uint32_t y, const struct line *dst);

struct scaler {
	const struct kernels *kernels;
	struct hw_scale_axis h, v;
	uint32_t width; /* The width of the output, less the columns that are clipped off screen. */
	scaler_source *source;
	void *context;

	struct row_filter filter;
	int16_t v_weights[SCALER_PHASES][SCALER_TAPS];
	struct line input;
	/* A ring of horizontally scaled rows. Source row y is kept in slot y % 6. */
	struct line rows[SCALER_TAPS];
	int32_t row_in_slot[SCALER_TAPS];
	struct scratch scratch;
};

/*
 * Prepares a scaler, which must be zeroed or left from an earlier frame. The output omits the
 * columns that `clip` removes. Returns 0 or -ENOMEM.
 */
int scaler_start(struct scaler *scaler, const struct hw_scaler *setting, const struct hw_clip *clip,
		 bool alpha, const struct kernels *kernels, scaler_source *source, void *context);
void scaler_finish(struct scaler *scaler);

/* Writes output row y to `dst`, which must have alpha if the scaler was started with alpha. */
void scaler_read(struct scaler *scaler, uint32_t y, const struct line *dst);

#endif
