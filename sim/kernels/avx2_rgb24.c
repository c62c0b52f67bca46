/* The AVX2 kernels that write the frame's bytes. */
#include "sim/kernels/avx2.h"

/* Narrows 32 samples to bytes, and moves each to its place in one of three result vectors. */
static inline __m256i bytes_in_place(__m256i first, __m256i second, __m128i places)
{
	const __m256i bytes = _mm256_permute4x64_epi64(
		_mm256_packus_epi16(times(first, 255), times(second, 255)), 0xd8);

	return _mm256_shuffle_epi8(bytes, _mm256_broadcastsi128_si256(places));
}

/* Sixteen pixels, and the sixteen after them. */
static inline void store_rgb24(uint8_t *dst, const __m256i left[3], const __m256i right[3])
{
	const __m256i second = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0));
	const __m256i third = _mm256_slli_si256(second, 1);
	const __m256i r =
		bytes_in_place(left[0], right[0],
			       _mm_setr_epi8(0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15, 10, 5));
	const __m256i g =
		bytes_in_place(left[1], right[1],
			       _mm_setr_epi8(5, 0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15, 10));
	const __m256i b =
		bytes_in_place(left[2], right[2],
			       _mm_setr_epi8(10, 5, 0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15));
	const __m256i p0 = _mm256_blendv_epi8(_mm256_blendv_epi8(r, g, second), b, third);
	const __m256i p1 = _mm256_blendv_epi8(_mm256_blendv_epi8(g, b, second), r, third);
	const __m256i p2 = _mm256_blendv_epi8(_mm256_blendv_epi8(b, r, second), g, third);

	prefetch_output(dst);
	prefetch_output(dst + 64);
	store(dst, _mm256_permute2x128_si256(p0, p1, 0x20));
	store(dst + 32, _mm256_blend_epi32(p2, p0, 0xf0));
	store(dst + 64, _mm256_permute2x128_si256(p1, p2, 0x31));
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
	struct unpacker unpackers[MAX_LAYERS];

	if (n < 32) {
		plain_kernels.stack_rgb24(dst, layers, n_layers, n);
		return;
	}
	for (size_t k = 0; k < n_layers; k++)
		unpackers[k] = unpacker_of(layers[k].layout, true);
	for (size_t x = 0; x < n; x += 32) {
		const size_t i = MIN(x, n - 32); /* the last step overlaps the one before */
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
		__m256i left[3], right[3];

		prefetch_input(luma + i);
		prefetch_input(chroma + i);
		nv12_to_rgb(left, luma + i, chroma + i, &m);
		nv12_to_rgb(right, luma + i + LANES, chroma + i + LANES, &m);
		store_rgb24(dst + 3 * i, left, right);
	}
}

void kernels_use_avx2_rgb24(struct kernels *kernels)
{
	kernels->pack_rgb24 = pack_rgb24;
	kernels->stack_rgb24 = stack_rgb24;
	kernels->nv12_rgb24 = nv12_rgb24;
}
