/*
 * The kernels in plain C. They define the pipeline's arithmetic, and therefore every frame's CRC.
 */
#include "sim/kernels/kernels.h"

enum {
	CHUNK = 256 /* The number of pixels that a multi-pass kernel processes at a time. */
};

static void widen(uint32_t *words, const uint8_t *src, uint32_t bytes, size_t n)
{
	for (size_t i = 0; i < n; i++, src += bytes)
		words[i] = load16(src) | (bytes == 3 ? (uint32_t)src[2] << 16 : 0);
}

static void reverse(uint32_t *words, const uint8_t *src, size_t n)
{
	for (size_t i = 0; i < n; i++)
		words[i] = load32(src + 4 * (n - 1 - i));
}

static void transpose(uint32_t *dst, size_t dst_stride, const uint8_t *src, ptrdiff_t src_pitch,
		      size_t w, size_t h)
{
	for (size_t y = 0; y < h; y++) {
		for (size_t x = 0; x < w; x++)
			dst[x * dst_stride + y] = load32(src + (ptrdiff_t)y * src_pitch + 4 * x);
	}
}

static void unpack_rgb(const struct line *dst, const uint8_t *words,
		       const struct word_layout *layout, size_t n)
{
	for (uint32_t c = 0; c < line_channels(dst); c++) {
		const uint32_t shift = layout->shift[c], bits = layout->bits[c];
		const uint32_t repeater = pixel_repeater(bits);
		int16_t *to = dst->c[c];

		/*
		 * The loop widens samples to 15 bits as pixel_widen() does, but computes the
		 * multiplier only once.
		 */
		for (size_t i = 0; i < n; i++) {
			const uint16_t top =
				(uint16_t)(load32(words + 4 * i) >> shift << (16 - bits));

			to[i] = (int16_t)((top * repeater) >> 16);
		}
	}
}

/*
 * Converts one pixel of 10-bit YUV to RGB. Luma is shifted up by 5 bits and chroma by 6 to fill
 * their lanes. The products are summed with 16384 as full scale, which leaves room for overshoot.
 */
static inline void yuv_to_rgb(const struct line *dst, size_t i, uint32_t y, uint32_t cb,
			      uint32_t cr, const struct yuv_matrix *m)
{
	const int32_t luma = pixel_mul((int16_t)((int32_t)y * 32 - m->luma_offset), m->y);
	const int16_t u = (int16_t)(((int32_t)cb - 512) * 64);
	const int16_t v = (int16_t)(((int32_t)cr - 512) * 64);
	const int32_t rgb[3] = {
		luma + pixel_mul(v, m->r_cr),
		luma + pixel_mul(u, m->g_cb) + pixel_mul(v, m->g_cr),
		luma + pixel_mul(u, m->b_cb),
	};

	for (size_t c = 0; c < 3; c++)
		dst->c[c][i] = (int16_t)clamp(2 * rgb[c], 0, PIXEL_ONE);
}

static void unpack_yuv(const struct line *dst, const uint8_t *words,
		       const struct word_layout *layout, const struct yuv_matrix *matrix, size_t n)
{
	const uint32_t up = 10 - layout->bits[CH_Y];

	for (size_t i = 0; i < n; i++) {
		const uint32_t word = load32(words + 4 * i);

		yuv_to_rgb(dst, i, word_field(word, layout, CH_Y) << up,
			   word_field(word, layout, CH_CB) << up,
			   word_field(word, layout, CH_CR) << up, matrix);
	}
}

static void unpack_nv12(const struct line *dst, const uint8_t *luma, const uint8_t *chroma,
			const struct yuv_matrix *matrix, size_t n)
{
	for (size_t i = 0; i < n; i++)
		yuv_to_rgb(dst, i, luma[i] * 4U, chroma[i & ~1U] * 4U, chroma[i | 1] * 4U, matrix);
}

/* Rounds and clamps a scaler's weighted sum, in which the weights add up to 4096. */
static inline int16_t round_taps(int32_t sum)
{
	return (int16_t)clamp((sum + 2048) >> 12, 0, PIXEL_ONE);
}

static void scale_row(const struct line *dst, const struct line *src,
		      const struct row_filter *filter, size_t n)
{
	for (uint32_t c = 0; c < line_channels(dst); c++) {
		for (size_t i = 0; i < n; i++) {
			const int16_t *taps = src->c[c] + filter->first[i];
			int32_t sum = 0;

			for (size_t t = 0; t < SCALER_TAPS; t++)
				sum += taps[t] * filter->pairs[t / 2][2 * i + t % 2];
			dst->c[c][i] = round_taps(sum);
		}
	}
}

static void scale_column(int16_t *dst, const int16_t *const rows[SCALER_TAPS],
			 const int16_t weights[SCALER_TAPS], size_t n)
{
	for (size_t i = 0; i < n; i++) {
		int32_t sum = 0;

		for (size_t t = 0; t < SCALER_TAPS; t++)
			sum += rows[t][i] * weights[t];
		dst[i] = round_taps(sum);
	}
}

