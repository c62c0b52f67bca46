/* Inline helpers that the AVX-512 pixel kernels share. */
#ifndef SIM_KERNELS_AVX512_H
#define SIM_KERNELS_AVX512_H

#include <immintrin.h>

#include "sim/kernels/vector.h"

enum {
	LANES = 32
};

static inline __m512i load(const void *from)
{
	return _mm512_loadu_si512(from);
}

static inline void store(void *to, __m512i value)
{
	_mm512_storeu_si512(to, value);
}

/* Returns a vector whose 16-bit lanes hold the numbers 0 to 31. */
static inline __m512i lane_numbers(void)
{
	return _mm512_set_epi16(31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15,
				14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
}

struct avx512_unpacker {
	__m512i gather[N_CHANNELS], up[N_CHANNELS], mask[N_CHANNELS], repeater[N_CHANNELS];
};

SPECIALISED struct avx512_unpacker unpacker_of(const struct word_layout *layout, bool bytes)
{
	const __m512i words = _mm512_mullo_epi16(lane_numbers(), _mm512_set1_epi16(0x0404));
	struct avx512_unpacker unpacker;

	for (size_t c = 0; c < N_CHANNELS; c++) {
		const struct field_recipe recipe = field_recipe(layout, c, bytes);

		unpacker.gather[c] = _mm512_add_epi16(
			words,
			_mm512_set1_epi16((int16_t)(recipe.high_byte << 8 | recipe.low_byte)));
		unpacker.up[c] = _mm512_set1_epi16((int16_t)recipe.up);
		unpacker.mask[c] = _mm512_set1_epi16((int16_t)recipe.mask);
		unpacker.repeater[c] = _mm512_set1_epi16((int16_t)recipe.repeater);
	}
	return unpacker;
}

SPECIALISED __m512i sample(const struct avx512_unpacker *unpacker, const __m512i words[2], size_t c,
			   bool bytes)
{
	const __m512i lanes = _mm512_permutex2var_epi8(words[0], unpacker->gather[c], words[1]);

	if (bytes)
		return _mm512_srli_epi16(lanes, 1);
	return _mm512_mulhi_epu16(
		_mm512_and_si512(_mm512_sllv_epi16(lanes, unpacker->up[c]), unpacker->mask[c]),
		unpacker->repeater[c]);
}

static inline void prefetch_words(const uint8_t *from)
{
	prefetch(from, PREFETCH_DISTANCE);
	prefetch(from, PREFETCH_DISTANCE + 64);
}

static inline void load_words(const uint8_t *from, __m512i words[2])
{
	words[0] = load(from);
	words[1] = load(from + 64);
}

static inline __m512i minus_alpha(__m512i alpha)
{
	return _mm512_sub_epi16(_mm512_srai_epi16(_mm512_add_epi16(alpha, alpha), 15), alpha);
}

SPECIALISED __m512i blended(__m512i d, __m512i s, __m512i minus_a, enum hw_blend blend)
{
	if (blend == BLEND_PREMULTIPLIED)
		return _mm512_adds_epi16(s, _mm512_add_epi16(d, _mm512_mulhrs_epi16(d, minus_a)));
	return _mm512_add_epi16(d, _mm512_mulhrs_epi16(_mm512_sub_epi16(d, s), minus_a));
}

/* Blends 32 pixel words over the R, G and B vectors in `rgb`. */
SPECIALISED void blend_over(__m512i rgb[3], const uint8_t *from,
			    const struct avx512_unpacker *unpacker, struct mix mix, bool bytes)
{
	__m512i words[2];

	load_words(from, words);

	const __m512i minus_a =
		minus_alpha(mix.blend == BLEND_CONSTANT ? _mm512_set1_epi16(mix.alpha)
							: sample(unpacker, words, CH_A, bytes));

	for (size_t c = 0; c < 3; c++)
		rgb[c] = blended(rgb[c], sample(unpacker, words, c, bytes), minus_a, mix.blend);
}

static inline __m512i times(__m512i value, int16_t factor)
{
	return _mm512_mulhrs_epi16(value, _mm512_set1_epi16(factor));
}

static inline __m512i to_full_scale(__m512i luma, __m512i chroma)
{
	const __m512i sum = _mm512_adds_epi16(luma, chroma);

	return _mm512_max_epi16(_mm512_adds_epi16(sum, sum), _mm512_setzero_si512());
}

static inline void nv12_to_rgb(__m512i rgb[3], const uint8_t *luma, const uint8_t *chroma,
			       const struct yuv_matrix *m)
{
	/*
	 * Permute the chroma so that the high byte of each lane is its pixel's Cb (in u) or Cr (in
	 * v).
	 */
	const __mmask64 high = 0xaaaaaaaaaaaaaaaa;
	const __m512i cb = _mm512_slli_epi16(_mm512_srli_epi16(lane_numbers(), 1), 9);
	const __m512i cr = _mm512_add_epi16(cb, _mm512_set1_epi16(0x100));
	const __m512i pairs = _mm512_castsi256_si512(_mm256_xor_si256(
		_mm256_loadu_si256((const void *)chroma), _mm256_set1_epi8(INT8_MIN)));
	const __m512i u = _mm512_maskz_permutexvar_epi8(high, cb, pairs);
	const __m512i v = _mm512_maskz_permutexvar_epi8(high, cr, pairs);
	const __m512i y =
		_mm512_slli_epi16(_mm512_cvtepu8_epi16(_mm256_loadu_si256((const void *)luma)), 7);
	const __m512i grey = times(_mm512_sub_epi16(y, _mm512_set1_epi16(m->luma_offset)), m->y);

	prefetch_input(luma);
	prefetch_input(chroma);
	rgb[CH_R] = to_full_scale(grey, times(v, m->r_cr));
	rgb[CH_G] = to_full_scale(grey, _mm512_add_epi16(times(u, m->g_cb), times(v, m->g_cr)));
	rgb[CH_B] = to_full_scale(grey, times(u, m->b_cb));
}

#endif
