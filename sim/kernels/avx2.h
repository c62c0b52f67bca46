/* Inline helpers that the AVX2 pixel kernels share. */
#ifndef SIM_KERNELS_AVX2_H
#define SIM_KERNELS_AVX2_H

#include <immintrin.h>

#include "sim/kernels/vector.h"

enum {
	LANES = 16
};

static inline __m256i load(const void *from)
{
	return _mm256_loadu_si256(from);
}

static inline __m256i load_halves(const void *low, const void *high)
{
	return _mm256_loadu2_m128i(high, low);
}

static inline void store(void *to, __m256i value)
{
	_mm256_storeu_si256(to, value);
}

struct avx2_unpacker {
	__m256i gather[2]; /* Byte shuffles that each gather two channels of four pixels. */
	__m256i up[N_CHANNELS], mask[N_CHANNELS], repeater[N_CHANNELS];
};

SPECIALISED struct avx2_unpacker unpacker_of(const struct word_layout *layout, bool bytes)
{
	struct avx2_unpacker unpacker;
	int64_t gather[N_CHANNELS];

	for (size_t c = 0; c < N_CHANNELS; c++) {
		const struct field_recipe recipe = field_recipe(layout, c, bytes);

		gather[c] = (recipe.high_byte << 8 | recipe.low_byte) * 0x0001000100010001LL +
			    0x0c0c080804040000LL;
		unpacker.up[c] = _mm256_set1_epi16((int16_t)(1 << recipe.up));
		unpacker.mask[c] = _mm256_set1_epi16((int16_t)recipe.mask);
		unpacker.repeater[c] = _mm256_set1_epi16((int16_t)recipe.repeater);
	}
	unpacker.gather[0] = _mm256_setr_epi64x(gather[0], gather[1], gather[0], gather[1]);
	unpacker.gather[1] = _mm256_setr_epi64x(gather[2], gather[3], gather[2], gather[3]);
	return unpacker;
}

/*
 * Extracts one channel of sixteen pixel words into the top bits of 16-bit lanes. The compiler
 * shares the loads between channels.
 */
SPECIALISED __m256i field(const struct avx2_unpacker *unpacker, const __m256i words[2], size_t c,
			  bool bytes)
{
	const __m256i a = _mm256_shuffle_epi8(words[0], unpacker->gather[c / 2]);
	const __m256i b = _mm256_shuffle_epi8(words[1], unpacker->gather[c / 2]);
	const __m256i lanes = c % 2 ? _mm256_unpackhi_epi64(a, b) : _mm256_unpacklo_epi64(a, b);

	return bytes ? lanes
		     : _mm256_and_si256(_mm256_mullo_epi16(lanes, unpacker->up[c]),
					unpacker->mask[c]);
}

SPECIALISED __m256i sample(const struct avx2_unpacker *unpacker, const __m256i words[2], size_t c,
			   bool bytes)
{
	const __m256i top = field(unpacker, words, c, bytes);

	return bytes ? _mm256_srli_epi16(top, 1) : _mm256_mulhi_epu16(top, unpacker->repeater[c]);
}

/*
 * Loads sixteen pixel words, arranged so that interleaving the two vectors within their 128-bit
 * halves puts the pixels in order.
 */
static inline void load_words(const uint8_t *from, __m256i words[2])
{
	words[0] = load_halves(from, from + 32);
	words[1] = load_halves(from + 16, from + 48);
}

static inline __m256i minus_alpha(__m256i alpha)
{
	return _mm256_sub_epi16(_mm256_cmpgt_epi16(alpha, _mm256_set1_epi16(16383)), alpha);
}

SPECIALISED __m256i blended(__m256i d, __m256i s, __m256i minus_a, enum hw_blend blend)
{
	if (blend == BLEND_PREMULTIPLIED)
		return _mm256_adds_epi16(s, _mm256_add_epi16(d, _mm256_mulhrs_epi16(d, minus_a)));
	return _mm256_add_epi16(d, _mm256_mulhrs_epi16(_mm256_sub_epi16(d, s), minus_a));
}

/* Blends sixteen pixel words over the R, G and B vectors in `rgb`. */
SPECIALISED void blend_over(__m256i rgb[3], const uint8_t *from,
			    const struct avx2_unpacker *unpacker, struct mix mix, bool bytes)
{
	__m256i words[2];

	load_words(from, words);

	const __m256i minus_a =
		minus_alpha(mix.blend == BLEND_CONSTANT ? _mm256_set1_epi16(mix.alpha)
							: sample(unpacker, words, CH_A, bytes));

	rgb[0] = blended(rgb[0], sample(unpacker, words, 0, bytes), minus_a, mix.blend);
	rgb[1] = blended(rgb[1], sample(unpacker, words, 1, bytes), minus_a, mix.blend);
	rgb[2] = blended(rgb[2], sample(unpacker, words, 2, bytes), minus_a, mix.blend);
}

static inline __m256i times(__m256i value, int16_t factor)
{
	return _mm256_mulhrs_epi16(value, _mm256_set1_epi16(factor));
}

#endif
