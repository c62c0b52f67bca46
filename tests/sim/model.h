/*
 * The pipeline in floating point, written from the description in docs/pixels.md. It works from
 * the post, not from hardware state, and shares no code or table with the simulator.
 */
#ifndef TESTS_SIM_MODEL_H
#define TESTS_SIM_MODEL_H

#include "tests/support/rig.h"

/* R, G, B, A from 0 to 1. */
struct model {
	int32_t w, h;
	double (*pixels)[4];
};

void model_finish(struct model *model);
static inline double *model_at(const struct model *model, int32_t x, int32_t y)
{
	return model->pixels[y * model->w + x];
}

/* A linear buffer, unpacked. */
struct model model_decode(const struct rig *rig, const struct malidp_buffer_config *config);
/* The same, transformed and scaled to the config's rectangle. */
struct model model_layer(const struct rig *rig, const struct malidp_buffer_config *config);
struct model model_compose(const struct rig *rig);
/* Replaces the picture. */
void model_scale(struct model *model, int32_t w, int32_t h);
/* One entry of a coefficient set, from 0 to 95. */
int32_t model_coefficient(int32_t set, int32_t i);

/* The largest difference from an 8-bit picture, in its steps. */
double model_error(const struct model *model, const struct image *image);

#endif
