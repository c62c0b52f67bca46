#include "tests/sim/model.h"

#include <math.h>
#include <stdlib.h>

static struct model blank(int32_t w, int32_t h)
{
	return (struct model){ w, h, calloc((size_t)w * h, sizeof(double[4])) };
}

void model_finish(struct model *model)
{
	free(model->pixels);
}

enum move {
	FLIP_X,
	FLIP_Y,
	TRANSPOSE
};

static void move_pixels(struct model *model, enum move move)
{
	const struct model moved =
		move == TRANSPOSE ? blank(model->h, model->w) : blank(model->w, model->h);

	for (int32_t y = 0; y < model->h; y++) {
		for (int32_t x = 0; x < model->w; x++) {
			const int32_t to_x = move == FLIP_X ? model->w - 1 - x : x;
			const int32_t to_y = move == FLIP_Y ? model->h - 1 - y : y;

			memcpy(move == TRANSPOSE ? model_at(&moved, y, x)
						 : model_at(&moved, to_x, to_y),
			       model_at(model, x, y), sizeof(double[4]));
		}
	}
	model_finish(model);
	*model = moved;
}

static double lanczos(int32_t set, int32_t i)
{
	const double x =
		M_PI * abs(i - 48) / (16 * (const double[]){ 1, 1.35, 1.85, 2.5, 3.5 }[set]);

	return i == 48 ? 1 : 3 * sin(x) * sin(x / 3) / (x * x);
}

int32_t model_coefficient(int32_t set, int32_t i)
{
	int32_t largest = i % 16, total = 0;
	double sum = 0;

	for (int32_t j = i % 16; j < 96; j += 16) {
		sum += lanczos(set, j);
		largest = lanczos(set, j) > lanczos(set, largest) ? j : largest;
	}
	for (int32_t j = i % 16; j < 96; j += 16)
		total += (int32_t)lround(4096 * lanczos(set, j) / sum);
	return (int32_t)lround(4096 * lanczos(set, i) / sum) + (i == largest ? 4096 - total : 0);
}

static void scale_rows(struct model *model, int32_t out)
{
	const int32_t in = model->w, f = 65536 * out / in;
	const int32_t set = (f < 0x10000) + (f < 0xAAAA) + (f < 0x8000) + (f < 0x5D17);

	if (in == out)
		return;

	const struct model scaled = blank(out, model->h);

	for (int32_t n = 0; n < out; n++) {
		const int32_t pos =
			4096 * ((16 * in / out + 1) / 2) + n * (65536 * in / out) - 32768;

		for (int32_t t = -2; t <= 3; t++) {
			const double weight =
				model_coefficient(set, 48 + (pos >> 12 & 15) - 16 * t) / 4096.0;
			const int32_t x = clamp((pos >> 16) + t, 0, in - 1);

			for (int32_t i = 0; i < 4 * model->h; i++)
				model_at(&scaled, n, i / 4)[i % 4] +=
					weight * model_at(model, x, i / 4)[i % 4];
		}
	}
	for (int32_t i = 0; i < 4 * out * model->h; i++)
		scaled.pixels[i / 4][i % 4] = fmin(fmax(scaled.pixels[i / 4][i % 4], 0), 1);
	model_finish(model);
	*model = scaled;
}

void model_scale(struct model *model, int32_t w, int32_t h)
{
	scale_rows(model, w);
	move_pixels(model, TRANSPOSE);
	scale_rows(model, h);
	move_pixels(model, TRANSPOSE);
}

struct model model_layer(const struct rig *rig, const struct malidp_buffer_config *config)
{
	struct model model = model_decode(rig, config);
	const bool swap = config->transform & 1;

	for (int32_t i = 0; i < 3 * model.w * model.h && (config->flags & MALIDP_FLAG_SRGB); i++) {
		double *value = &model.pixels[i / 3][i % 3];

		*value = *value <= 0.04045 ? *value / 12.92 : pow((*value + 0.055) / 1.055, 2.4);
	}
	if (config->transform & MALIDP_TRANSFORM_HFLIP)
		move_pixels(&model, FLIP_X);
	if (config->transform & MALIDP_TRANSFORM_VFLIP)
		move_pixels(&model, FLIP_Y);
	/* A quarter turn counter-clockwise moves the right edge to the top. */
	for (uint32_t turn = 0; turn < (config->transform & 3); turn++) {
		move_pixels(&model, FLIP_X);
		move_pixels(&model, TRANSPOSE);
	}
	model_scale(&model, swap ? config->display_height : config->display_width,
		    swap ? config->display_width : config->display_height);
	return model;
}

