/* The AVX-512 kernels that write the frame as 8-bit R, G, B. */
#include "sim/kernels/avx512.h"

static inline __m512i to_8_bits(__m512i samples)
{
	return _mm512_mulhrs_epi16(samples, _mm512_set1_epi16(255));
}

/*
 * The byte-permute indices that gather R, G and B of pixel i. Red and green share the first source
 * vector, and blue is in the second.
 */
#define PIXEL(i) 2 * (i), 2 * (i) + 1, 64 + 2 * (i)
#define EIGHT(i)                                                                                   \
	PIXEL(i), PIXEL((i) + 1), PIXEL((i) + 2), PIXEL((i) + 3), PIXEL((i) + 4), PIXEL((i) + 5),  \
		PIXEL((i) + 6), PIXEL((i) + 7)

static inline void store_rgb24(uint8_t *dst, const __m512i rgb[3])
{
	static const uint8_t places[128] = { EIGHT(0), EIGHT(8), EIGHT(16), EIGHT(24) };
	const __m512i rg =
		_mm512_or_si512(to_8_bits(rgb[0]), _mm512_slli_epi16(to_8_bits(rgb[1]), 8));
	const __m512i b = to_8_bits(rgb[2]);

	prefetch_output(dst);
	prefetch_output(dst + 64);
	store(dst, _mm512_permutex2var_epi8(rg, load(places), b));
	_mm256_storeu_si256((void *)(dst + 64), _mm512_castsi512_si256(_mm512_permutex2var_epi8(
							rg, load(places + 64), b)));
}

static void pack_rgb24(uint8_t *dst, const struct line *src, size_t n)
{
	const struct line from = *src;
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const __m512i rgb[3] = { load(from.c[0] + i), load(from.c[1] + i),
					 load(from.c[2] + i) };

		store_rgb24(dst + 3 * i, rgb);
	}
	rest_pack_rgb24(dst, src, i, n);
}

static void stack_rgb24(uint8_t *dst, const struct stacked *layers, size_t n_layers, size_t n)
{
	struct avx512_unpacker unpackers[MAX_LAYERS];

	if (n < LANES) {
		plain_kernels.stack_rgb24(dst, layers, n_layers, n);
		return;
	}
	for (size_t k = 0; k < n_layers; k++)
		unpackers[k] = unpacker_of(layers[k].layout, true);
	for (size_t x = 0; x < n; x += LANES) {
		/* The last vector overlaps the previous one, so that no pixels are left over. */
		const size_t i = MIN(x, n - LANES);
		__m512i rgb[3] = { 0 };

		for (size_t k = 0; k < n_layers; k++) {
			const uint8_t *words = layers[k].words + 4 * i;

			prefetch_input(words);
			prefetch_input(words + 64);
			blend_over(rgb, words, &unpackers[k], layers[k].mix, true);
		}
		store_rgb24(dst + 3 * i, rgb);
	}
}

static void nv12_rgb24(uint8_t *dst, const uint8_t *luma, const uint8_t *chroma,
		       const struct yuv_matrix *matrix, size_t n)
{
	const struct yuv_matrix m = *matrix;

	if (n < LANES) {
		plain_kernels.nv12_rgb24(dst, luma, chroma, matrix, n);
		return;
	}
	for (size_t x = 0; x < n; x += LANES) {
		const size_t i = MIN(x, n - LANES);
		__m512i rgb[3];

		nv12_to_rgb(rgb, luma + i, chroma + i, &m);
		store_rgb24(dst + 3 * i, rgb);
	}
}

void kernels_use_avx512_rgb24(struct kernels *kernels)
{
	kernels->pack_rgb24 = pack_rgb24;
	kernels->stack_rgb24 = stack_rgb24;
	kernels->nv12_rgb24 = nv12_rgb24;
}
