/*
 * The kernels for which AVX-512 pays: those where one byte or word permute (VBMI) replaces a chain
 * of AVX2 shuffles. The others stay as AVX2 has them.
 */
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

/* 0 to 31, one in each 16-bit lane. */
static inline __m512i lane_numbers(void)
{
	return _mm512_set_epi16(31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15,
				14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
}

struct unpacker {
	__m512i gather[N_CHANNELS], up[N_CHANNELS], mask[N_CHANNELS], repeater[N_CHANNELS];
};

SPECIALISED struct unpacker unpacker_of(const struct word_layout *layout, bool bytes)
{
	const __m512i words = _mm512_mullo_epi16(lane_numbers(), _mm512_set1_epi16(0x0404));
	struct unpacker unpacker;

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

SPECIALISED __m512i sample(const struct unpacker *unpacker, const __m512i words[2], size_t c,
			   bool bytes)
{
	const __m512i lanes = _mm512_permutex2var_epi8(words[0], unpacker->gather[c], words[1]);

	if (bytes)
		return _mm512_srli_epi16(lanes, 1);
	return _mm512_mulhi_epu16(
		_mm512_and_si512(_mm512_sllv_epi16(lanes, unpacker->up[c]), unpacker->mask[c]),
		unpacker->repeater[c]);
}

static inline void load_words(const uint8_t *from, __m512i words[2])
{
	prefetch(from, AHEAD);
	prefetch(from, AHEAD + 64);
	words[0] = load(from);
	words[1] = load(from + 64);
}

SPECIALISED size_t unpack_rgb_as(struct line dst, const uint8_t *from,
				 const struct word_layout *layout, size_t n, bool bytes)
{
	const struct unpacker unpacker = unpacker_of(layout, bytes);
	__m512i words[2];
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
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
	const struct unpacker unpacker = unpacker_of(layout, bytes);
	__m512i words[2];
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		load_words(from + 4 * i, words);

		const __m512i a = mix.blend == BLEND_CONSTANT
					  ? _mm512_set1_epi16(mix.alpha)
					  : sample(&unpacker, words, CH_A, bytes);
		const __m512i minus_a =
			_mm512_sub_epi16(_mm512_srai_epi16(_mm512_add_epi16(a, a), 15), a);

		for (size_t c = 0; c < 3; c++) {
			const __m512i s = sample(&unpacker, words, c, bytes),
				      d = load(dst.c[c] + i);

			if (mix.blend == BLEND_PREMULTIPLIED)
				store(dst.c[c] + i,
				      _mm512_adds_epi16(
					      s, _mm512_add_epi16(
							 d, _mm512_mulhrs_epi16(d, minus_a))));
			else
				store(dst.c[c] + i,
				      _mm512_add_epi16(d,
						       _mm512_mulhrs_epi16(_mm512_sub_epi16(d, s),
									   minus_a)));
		}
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

/* The taps of sixteen outputs come from a window of 64 samples, or for `narrow` of 32. */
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

static inline __m512i to_8_bits(const int16_t *from)
{
	return _mm512_mulhrs_epi16(load(from), _mm512_set1_epi16(255));
}

/* Red and green share a vector, and blue is the second source of the permute. */
#define PIXEL(i) 2 * (i), 2 * (i) + 1, 64 + 2 * (i)
#define EIGHT(i)                                                                                   \
	PIXEL(i), PIXEL((i) + 1), PIXEL((i) + 2), PIXEL((i) + 3), PIXEL((i) + 4), PIXEL((i) + 5),  \
		PIXEL((i) + 6), PIXEL((i) + 7)

static void pack_rgb24(uint8_t *dst, const struct line *src, size_t n)
{
	static const uint8_t places[128] = { EIGHT(0), EIGHT(8), EIGHT(16), EIGHT(24) };
	const __m512i first = load(places), second = load(places + 64);
	const struct line from = *src;
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const __m512i rg = _mm512_or_si512(to_8_bits(from.c[0] + i),
						   _mm512_slli_epi16(to_8_bits(from.c[1] + i), 8));
		const __m512i b = to_8_bits(from.c[2] + i);

		prefetch(dst + 3 * i, AHEAD);
		prefetch(dst + 3 * i, AHEAD + 64);
		store(dst + 3 * i, _mm512_permutex2var_epi8(rg, first, b));
		_mm256_storeu_si256(
			(void *)(dst + 3 * i + 64),
			_mm512_castsi512_si256(_mm512_permutex2var_epi8(rg, second, b)));
	}
	rest_pack_rgb24(dst, src, i, n);
}

void kernels_use_avx512(struct kernels *kernels)
{
	kernels->unpack_rgb = unpack_rgb;
	kernels->blend_words = blend_words;
	kernels->scale_row = scale_row;
	kernels->scale_column = scale_column;
	kernels->pack_rgb24 = pack_rgb24;
}
