/* The colour stages: curves into linear light, the colour matrix, and the output gamma. */
#ifndef SIM_PIXELS_COLOR_H
#define SIM_PIXELS_COLOR_H

#include "sim/pixels/pixel.h"
#include "sim/state.h"

/* A table for each curve, with an entry for every sample value, made when first needed. */
struct color_tables {
	int16_t *to_linear[N_CURVES];
	int16_t *encode;
	struct hw_color encoded; /* the gamma that `encode` was made from */
};

/* Makes the tables that a state needs. Returns 0 or -ENOMEM. */
int color_tables_prepare(struct color_tables *tables, const struct hw_state *state);
void color_tables_finish(struct color_tables *tables);

/* An output gamma at a value from 0 to 1. */
double color_encode(double value, double gamma);
/* Maps R, G and B through a table. */
void color_map(const struct line *line, const int16_t *table, size_t n);
/* The stages between blending and the screen. */
void color_output(const struct line *line, const struct hw_color *color,
		  const struct color_tables *tables, size_t n);

#endif