static void blend(double dst[4], const double src[4], const struct malidp_buffer_config *config)
{
	const uint32_t mode = config->alpha_mode;
	double a = config->layer_alpha / 255.0;

	if (mode & MALIDP_ALPHA_MODE_NONE)
		a = 1;
	else if (mode & MALIDP_ALPHA_MODE_PIXEL)
		a = src[3];
	for (size_t c = 0; c < 3; c++)
		dst[c] = fmin((mode & MALIDP_ALPHA_MODE_PREMULT ? 1 : a) * src[c] +
				      (mode & MALIDP_ALPHA_MODE_W_BG ? 0 : (1 - a) * dst[c]),
			      1);
}

static bool is_shown_on(const struct rig *rig, const struct malidp_buffer_config *config,
			uint32_t engine)
{
	return config->adf_intf_id == MALIDP_INTERFACE_PRIMARY &&
	       config->flags != MALIDP_FLAG_SMART_BBOX &&
	       rig->buffers[config->adf_buffer_index].overlay_engine == engine;
}

/*
 * Draws the bounding box of the SMART plane's rectangles. Only a box configured as all zeros, which
 * means the union of those rectangles, is supported, because the tests' random ADF posts have no
 * other kind.
 */
static void fill_box(const struct model *frame, const struct rig *rig, uint32_t argb)
{
	const double color[4] = { (argb >> 16 & 255) / 255.0, (argb >> 8 & 255) / 255.0,
				  (argb & 255) / 255.0, (argb >> 24) / 255.0 };
	const struct malidp_buffer_config *smart = NULL;
	struct rect box = { 0 };

	for (uint32_t i = 0; i < rig->n_configs; i++) {
		if (is_shown_on(rig, &rig->configs[i], SMART1)) {
			smart = &rig->configs[i];
			box = rect_union(box, config_rect(smart));
		}
	}
	for (int32_t p = 0; smart && p < box.w * box.h; p++) {
		const int32_t x = box.x + p % box.w, y = box.y + p / box.w;
		bool covered = false;

		for (uint32_t i = 0; i < rig->n_configs; i++)
			covered |= is_shown_on(rig, &rig->configs[i], SMART1) &&
				   rect_has_point(config_rect(&rig->configs[i]), x, y);
		if (!covered)
			blend(model_at(frame, x, y), color, smart);
	}
}

struct model model_compose(const struct rig *rig)
{
	const struct drm_mode_modeinfo *mode = malidp_device_get_mode(rig->device);
	const struct model frame = blank(mode->hdisplay, mode->vdisplay);

	for (uint32_t i = 0; rig->n_configs > 0 && i < 4 * rig->n_configs; i++) {
		const struct malidp_buffer_config *config = &rig->configs[i % rig->n_configs];
		const uint32_t engine = i / rig->n_configs;

		if (engine == SMART1 && config->flags == MALIDP_FLAG_SMART_BBOX)
			fill_box(&frame, rig, config->alpha_mode);
		if (!is_shown_on(rig, config, engine))
			continue;

		struct model layer = model_layer(rig, config);

		for (int32_t p = 0; p < layer.w * layer.h; p++)
			blend(model_at(&frame, config->display_left + p % layer.w,
				       config->display_top + p / layer.w),
			      layer.pixels[p], config);
		model_finish(&layer);
	}
	for (int32_t p = 0; p < frame.w * frame.h; p++)
		frame.pixels[p][3] = 1;
	return frame;
}

double model_error(const struct model *model, const struct image *image)
{
	double worst = 0;

	for (int32_t p = 0; p < model->w * model->h; p++) {
		for (size_t c = 0; c < 3; c++)
			worst = fmax(worst, fabs(255 * model->pixels[p][c] -
						 image->data[(size_t)p * image->channels + c]));
	}
	return worst;
}
