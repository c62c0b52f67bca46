/*
 * A floating-point reference model of the pixel pipeline, written from docs/pixels.md. It works
 * from the ADF post, not from the hardware state, and shares no code or table with the simulator.
 */
#ifndef TESTS_SIM_MODEL_H
#define TESTS_SIM_MODEL_H

#include "tests/support/rig.h"

/* A picture in the reference model, with R, G, B and A from 0 to 1. Free it with model_finish(). */
struct model {
	int32_t w, h;
	double (*pixels)[4];
};

void model_finish(struct model *model);
static inline double *model_at(const struct model *model, int32_t x, int32_t y)
{
	return model->pixels[y * model->w + x];
}

/* Decodes a layer's linear buffer into a new picture. */
struct model model_decode(const struct rig *rig, const struct malidp_buffer_config *config);
/*
 * Decodes a layer's buffer into a new picture, then flips, rotates and scales it as its
 * malidp_buffer_config says.
 */
struct model model_layer(const struct rig *rig, const struct malidp_buffer_config *config);
struct model model_compose(const struct rig *rig);
/* Scales a picture to w x h, in place. */
void model_scale(struct model *model, int32_t w, int32_t h);
/* Returns coefficient i, from 0 to 95, of one of the scaler's sets of filter coefficients. */
int32_t model_coefficient(int32_t set, int32_t i);

/* Returns the largest difference between a reference picture and an 8-bit image, in 8-bit steps. */
double model_error(const struct model *model, const struct image *image);

#endif
