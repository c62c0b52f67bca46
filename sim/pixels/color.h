/* The colour stages of the pipeline: inverse gamma, the colour matrix (CTM) and output gamma. */
#ifndef SIM_PIXELS_COLOR_H
#define SIM_PIXELS_COLOR_H

#include "sim/pixels/pixel.h"
#include "sim/state.h"

/*
 * Lookup tables for the gamma curves, with an entry for every sample value. Each table is built
 * when it is first needed.
 */
struct color_tables {
	int16_t *to_linear[N_CURVES];
	int16_t *encode;
	/* The colour settings from which `encode`, the output gamma table, was built. */
	struct hw_color encoded;
};

/* Builds the gamma lookup tables that a hardware state needs. Returns 0 or -ENOMEM. */
int color_tables_prepare(struct color_tables *tables, const struct hw_state *state);
void color_tables_finish(struct color_tables *tables);

/* Applies an output gamma, which is an exponent or HW_GAMMA_SRGB, to a linear value from 0 to 1. */
double color_encode(double value, double gamma);
/* Maps the R, G and B samples of n pixels through a lookup table, in place. */
void color_map(const struct line *line, const int16_t *table, size_t n);
/* Applies the colour matrix and then the output gamma to n blended pixels, in place. */
void color_output(const struct line *line, const struct hw_color *color,
		  const struct color_tables *tables, size_t n);

#endif