static void blend(const struct line *dst, const struct line *src, struct mix mix, size_t n)
{
	for (uint32_t c = 0; c < 3; c++) {
		const int16_t *above = src->c[c], *alpha = src->c[CH_A];
		int16_t *below = dst->c[c];

		for (size_t i = 0; i < n; i++) {
			const int16_t s = above[i], d = below[i];
			const int16_t minus_a = pixel_minus_alpha(
				mix.blend == BLEND_CONSTANT ? mix.alpha : alpha[i]);

			if (mix.blend == BLEND_PREMULTIPLIED)
				below[i] = (int16_t)MIN(s + d + pixel_mul(d, minus_a), PIXEL_ONE);
			else
				below[i] = (int16_t)(d + pixel_mul((int16_t)(d - s), minus_a));
		}
	}
}

static void blend_words(const struct line *dst, const uint8_t *words,
			const struct word_layout *layout, struct mix mix, size_t n)
{
	int16_t samples[N_CHANNELS][CHUNK];
	const struct line src = { { samples[0], samples[1], samples[2],
				    mix.blend == BLEND_CONSTANT ? NULL : samples[3] } };

	for (size_t x = 0; x < n; x += CHUNK) {
		const struct line to = line_from(dst, (ptrdiff_t)x);

		unpack_rgb(&src, words + 4 * x, layout, MIN(n - x, CHUNK));
		blend(&to, &src, mix, MIN(n - x, CHUNK));
	}
}

static void pack_rgb24(uint8_t *dst, const struct line *src, size_t n)
{
	const struct line from = *src;

	for (size_t i = 0; i < n; i++) {
		for (size_t c = 0; c < 3; c++)
			dst[3 * i + c] = (uint8_t)pixel_narrow(from.c[c][i], 8);
	}
}

static void stack_rgb24(uint8_t *dst, const struct stacked *layers, size_t n_layers, size_t n)
{
	for (size_t x = 0; x < n; x += CHUNK) {
		int16_t samples[3][CHUNK] = { 0 };
		const struct line line = { { samples[0], samples[1], samples[2], NULL } };
		const size_t count = MIN(n - x, CHUNK);

		for (size_t k = 0; k < n_layers; k++)
			blend_words(&line, layers[k].words + 4 * x, layers[k].layout, layers[k].mix,
				    count);
		pack_rgb24(dst + 3 * x, &line, count);
	}
}

static void nv12_rgb24(uint8_t *dst, const uint8_t *luma, const uint8_t *chroma,
		       const struct yuv_matrix *matrix, size_t n)
{
	int16_t samples[3][CHUNK];
	const struct line line = { { samples[0], samples[1], samples[2], NULL } };

	for (size_t x = 0; x < n; x += CHUNK) {
		unpack_nv12(&line, luma + x, chroma + x, matrix, MIN(n - x, CHUNK));
		pack_rgb24(dst + 3 * x, &line, MIN(n - x, CHUNK));
	}
}

static void pack_words(uint8_t *words, const struct line *src, const struct word_layout *layout,
		       size_t n)
{
	const uint32_t filler = pack_filler(src, layout), channels = line_channels(src);

	for (size_t i = 0; i < n; i++) {
		uint32_t word = filler;

		for (uint32_t c = 0; c < channels; c++)
			word |= pixel_narrow(src->c[c][i], layout->bits[c]) << layout->shift[c];
		store32(words + 4 * i, word);
	}
}

static size_t ramp_cycles(int64_t *cycles, const int64_t *positions, const struct ramp *ramp,
			  size_t n)
{
	const struct ramp r = *ramp;
	size_t i = 0;

	for (; i < n && positions[i] <= r.limit; i++)
		cycles[i] = (int64_t)(r.start + (double)(positions[i] - r.from) * r.slope);
	return i;
}

static size_t least_spare(double *least, const int64_t *positions, const int64_t *cycles,
			  const struct segment *segment, double until, size_t n)
{
	double lowest = *least;
	size_t i = 0;

	for (; i < n && (double)cycles[i] < until; i++) {
		const double spare =
			(double)positions[i] - segment_bytes_at(segment, (double)cycles[i]);

		lowest = MIN(lowest, spare);
	}
	*least = lowest;
	return i;
}

const struct kernels plain_kernels = {
	.widen = widen,
	.reverse = reverse,
	.transpose = transpose,
	.unpack_rgb = unpack_rgb,
	.unpack_yuv = unpack_yuv,
	.unpack_nv12 = unpack_nv12,
	.scale_row = scale_row,
	.scale_column = scale_column,
	.blend = blend,
	.blend_words = blend_words,
	.pack_rgb24 = pack_rgb24,
	.stack_rgb24 = stack_rgb24,
	.nv12_rgb24 = nv12_rgb24,
	.pack_words = pack_words,
	.ramp_cycles = ramp_cycles,
	.least_spare = least_spare,
};
