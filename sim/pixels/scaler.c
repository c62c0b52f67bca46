#include "sim/pixels/scaler.h"

#include <errno.h>
#include <math.h>

enum {
	WEIGHT_ONE = 4096,
	EDGE = 4, /* The furthest that a filter tap reaches outside the source, in samples. */
};

uint32_t scaler_set(uint64_t factor)
{
	static const uint32_t floors[SCALER_SETS] = { 0x10000, 0xAAAA, 0x8000, 0x5D17, 0 };
	uint32_t set = 0;

	while (factor < floors[set])
		set++;
	return set;
}

struct hw_scale_axis scaler_axis(uint32_t in, uint32_t out)
{
	return (struct hw_scale_axis){
		.in = in,
		.out = out,
		.set = scaler_set(65536ULL * out / in),
		.init = (uint32_t)((16ULL * in / out + 1) / 2),
		.delta = (uint32_t)(65536ULL * in / out),
	};
}

/* Returns whether scaling along this axis would leave every sample unchanged. */
static bool is_identity(const struct hw_scale_axis *axis)
{
	return axis->in == axis->out && axis->set == 0;
}

static double sinc(double x)
{
	return x == 0 ? 1 : sin(M_PI * x) / (M_PI * x);
}

void scaler_weights(uint32_t set, int16_t weights[SCALER_PHASES][SCALER_TAPS])
{
	static const double widths[SCALER_SETS] = { 1, 1.35, 1.85, 2.5, 3.5 };

	for (int32_t phase = 0; phase < SCALER_PHASES; phase++) {
		int16_t *taps = weights[phase];
		double exact[SCALER_TAPS], sum = 0;
		int32_t left_over = WEIGHT_ONE, largest = 0;

		for (int32_t t = 0; t < SCALER_TAPS; t++) {
			const double x = fabs((phase - 16 * (t - 2)) / (16 * widths[set]));

			exact[t] = sinc(x) * sinc(x / 3);
			sum += exact[t];
		}
		for (int32_t t = 0; t < SCALER_TAPS; t++) {
			taps[t] = (int16_t)lround(exact[t] * (double)WEIGHT_ONE / sum);
			left_over -= taps[t];
			/*
			 * The largest filter tap absorbs the rounding error, and at phase 8 two
			 * taps tie for largest. The later tap wins, because it comes first in the
			 * hardware's table.
			 */
			if (taps[t] >= taps[largest])
				largest = t;
		}
		taps[largest] = (int16_t)(taps[largest] + left_over);
	}
}

/* Returns the position of the scaler's output sample n in the source, in 16.16 fixed point. */
static int64_t position(const struct hw_scale_axis *axis, uint32_t n)
{
	return 4096LL * axis->init + (int64_t)n * axis->delta - 32768;
}

static uint32_t phase_of(int64_t pos)
{
	return (pos >> 12) & (SCALER_PHASES - 1);
}

uint32_t scaler_nearest(const struct hw_scale_axis *axis, uint32_t n)
{
	return (uint32_t)clamp((position(axis, n) + 32768) >> 16, 0, (int32_t)axis->in - 1);
}

static size_t filter_bytes(uint32_t width)
{
	return line_stride(width) * (sizeof(int32_t) + SCALER_TAPS * sizeof(int16_t));
}

static struct row_filter build_filter(const struct hw_scale_axis *axis, uint32_t skip,
				      uint32_t width, void *memory)
{
	const size_t stride = line_stride(width);
	int32_t *first = memory;
	int16_t *pairs = (int16_t *)(first + stride);
	int16_t weights[SCALER_PHASES][SCALER_TAPS];

	scaler_weights(axis->set, weights);
	for (size_t i = 0; i < width; i++) {
		const int64_t pos = position(axis, skip + (uint32_t)i);

		first[i] = (int32_t)(pos >> 16) - 2;
		for (size_t t = 0; t < SCALER_TAPS; t++)
			pairs[(t / 2 * stride + i) * 2 + t % 2] = weights[phase_of(pos)][t];
	}
	return (struct row_filter){ first,
				    { pairs, pairs + 2 * stride, pairs + 4 * stride },
				    axis->delta };
}

int scaler_start(struct scaler *scaler, const struct hw_scaler *setting, const struct hw_clip *clip,
		 bool alpha, const struct kernels *kernels, scaler_source *source, void *context)
{
	const uint32_t in = setting->h.in, out = setting->h.out - clip->left - clip->right;
	uint8_t *memory = scratch_reserve(&scaler->scratch, filter_bytes(out) + line_bytes(in) +
								    SCALER_TAPS * line_bytes(out));

	if (!memory)
		return -ENOMEM;

	*scaler = (struct scaler){
		.kernels = kernels,
		.h = setting->h,
		.v = setting->v,
		.width = out,
		.source = source,
		.context = context,
		.filter = build_filter(&setting->h, clip->left, out, memory),
		.input = line_over(memory + filter_bytes(out), in, alpha),
		.scratch = scaler->scratch,
	};
	scaler_weights(setting->v.set, scaler->v_weights);
	memory += filter_bytes(out) + line_bytes(in);
	for (size_t slot = 0; slot < SCALER_TAPS; slot++) {
		scaler->rows[slot] = line_over(memory + slot * line_bytes(out), out, alpha);
		scaler->row_in_slot[slot] = -1;
	}
	return 0;
}

void scaler_finish(struct scaler *scaler)
{
	scratch_finish(&scaler->scratch);
}

static void scale_horizontally(struct scaler *scaler, uint32_t y, const struct line *dst)
{
	if (is_identity(&scaler->h) && scaler->width == scaler->h.out) {
		scaler->source(scaler->context, y, dst);
		return;
	}

	scaler->source(scaler->context, y, &scaler->input);
	for (uint32_t c = 0; c < line_channels(dst); c++) {
		int16_t *first = scaler->input.c[c], *last = first + scaler->h.in - 1;

		for (ptrdiff_t i = 1; i <= EDGE; i++) {
			first[-i] = *first;
			last[i] = *last;
		}
	}
	scaler->kernels->scale_row(dst, &scaler->input, &scaler->filter, scaler->width);
}

void scaler_read(struct scaler *scaler, uint32_t y, const struct line *dst)
{
	if (is_identity(&scaler->v)) {
		scale_horizontally(scaler, y, dst);
		return;
	}

	const int64_t pos = position(&scaler->v, y);
	const int16_t *rows[N_CHANNELS][SCALER_TAPS];

	for (int32_t t = 0; t < SCALER_TAPS; t++) {
		const int32_t row = clamp((pos >> 16) - 2 + t, 0, (int32_t)scaler->v.in - 1);
		const int32_t slot = row % SCALER_TAPS;

		if (scaler->row_in_slot[slot] != row)
			scale_horizontally(scaler, row, &scaler->rows[slot]);
		scaler->row_in_slot[slot] = row;
		for (uint32_t c = 0; c < N_CHANNELS; c++)
			rows[c][t] = scaler->rows[slot].c[c];
	}
	for (uint32_t c = 0; c < line_channels(dst); c++)
		scaler->kernels->scale_column(dst->c[c], rows[c], scaler->v_weights[phase_of(pos)],
					      scaler->width);
}
