/* The AVX2 pixel kernels, which process sixteen pixels at a time. */
#include "sim/kernels/avx2.h"

static void widen(uint32_t *words, const uint8_t *src, uint32_t bytes, size_t n)
{
	const __m256i spread =
		_mm256_setr_epi8(0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1, 4, 5, 6, -1,
				 7, 8, 9, -1, 10, 11, 12, -1, 13, 14, 15, -1);
	size_t i = 0;

	for (; bytes == 2 && i + 8 <= n; i += 8)
		store(words + i,
		      _mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)(src + 2 * i))));
	for (; bytes == 3 && i + 8 <= n; i += 8)
		store(words + i,
		      _mm256_shuffle_epi8(load_halves(src + 3 * i, src + 3 * i + 8), spread));
	plain_kernels.widen(words + i, src + bytes * i, bytes, n - i);
}

static void reverse(uint32_t *words, const uint8_t *src, size_t n)
{
	const __m256i backward = _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0);
	size_t i = 0;

	for (; i + 8 <= n; i += 8)
		store(words + i,
		      _mm256_permutevar8x32_epi32(load(src + 4 * (n - 8 - i)), backward));
	plain_kernels.reverse(words + i, src, n - i);
}

/* Transposes a block of pixel words that is four columns wide and eight rows high. */
static inline void transpose_4x8(uint32_t *dst, size_t stride, const uint8_t *src, ptrdiff_t pitch)
{
	const __m256i r0 = load_halves(src, src + 4 * pitch),
		      r1 = load_halves(src + pitch, src + 5 * pitch);
	const __m256i r2 = load_halves(src + 2 * pitch, src + 6 * pitch),
		      r3 = load_halves(src + 3 * pitch, src + 7 * pitch);
	const __m256i a = _mm256_unpacklo_epi32(r0, r1), b = _mm256_unpacklo_epi32(r2, r3);
	const __m256i c = _mm256_unpackhi_epi32(r0, r1), d = _mm256_unpackhi_epi32(r2, r3);

	store(dst, _mm256_unpacklo_epi64(a, b));
	store(dst + stride, _mm256_unpackhi_epi64(a, b));
	store(dst + 2 * stride, _mm256_unpacklo_epi64(c, d));
	store(dst + 3 * stride, _mm256_unpackhi_epi64(c, d));
}

/* Transposing sixteen rows at a time fills whole cache lines of the result. */
static void transpose(uint32_t *dst, size_t dst_stride, const uint8_t *src, ptrdiff_t src_pitch,
		      size_t w, size_t h)
{
	const size_t done_w = w / 4 * 4, done_h = h / 16 * 16;

	for (size_t y = 0; y < done_h; y += 16) {
		const uint8_t *rows = src + (ptrdiff_t)y * src_pitch;

		for (size_t x = 0; x < done_w; x += 4) {
			/* The CPU's prefetcher does not follow a walk down a column. */
			for (ptrdiff_t k = 0; k < 4 && h > 16; k++)
				prefetch(rows, (32 + (ptrdiff_t)x % 16 + k) * src_pitch +
						       (ptrdiff_t)x / 16 * 64);
			transpose_4x8(dst + x * dst_stride + y, dst_stride, rows + 4 * x,
				      src_pitch);
			transpose_4x8(dst + x * dst_stride + y + 8, dst_stride,
				      rows + 8 * src_pitch + 4 * x, src_pitch);
		}
	}
	rest_transpose(dst, dst_stride, src, src_pitch, w, h, done_w, done_h);
}

SPECIALISED size_t unpack_rgb_as(struct line dst, const uint8_t *from,
				 const struct word_layout *layout, size_t n, bool bytes)
{
	const struct avx2_unpacker unpacker = unpacker_of(layout, bytes);
	__m256i words[2];
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		prefetch(from + 4 * i, PREFETCH_DISTANCE);
		load_words(from + 4 * i, words);
		store(dst.c[0] + i, sample(&unpacker, words, 0, bytes));
		store(dst.c[1] + i, sample(&unpacker, words, 1, bytes));
		store(dst.c[2] + i, sample(&unpacker, words, 2, bytes));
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

static inline __m256i to_full_scale(__m256i luma, __m256i chroma)
{
	const __m256i sum = _mm256_adds_epi16(luma, chroma);

	return _mm256_max_epi16(_mm256_adds_epi16(sum, sum), _mm256_setzero_si256());
}

/*
 * Converts YUV to RGB and stores it. Luma must be at the top of 15 bits, and chroma at the top of
 * 16.
 */
static inline void store_yuv(const struct line *dst, size_t i, __m256i y, __m256i cb, __m256i cr,
			     const struct yuv_matrix *m)
{
	const __m256i middle = _mm256_set1_epi16(INT16_MIN);
	const __m256i luma = times(_mm256_sub_epi16(y, _mm256_set1_epi16(m->luma_offset)), m->y);
	const __m256i u = _mm256_xor_si256(cb, middle), v = _mm256_xor_si256(cr, middle);

	store(dst->c[CH_R] + i, to_full_scale(luma, times(v, m->r_cr)));
	store(dst->c[CH_G] + i,
	      to_full_scale(luma, _mm256_add_epi16(times(u, m->g_cb), times(v, m->g_cr))));
	store(dst->c[CH_B] + i, to_full_scale(luma, times(u, m->b_cb)));
}

static void unpack_yuv(const struct line *dst, const uint8_t *from,
		       const struct word_layout *layout, const struct yuv_matrix *matrix, size_t n)
{
	const struct avx2_unpacker unpacker = unpacker_of(layout, false);
	const struct yuv_matrix m = *matrix;
	const struct line to = *dst;
	__m256i words[2];
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		prefetch(from + 4 * i, PREFETCH_DISTANCE);
		load_words(from + 4 * i, words);
		store_yuv(&to, i, _mm256_srli_epi16(field(&unpacker, words, CH_Y, false), 1),
			  field(&unpacker, words, CH_CB, false),
			  field(&unpacker, words, CH_CR, false), &m);
	}
	rest_unpack_yuv(dst, from, layout, matrix, i, n);
}

