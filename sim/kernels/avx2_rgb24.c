/* The AVX2 kernels that write the frame as 8-bit R, G, B. */
#include "sim/kernels/avx2.h"

/*
 * Narrows two vectors of samples to bytes, taking eight from each in turn. Negative samples give 0.
 */
static inline __m256i to_bytes(__m256i a, __m256i b)
{
	return _mm256_packus_epi16(times(a, 255), times(b, 255));
}

/*
 * Shuffles each byte of a colour channel to the position that it has in one of the three vectors of
 * interleaved R, G, B output.
 */
static inline __m256i in_place(__m256i bytes, __m128i order, __m128i places)
{
	return _mm256_shuffle_epi8(bytes,
				   _mm256_broadcastsi128_si256(_mm_shuffle_epi8(order, places)));
}

/*
 * Interleaves and stores 32 pixels. Each half of a channel's vector has sixteen pixels, and `order`
 * gives the byte index of each pixel in its half.
 */
static inline void store_bytes(uint8_t *dst, const __m256i rgb[3], __m128i order)
{
	const __m256i second = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0));
	const __m256i third = _mm256_slli_si256(second, 1);
	const __m256i r = in_place(
		rgb[0], order, _mm_setr_epi8(0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15, 10, 5));
	const __m256i g = in_place(
		rgb[1], order, _mm_setr_epi8(5, 0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15, 10));
	const __m256i b = in_place(
		rgb[2], order, _mm_setr_epi8(10, 5, 0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15));
	const __m256i p0 = _mm256_blendv_epi8(_mm256_blendv_epi8(r, g, second), b, third);
	const __m256i p1 = _mm256_blendv_epi8(_mm256_blendv_epi8(g, b, second), r, third);
	const __m256i p2 = _mm256_blendv_epi8(_mm256_blendv_epi8(b, r, second), g, third);

	prefetch_output(dst);
	prefetch_output(dst + 64);
	store(dst, _mm256_permute2x128_si256(p0, p1, 0x20));
	store(dst + 32, _mm256_blend_epi32(p2, p0, 0xf0));
	store(dst + 64, _mm256_permute2x128_si256(p1, p2, 0x31));
}

/* Stores 32 pixels as 8-bit R, G, B: the sixteen in `left`, then the sixteen in `right`. */
static inline void store_rgb24(uint8_t *dst, const __m256i left[3], const __m256i right[3])
{
	__m256i rgb[3];

	for (size_t c = 0; c < 3; c++)
		rgb[c] = _mm256_permute4x64_epi64(to_bytes(left[c], right[c]), 0xd8);
	store_bytes(dst, rgb, _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
}

static void pack_rgb24(uint8_t *dst, const struct line *src, size_t n)
{
	const struct line from = *src;
	size_t i = 0;

	for (; i + 32 <= n; i += 32) {
		__m256i left[3], right[3];

		for (size_t c = 0; c < 3; c++) {
			left[c] = load(from.c[c] + i);
			right[c] = load(from.c[c] + i + LANES);
		}
		store_rgb24(dst + 3 * i, left, right);
	}
	rest_pack_rgb24(dst, src, i, n);
}

static void stack_rgb24(uint8_t *dst, const struct stacked *layers, size_t n_layers, size_t n)
{
	struct avx2_unpacker unpackers[MAX_LAYERS];

	if (n < 32) {
		plain_kernels.stack_rgb24(dst, layers, n_layers, n);
		return;
	}
	for (size_t k = 0; k < n_layers; k++)
		unpackers[k] = unpacker_of(layers[k].layout, true);
	for (size_t x = 0; x < n; x += 32) {
		/*
		 * The last 32 pixels overlap the previous iteration's, so that none are left over.
		 */
		const size_t i = MIN(x, n - 32);
		__m256i left[3] = { 0 }, right[3] = { 0 };

		for (size_t k = 0; k < n_layers; k++) {
			const uint8_t *words = layers[k].words + 4 * i;

			prefetch_input(words);
			prefetch_input(words + 64);
			blend_over(left, words, &unpackers[k], layers[k].mix, true);
			blend_over(right, words + 64, &unpackers[k], layers[k].mix, true);
		}
		store_rgb24(dst + 3 * i, left, right);
	}
}

static inline __m256i sum_to_bytes(__m256i even, __m256i odd, __m256i chroma)
{
	const __m256i a = _mm256_adds_epi16(even, chroma), b = _mm256_adds_epi16(odd, chroma);

	return to_bytes(_mm256_adds_epi16(a, a), _mm256_adds_epi16(b, b));
}

/* Even and odd NV12 pixels go in separate vectors, so that they share the chroma arithmetic. */
static void nv12_rgb24(uint8_t *dst, const uint8_t *luma, const uint8_t *chroma,
		       const struct yuv_matrix *matrix, size_t n)
{
	const struct yuv_matrix m = *matrix;

	if (n < 32) {
		plain_kernels.nv12_rgb24(dst, luma, chroma, matrix, n);
		return;
	}
	for (size_t x = 0; x < n; x += 32) {
		const size_t i = MIN(x, n - 32);
		const __m256i high = _mm256_set1_epi16(-256),
			      offset = _mm256_set1_epi16(m.luma_offset);
		const __m256i y = load(luma + i);
		const __m256i pairs =
			_mm256_xor_si256(load(chroma + i), _mm256_set1_epi8(INT8_MIN));
		const __m256i u = _mm256_slli_epi16(pairs, 8), v = _mm256_and_si256(pairs, high);
		const __m256i even =
			times(_mm256_sub_epi16(_mm256_slli_epi16(_mm256_andnot_si256(high, y), 7),
					       offset),
			      m.y);
		const __m256i odd = times(
			_mm256_sub_epi16(_mm256_srli_epi16(_mm256_and_si256(high, y), 1), offset),
			m.y);
		const __m256i rgb[3] = {
			sum_to_bytes(even, odd, times(v, m.r_cr)),
			sum_to_bytes(even, odd,
				     _mm256_add_epi16(times(u, m.g_cb), times(v, m.g_cr))),
			sum_to_bytes(even, odd, times(u, m.b_cb)),
		};

		prefetch_input(luma + i);
		prefetch_input(chroma + i);
		store_bytes(dst + 3 * i, rgb,
			    _mm_setr_epi8(0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
	}
}

void kernels_use_avx2_rgb24(struct kernels *kernels)
{
	kernels->pack_rgb24 = pack_rgb24;
	kernels->stack_rgb24 = stack_rgb24;
	kernels->nv12_rgb24 = nv12_rgb24;
}
