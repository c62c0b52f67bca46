/*
 * The pixel kernels that gain from AVX-512, because one byte or word permute (VBMI) replaces a
 * chain of AVX2 shuffles. The other kernels keep their AVX2 versions.
 */
#include "sim/kernels/avx512.h"

SPECIALISED size_t unpack_rgb_as(struct line dst, const uint8_t *from,
				 const struct word_layout *layout, size_t n, bool bytes)
{
	const struct avx512_unpacker unpacker = unpacker_of(layout, bytes);
	__m512i words[2];
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		prefetch_words(from + 4 * i);
		load_words(from + 4 * i, words);
		for (size_t c = 0; c < 3; c++)
			store(dst.c[c] + i, sample(&unpacker, words, c, bytes));
		if (dst.c[CH_A])
			store(dst.c[CH_A] + i, sample(&unpacker, words, CH_A, bytes));
	}
	return i;
}

static void unpack_rgb(const struct line *dst, const uint8_t *words,
		       const struct word_layout *layout, size_t n)
{
	const size_t i = layout_is_bytes(layout) ? unpack_rgb_as(*dst, words, layout, n, true)
						 : unpack_rgb_as(*dst, words, layout, n, false);

	rest_unpack_rgb(dst, words, layout, i, n);
}

SPECIALISED size_t blend_words_as(struct line dst, const uint8_t *from,
				  const struct word_layout *layout, struct mix mix, size_t n,
				  bool bytes)
{
	const struct avx512_unpacker unpacker = unpacker_of(layout, bytes);
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		__m512i rgb[3] = { load(dst.c[0] + i), load(dst.c[1] + i), load(dst.c[2] + i) };

		prefetch_words(from + 4 * i);
		blend_over(rgb, from + 4 * i, &unpacker, mix, bytes);
		for (size_t c = 0; c < 3; c++)
			store(dst.c[c] + i, rgb[c]);
	}
	return i;
}

static void blend_words(const struct line *dst, const uint8_t *words,
			const struct word_layout *layout, struct mix mix, size_t n)
{
	const size_t i = layout_is_bytes(layout)
				 ? blend_words_as(*dst, words, layout, mix, n, true)
				 : blend_words_as(*dst, words, layout, mix, n, false);

	rest_blend_words(dst, words, layout, mix, i, n);
}

/*
 * Computes sixteen scaled samples at a time. Their filter taps must lie within a window of 64
 * source samples, or of 32 if `narrow` is set.
 */
SPECIALISED size_t scale_row_as(struct line dst, struct line src, struct row_filter filter,
				size_t n, bool narrow)
{
	const size_t channels = line_channels(&dst);
	size_t i = 0;

	for (; i + 16 <= n; i += 16) {
		const __m512i offset = _mm512_sub_epi32(load(filter.first + i),
							_mm512_set1_epi32(filter.first[i]));
		const __m512i twice = _mm512_or_si512(offset, _mm512_slli_epi32(offset, 16));
		__m512i picks[3], weights[3];

		for (int32_t k = 0; k < 3; k++) {
			picks[k] = _mm512_add_epi16(twice,
						    _mm512_set1_epi32(0x00010000 + k * 0x00020002));
			weights[k] = load(filter.pairs[k] + 2 * i);
		}
		for (size_t c = 0; c < channels; c++) {
			const int16_t *window = src.c[c] + filter.first[i];
			__m512i sum = _mm512_set1_epi32(2048);

			for (size_t k = 0; k < 3; k++)
				sum = _mm512_dpwssd_epi32(
					sum,
					narrow ? _mm512_permutexvar_epi16(picks[k], load(window))
					       : _mm512_permutex2var_epi16(load(window), picks[k],
									   load(window + 32)),
					weights[k]);
			_mm256_storeu_si256(
				(void *)(dst.c[c] + i),
				_mm256_max_epi16(_mm512_cvtsepi32_epi16(_mm512_srai_epi32(sum, 12)),
						 _mm256_setzero_si256()));
		}
	}
	return i;
}

static void scale_row(const struct line *dst, const struct line *src,
		      const struct row_filter *filter, size_t n)
{
	const uint64_t window = div_up(15ULL * filter->delta, 65536) + SCALER_TAPS;
	struct kernels avx2;

	if (window <= 64) {
		rest_scale_row(dst, src, filter,
			       window <= 32 ? scale_row_as(*dst, *src, *filter, n, true)
					    : scale_row_as(*dst, *src, *filter, n, false),
			       n);
		return;
	}
	kernels_use_avx2(&avx2);
	avx2.scale_row(dst, src, filter, n);
}

static void scale_column(int16_t *dst, const int16_t *const rows[SCALER_TAPS],
			 const int16_t weights[SCALER_TAPS], size_t n)
{
	const int16_t *from[SCALER_TAPS];
	__m512i pairs[3];
	size_t i = 0;

	memcpy(from, rows, sizeof(from));
	for (size_t k = 0; k < 3; k++)
		pairs[k] = _mm512_set1_epi32((int32_t)load32((const uint8_t *)(weights + 2 * k)));
	for (; i + LANES <= n; i += LANES) {
		__m512i low = _mm512_set1_epi32(2048), high = low;

		for (size_t k = 0; k < 3; k++) {
			const __m512i a = load(from[2 * k] + i), b = load(from[2 * k + 1] + i);

			low = _mm512_dpwssd_epi32(low, _mm512_unpacklo_epi16(a, b), pairs[k]);
			high = _mm512_dpwssd_epi32(high, _mm512_unpackhi_epi16(a, b), pairs[k]);
		}
		store(dst + i, _mm512_max_epi16(_mm512_packs_epi32(_mm512_srai_epi32(low, 12),
								   _mm512_srai_epi32(high, 12)),
						_mm512_setzero_si512()));
	}
	rest_scale_column(dst, rows, weights, i, n);
}

static void unpack_nv12(const struct line *dst, const uint8_t *luma, const uint8_t *chroma,
			const struct yuv_matrix *matrix, size_t n)
{
	const struct yuv_matrix m = *matrix;
	const struct line to = *dst;
	__m512i rgb[3];
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		nv12_to_rgb(rgb, luma + i, chroma + i, &m);
		for (size_t c = 0; c < 3; c++)
			store(to.c[c] + i, rgb[c]);
	}
	rest_unpack_nv12(dst, luma, chroma, matrix, i, n);
}

void kernels_use_avx512(struct kernels *kernels)
{
	kernels->unpack_rgb = unpack_rgb;
	kernels->blend_words = blend_words;
	kernels->scale_row = scale_row;
	kernels->scale_column = scale_column;
	kernels->unpack_nv12 = unpack_nv12;
}