static void unpack_nv12(const struct line *dst, const uint8_t *luma, const uint8_t *chroma,
			const struct yuv_matrix *matrix, size_t n)
{
	const __m256i cb =
		_mm256_setr_epi8(-1, 0, -1, 0, -1, 2, -1, 2, -1, 4, -1, 4, -1, 6, -1, 6, -1, 8, -1,
				 8, -1, 10, -1, 10, -1, 12, -1, 12, -1, 14, -1, 14);
	const __m256i cr = _mm256_add_epi16(cb, _mm256_set1_epi16(0x100));
	const struct yuv_matrix m = *matrix;
	const struct line to = *dst;
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const __m256i y = _mm256_cvtepu8_epi16(_mm_loadu_si128((const void *)(luma + i)));
		const __m256i pairs =
			_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)(chroma + i)));

		store_yuv(&to, i, _mm256_slli_epi16(y, 7), _mm256_shuffle_epi8(pairs, cb),
			  _mm256_shuffle_epi8(pairs, cr), &m);
	}
	rest_unpack_nv12(dst, luma, chroma, matrix, i, n);
}

static inline __m256i round_taps(__m256i low, __m256i high)
{
	const __m256i half = _mm256_set1_epi32(2048);

	low = _mm256_srai_epi32(_mm256_add_epi32(low, half), 12);
	high = _mm256_srai_epi32(_mm256_add_epi32(high, half), 12);
	return _mm256_max_epi16(_mm256_packs_epi32(low, high), _mm256_setzero_si256());
}

/*
 * How the horizontal scaler loads the source samples under its filter taps, which depends on how
 * far apart the taps of four neighbouring output samples can be.
 */
enum reach {
	/*
	 * All six filter taps of four neighbouring output samples lie within eight source samples.
	 */
	REACH_ONE_LOAD,
	/*
	 * Each pair of filter taps, taken over four neighbouring output samples, lies within eight
	 * source samples.
	 */
	REACH_THREE_LOADS,
	REACH_GATHER,
};

/*
 * The filter data for eight scaler outputs: i to i + 3 in the low half of each vector, and i + 8 to
 * i + 11 in the high half.
 */
struct eight_outputs {
	__m256i first, pick, weights[3];
	ptrdiff_t low, high;
};

static inline struct eight_outputs eight_outputs_at(const struct row_filter *filter, size_t i)
{
	const __m256i first = load_halves(filter->first + i, filter->first + i + 8);
	const __m256i offset = _mm256_sub_epi32(first, _mm256_shuffle_epi32(first, 0));

	return (struct eight_outputs){
		.first = first,
		.pick = _mm256_add_epi32(_mm256_mullo_epi32(offset, _mm256_set1_epi32(0x02020202)),
					 _mm256_set1_epi32(0x03020100)),
		.weights = { load_halves(filter->pairs[0] + 2 * i, filter->pairs[0] + 2 * i + 16),
			     load_halves(filter->pairs[1] + 2 * i, filter->pairs[1] + 2 * i + 16),
			     load_halves(filter->pairs[2] + 2 * i, filter->pairs[2] + 2 * i + 16) },
		.low = filter->first[i],
		.high = filter->first[i + 8],
	};
}

SPECIALISED __m256i weigh_pair(const int16_t *src, const struct eight_outputs *outputs, ptrdiff_t k,
			       enum reach reach)
{
	const ptrdiff_t skip = reach == REACH_ONE_LOAD ? 0 : 2 * k;
	const __m256i pick =
		_mm256_add_epi8(outputs->pick, _mm256_set1_epi8((char)(2 * (2 * k - skip))));
	const __m256i pairs =
		reach == REACH_GATHER
			? _mm256_i32gather_epi32((const void *)(src + skip), outputs->first, 2)
			: _mm256_shuffle_epi8(load_halves(src + outputs->low + skip,
							  src + outputs->high + skip),
					      pick);

	return _mm256_madd_epi16(pairs, outputs->weights[k]);
}

