#include "sim/pixels/color.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

static double decode(double value, double gamma)
{
	if (gamma != HW_GAMMA_SRGB)
		return pow(value, gamma);
	return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

double color_encode(double value, double gamma)
{
	if (gamma != HW_GAMMA_SRGB)
		return pow(value, 1 / gamma);
	return value <= 0.0031308 ? value * 12.92 : 1.055 * pow(value, 1 / 2.4) - 0.055;
}

static int16_t *make_table(double (*curve)(double, double), double gamma)
{
	int16_t *table = malloc((PIXEL_ONE + 1) * sizeof(*table));

	if (!table)
		return NULL;
	for (int32_t i = 0; i <= PIXEL_ONE; i++)
		table[i] = (int16_t)lround((double)PIXEL_ONE *
					   curve((double)i / (double)PIXEL_ONE, gamma));
	return table;
}

/*
 * Expands the hardware's gamma segments into a full lookup table. A slope that has wrapped around
 * can run past full scale, where the output is assumed to saturate.
 */
static int16_t *expand_segments(const struct hw_gamma_segment segments[GAMMA_SEGMENTS])
{
	int16_t *table = malloc((PIXEL_ONE + 1) * sizeof(*table));
	uint32_t segment = 0, start = 0;

	if (!table)
		return NULL;
	for (int32_t i = 0; i <= PIXEL_ONE; i++) {
		const uint32_t input = pixel_narrow((int16_t)i, GAMMA_BITS);

		if (input >= start + gamma_segment_length(segment))
			start += gamma_segment_length(segment++);

		const uint32_t output =
			segments[segment].base + segments[segment].slope * (input - start) / 256;

		table[i] = pixel_widen(MIN(output, (1U << GAMMA_BITS) - 1), GAMMA_BITS);
	}
	return table;
}

static bool same_gamma(const struct hw_color *a, const struct hw_color *b)
{
	return a->gamma == b->gamma && a->has_table == b->has_table &&
	       (!a->has_table || memcmp(a->table, b->table, sizeof(a->table)) == 0);
}

int color_tables_prepare(struct color_tables *tables, const struct hw_state *state)
{
	const struct hw_color *color = &state->color;

	for (uint32_t i = 0; i < state->n_layers; i++) {
		const enum hw_curve curve = state->layers[i].curve;

		if (curve == CURVE_NONE || tables->to_linear[curve])
			continue;
		tables->to_linear[curve] =
			make_table(decode, curve == CURVE_SRGB ? HW_GAMMA_SRGB : 2.2);
		if (!tables->to_linear[curve])
			return -ENOMEM;
	}
	if (!color_has_gamma(color) || (tables->encode && same_gamma(&tables->encoded, color)))
		return 0;

	free(tables->encode);
	if (color->has_table)
		tables->encode = expand_segments(color->table);
	else
		tables->encode = make_table(color_encode, color->gamma);
	tables->encoded = *color;
	return tables->encode ? 0 : -ENOMEM;
}

void color_tables_finish(struct color_tables *tables)
{
	for (size_t curve = 0; curve < N_CURVES; curve++)
		free(tables->to_linear[curve]);
	free(tables->encode);
}

void color_map(const struct line *line, const int16_t *table, size_t n)
{
	for (size_t c = 0; c < 3; c++) {
		for (size_t i = 0; i < n; i++)
			line->c[c][i] = table[line->c[c][i]];
	}
}

static void apply_matrix(const struct line *line, const int16_t ctm[9], size_t n)
{
	for (size_t i = 0; i < n; i++) {
		const int64_t r = line->c[CH_R][i], g = line->c[CH_G][i], b = line->c[CH_B][i];

		for (size_t c = 0; c < 3; c++) {
			const int64_t sum =
				ctm[3 * c] * r + ctm[3 * c + 1] * g + ctm[3 * c + 2] * b;

			line->c[c][i] = (int16_t)clamp((sum + 2048) >> 12, 0, PIXEL_ONE);
		}
	}
}

void color_output(const struct line *line, const struct hw_color *color,
		  const struct color_tables *tables, size_t n)
{
	if (color->has_ctm)
		apply_matrix(line, color->ctm, n);
	if (color_has_gamma(color))
		color_map(line, tables->encode, n);
}