SPECIALISED __m256i weigh(const int16_t *src, const struct eight_outputs *outputs, enum reach reach)
{
	return _mm256_add_epi32(_mm256_add_epi32(weigh_pair(src, outputs, 0, reach),
						 weigh_pair(src, outputs, 1, reach)),
				weigh_pair(src, outputs, 2, reach));
}

SPECIALISED size_t scale_row_as(struct line dst, struct line src, struct row_filter filter,
				size_t n, enum reach reach)
{
	const size_t channels = line_channels(&dst);
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const struct eight_outputs a = eight_outputs_at(&filter, i),
					   b = eight_outputs_at(&filter, i + 4);

		for (size_t c = 0; c < channels; c++)
			store(dst.c[c] + i,
			      round_taps(weigh(src.c[c], &a, reach), weigh(src.c[c], &b, reach)));
	}
	return i;
}

static void scale_row(const struct line *dst, const struct line *src,
		      const struct row_filter *filter, size_t n)
{
	const uint64_t spread = div_up(3ULL * filter->delta, 65536);
	const size_t i = spread <= 2   ? scale_row_as(*dst, *src, *filter, n, REACH_ONE_LOAD)
			 : spread <= 6 ? scale_row_as(*dst, *src, *filter, n, REACH_THREE_LOADS)
				       : scale_row_as(*dst, *src, *filter, n, REACH_GATHER);

	rest_scale_row(dst, src, filter, i, n);
}

static void scale_column(int16_t *dst, const int16_t *const rows[SCALER_TAPS],
			 const int16_t weights[SCALER_TAPS], size_t n)
{
	const int16_t *from[SCALER_TAPS];
	__m256i pairs[3];
	size_t i = 0;

	memcpy(from, rows, sizeof(from));
	for (size_t k = 0; k < 3; k++)
		pairs[k] = _mm256_set1_epi32((int32_t)load32((const uint8_t *)(weights + 2 * k)));
	for (; i + LANES <= n; i += LANES) {
		__m256i low = _mm256_setzero_si256(), high = low;

		for (size_t k = 0; k < 3; k++) {
			const __m256i a = load(from[2 * k] + i), b = load(from[2 * k + 1] + i);

			low = _mm256_add_epi32(
				low, _mm256_madd_epi16(_mm256_unpacklo_epi16(a, b), pairs[k]));
			high = _mm256_add_epi32(
				high, _mm256_madd_epi16(_mm256_unpackhi_epi16(a, b), pairs[k]));
		}
		store(dst + i, round_taps(low, high));
	}
	rest_scale_column(dst, rows, weights, i, n);
}

static void blend(const struct line *dst, const struct line *src, struct mix mix, size_t n)
{
	const struct line to = *dst, from = *src;
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const __m256i minus_a =
			minus_alpha(mix.blend == BLEND_CONSTANT ? _mm256_set1_epi16(mix.alpha)
								: load(from.c[CH_A] + i));

		for (size_t c = 0; c < 3; c++)
			store(to.c[c] + i,
			      blended(load(to.c[c] + i), load(from.c[c] + i), minus_a, mix.blend));
	}
	rest_blend(dst, src, mix, i, n);
}

SPECIALISED size_t blend_words_as(struct line dst, const uint8_t *from,
				  const struct word_layout *layout, struct mix mix, size_t n,
				  bool bytes)
{
	const struct avx2_unpacker unpacker = unpacker_of(layout, bytes);
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		__m256i rgb[3] = { load(dst.c[0] + i), load(dst.c[1] + i), load(dst.c[2] + i) };

		prefetch(from + 4 * i, PREFETCH_DISTANCE);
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

static void pack_words(uint8_t *words, const struct line *src, const struct word_layout *layout,
		       size_t n)
{
	const __m256i filler = _mm256_set1_epi32((int32_t)pack_filler(src, layout)),
		      zero = _mm256_setzero_si256();
	const struct word_layout fields = *layout;
	const struct line from = *src;
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		__m256i low = filler, high = filler;

		for (size_t c = 0; c < line_channels(&from); c++) {
			const __m256i value =
				times(load(from.c[c] + i), (int16_t)((1 << fields.bits[c]) - 1));
			const __m128i shift = _mm_cvtsi32_si128(fields.shift[c]);

			low = _mm256_or_si256(
				low, _mm256_sll_epi32(_mm256_unpacklo_epi16(value, zero), shift));
			high = _mm256_or_si256(
				high, _mm256_sll_epi32(_mm256_unpackhi_epi16(value, zero), shift));
		}
		store(words + 4 * i, _mm256_permute2x128_si256(low, high, 0x20));
		store(words + 4 * i + 32, _mm256_permute2x128_si256(low, high, 0x31));
	}
	rest_pack_words(words, src, layout, i, n);
}

void kernels_use_avx2(struct kernels *kernels)
{
	kernels->widen = widen;
	kernels->reverse = reverse;
	kernels->transpose = transpose;
	kernels->unpack_rgb = unpack_rgb;
	kernels->unpack_yuv = unpack_yuv;
	kernels->unpack_nv12 = unpack_nv12;
	kernels->scale_row = scale_row;
	kernels->scale_column = scale_column;
	kernels->blend = blend;
	kernels->blend_words = blend_words;
	kernels->pack_words = pack_words;
}
