/* The NEON pixel kernels for 64-bit Arm, which process eight pixels at a time. */
#include <arm_neon.h>

#include "sim/kernels/vector.h"

enum {
	LANES = 8
};

static inline uint32x4_t load_four_words(const uint8_t *from)
{
	return vreinterpretq_u32_u8(vld1q_u8(from));
}

static void widen(uint32_t *words, const uint8_t *src, uint32_t bytes, size_t n)
{
	size_t i = 0;

	for (; bytes == 2 && i + 4 <= n; i += 4)
		vst1q_u32(words + i, vmovl_u16(vreinterpret_u16_u8(vld1_u8(src + 2 * i))));
	for (; bytes == 3 && i + LANES <= n; i += LANES) {
		const uint8x8x3_t in = vld3_u8(src + 3 * i);
		const uint8x8x4_t out = { { in.val[0], in.val[1], in.val[2], vdup_n_u8(0) } };

		vst4_u8((uint8_t *)(words + i), out);
	}
	plain_kernels.widen(words + i, src + bytes * i, bytes, n - i);
}

static void reverse(uint32_t *words, const uint8_t *src, size_t n)
{
	size_t i = 0;

	for (; i + 4 <= n; i += 4) {
		const uint32x4_t pairs = vrev64q_u32(load_four_words(src + 4 * (n - 4 - i)));

		vst1q_u32(words + i, vextq_u32(pairs, pairs, 2));
	}
	plain_kernels.reverse(words + i, src, n - i);
}

static void transpose(uint32_t *dst, size_t dst_stride, const uint8_t *src, ptrdiff_t src_pitch,
		      size_t w, size_t h)
{
	const size_t done_w = w / 4 * 4, done_h = h / 4 * 4;

	for (size_t y = 0; y < done_h; y += 4) {
		for (size_t x = 0; x < done_w; x += 4) {
			const uint8_t *from = src + (ptrdiff_t)y * src_pitch + 4 * x;
			const uint32x4x2_t a = vzipq_u32(load_four_words(from),
							 load_four_words(from + 2 * src_pitch));
			const uint32x4x2_t b = vzipq_u32(load_four_words(from + src_pitch),
							 load_four_words(from + 3 * src_pitch));

			prefetch(from, (16 + (ptrdiff_t)x / 4 % 4) * src_pitch);
			for (size_t k = 0; k < 2; k++) {
				vst1q_u32(dst + (x + 2 * k) * dst_stride + y,
					  vzip1q_u32(a.val[k], b.val[k]));
				vst1q_u32(dst + (x + 2 * k + 1) * dst_stride + y,
					  vzip2q_u32(a.val[k], b.val[k]));
			}
		}
	}
	rest_transpose(dst, dst_stride, src, src_pitch, w, h, done_w, done_h);
}

struct neon_unpacker {
	uint8x16_t gather[N_CHANNELS];
	int16x8_t up[N_CHANNELS];
	uint16x8_t mask[N_CHANNELS], repeater[N_CHANNELS];
};

SPECIALISED struct neon_unpacker unpacker_of(const struct word_layout *layout, bool bytes)
{
	static const uint16_t words[LANES] = { 0,      0x0404, 0x0808, 0x0c0c,
					       0x1010, 0x1414, 0x1818, 0x1c1c };
	struct neon_unpacker unpacker;

	for (size_t c = 0; c < N_CHANNELS; c++) {
		const struct field_recipe recipe = field_recipe(layout, c, bytes);

		unpacker.gather[c] = vreinterpretq_u8_u16(vaddq_u16(
			vld1q_u16(words),
			vdupq_n_u16((uint16_t)(recipe.high_byte << 8 | recipe.low_byte))));
		unpacker.up[c] = vdupq_n_s16((int16_t)recipe.up);
		unpacker.mask[c] = vdupq_n_u16(recipe.mask);
		unpacker.repeater[c] = vdupq_n_u16(recipe.repeater);
	}
	return unpacker;
}

static inline uint8x16x2_t load_words(const uint8_t *from)
{
	prefetch(from, PREFETCH_DISTANCE);
	return (uint8x16x2_t){ { vld1q_u8(from), vld1q_u8(from + 16) } };
}

/* Extracts one channel of eight pixel words into the top bits of 16-bit lanes. */
SPECIALISED uint16x8_t field(const struct neon_unpacker *unpacker, uint8x16x2_t words, size_t c,
			     bool bytes)
{
	const uint16x8_t lanes = vreinterpretq_u16_u8(vqtbl2q_u8(words, unpacker->gather[c]));

	return bytes ? lanes : vandq_u16(vshlq_u16(lanes, unpacker->up[c]), unpacker->mask[c]);
}

SPECIALISED int16x8_t sample(const struct neon_unpacker *unpacker, uint8x16x2_t words, size_t c,
			     bool bytes)
{
	const uint16x8_t top = field(unpacker, words, c, bytes), repeater = unpacker->repeater[c];

	if (bytes)
		return vreinterpretq_s16_u16(vshrq_n_u16(top, 1));
	return vuzp2q_s16(
		vreinterpretq_s16_u32(vmull_u16(vget_low_u16(top), vget_low_u16(repeater))),
		vreinterpretq_s16_u32(vmull_high_u16(top, repeater)));
}

SPECIALISED size_t unpack_rgb_as(struct line dst, const uint8_t *from,
				 const struct word_layout *layout, size_t n, bool bytes)
{
	const struct neon_unpacker unpacker = unpacker_of(layout, bytes);
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const uint8x16x2_t words = load_words(from + 4 * i);

		for (size_t c = 0; c < 3; c++)
			vst1q_s16(dst.c[c] + i, sample(&unpacker, words, c, bytes));
		if (dst.c[CH_A])
			vst1q_s16(dst.c[CH_A] + i, sample(&unpacker, words, CH_A, bytes));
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

static inline int16x8_t to_full_scale(int16x8_t luma, int16x8_t chroma)
{
	return vmaxq_s16(vqshlq_n_s16(vqaddq_s16(luma, chroma), 1), vdupq_n_s16(0));
}

/* Converts YUV to RGB and stores it. Y, Cb and Cr must be in the top bits of their lanes. */
static inline void store_yuv(const struct line *dst, size_t i, uint16x8_t y, uint16x8_t cb,
			     uint16x8_t cr, const struct yuv_matrix *m)
{
	const uint16x8_t middle = vdupq_n_u16(0x8000);
	const int16x8_t luma = vqrdmulhq_n_s16(
		vsubq_s16(vreinterpretq_s16_u16(vshrq_n_u16(y, 1)), vdupq_n_s16(m->luma_offset)),
		m->y);
	const int16x8_t u = vreinterpretq_s16_u16(veorq_u16(cb, middle)),
			v = vreinterpretq_s16_u16(veorq_u16(cr, middle));

	vst1q_s16(dst->c[CH_R] + i, to_full_scale(luma, vqrdmulhq_n_s16(v, m->r_cr)));
	vst1q_s16(dst->c[CH_G] + i, to_full_scale(luma, vaddq_s16(vqrdmulhq_n_s16(u, m->g_cb),
								  vqrdmulhq_n_s16(v, m->g_cr))));
	vst1q_s16(dst->c[CH_B] + i, to_full_scale(luma, vqrdmulhq_n_s16(u, m->b_cb)));
}

static void unpack_yuv(const struct line *dst, const uint8_t *from,
		       const struct word_layout *layout, const struct yuv_matrix *matrix, size_t n)
{
	const struct neon_unpacker unpacker = unpacker_of(layout, false);
	const struct yuv_matrix m = *matrix;
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const uint8x16x2_t words = load_words(from + 4 * i);

		store_yuv(dst, i, field(&unpacker, words, CH_Y, false),
			  field(&unpacker, words, CH_CB, false),
			  field(&unpacker, words, CH_CR, false), &m);
	}
	rest_unpack_yuv(dst, from, layout, matrix, i, n);
}

static void unpack_nv12(const struct line *dst, const uint8_t *luma, const uint8_t *chroma,
			const struct yuv_matrix *matrix, size_t n)
{
	const struct yuv_matrix m = *matrix;
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const uint16x8_t pairs = vshll_n_u8(vld1_u8(chroma + i), 8);

		store_yuv(dst, i, vshll_n_u8(vld1_u8(luma + i), 8), vtrn1q_u16(pairs, pairs),
			  vtrn2q_u16(pairs, pairs), &m);
	}
	rest_unpack_nv12(dst, luma, chroma, matrix, i, n);
}

/*
 * Each output sample loads the source samples under its own filter taps, so this scaler works for
 * any ratio.
 */
static void scale_row(const struct line *dst, const struct line *src,
		      const struct row_filter *filter, size_t n)
{
	size_t i = 0;

	for (; i + 4 <= n; i += 4) {
		const int32x4_t p0 = vreinterpretq_s32_s16(vld1q_s16(filter->pairs[0] + 2 * i));
		const int32x4_t p1 = vreinterpretq_s32_s16(vld1q_s16(filter->pairs[1] + 2 * i));
		const int32x4_t p2 = vreinterpretq_s32_s16(vld1q_s16(filter->pairs[2] + 2 * i));
		const int32x4x2_t a = vzipq_s32(p0, p2), b = vzipq_s32(p1, vdupq_n_s32(0));
		/*
		 * Each output sample gets a vector of its six filter weights, followed by two
		 * zeros.
		 */
		const int32x4_t weights[4] = { vzip1q_s32(a.val[0], b.val[0]),
					       vzip2q_s32(a.val[0], b.val[0]),
					       vzip1q_s32(a.val[1], b.val[1]),
					       vzip2q_s32(a.val[1], b.val[1]) };

		for (size_t c = 0; c < line_channels(dst); c++) {
			int32x4_t sums[4];

			for (size_t k = 0; k < 4; k++) {
				const int16x8_t taps = vld1q_s16(src->c[c] + filter->first[i + k]),
						w = vreinterpretq_s16_s32(weights[k]);

				sums[k] = vmlal_high_s16(
					vmull_s16(vget_low_s16(taps), vget_low_s16(w)), taps, w);
			}

			const int32x4_t total = vpaddq_s32(vpaddq_s32(sums[0], sums[1]),
							   vpaddq_s32(sums[2], sums[3]));

			vst1_s16(dst->c[c] + i, vmax_s16(vqrshrn_n_s32(total, 12), vdup_n_s16(0)));
		}
	}
	rest_scale_row(dst, src, filter, i, n);
}

static void scale_column(int16_t *dst, const int16_t *const rows[SCALER_TAPS],
			 const int16_t weights[SCALER_TAPS], size_t n)
{
	int16_t w[SCALER_TAPS];
	size_t i = 0;

	memcpy(w, weights, sizeof(w));
	for (; i + LANES <= n; i += LANES) {
		int32x4_t low = vdupq_n_s32(0), high = low;

		for (size_t t = 0; t < SCALER_TAPS; t++) {
			const int16x8_t row = vld1q_s16(rows[t] + i);

			low = vmlal_n_s16(low, vget_low_s16(row), w[t]);
			high = vmlal_high_n_s16(high, row, w[t]);
		}
		vst1q_s16(dst + i,
			  vmaxq_s16(vcombine_s16(vqrshrn_n_s32(low, 12), vqrshrn_n_s32(high, 12)),
				    vdupq_n_s16(0)));
	}
	rest_scale_column(dst, rows, weights, i, n);
}

static inline int16x8_t minus_alpha(int16x8_t alpha)
{
	return vnegq_s16(vsraq_n_s16(alpha, alpha, 14));
}

SPECIALISED void blend_into(int16_t *dst, int16x8_t s, int16x8_t minus_a, enum hw_blend blend)
{
	const int16x8_t d = vld1q_s16(dst);

	if (blend == BLEND_PREMULTIPLIED)
		vst1q_s16(dst, vqaddq_s16(s, vaddq_s16(d, vqrdmulhq_s16(d, minus_a))));
	else
		vst1q_s16(dst, vaddq_s16(d, vqrdmulhq_s16(vsubq_s16(d, s), minus_a)));
}

static void blend(const struct line *dst, const struct line *src, struct mix mix, size_t n)
{
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const int16x8_t minus_a =
			minus_alpha(mix.blend == BLEND_CONSTANT ? vdupq_n_s16(mix.alpha)
								: vld1q_s16(src->c[CH_A] + i));

		for (size_t c = 0; c < 3; c++)
			blend_into(dst->c[c] + i, vld1q_s16(src->c[c] + i), minus_a, mix.blend);
	}
	rest_blend(dst, src, mix, i, n);
}

SPECIALISED size_t blend_words_as(struct line dst, const uint8_t *from,
				  const struct word_layout *layout, struct mix mix, size_t n,
				  bool bytes)
{
	const struct neon_unpacker unpacker = unpacker_of(layout, bytes);
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const uint8x16x2_t words = load_words(from + 4 * i);
		const int16x8_t minus_a = minus_alpha(
			mix.blend == BLEND_CONSTANT ? vdupq_n_s16(mix.alpha)
						    : sample(&unpacker, words, CH_A, bytes));

		for (size_t c = 0; c < 3; c++)
			blend_into(dst.c[c] + i, sample(&unpacker, words, c, bytes), minus_a,
				   mix.blend);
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

static inline uint16x8_t narrow(const int16_t *from, uint32_t bits)
{
	return vreinterpretq_u16_s16(vqrdmulhq_n_s16(vld1q_s16(from), (int16_t)((1 << bits) - 1)));
}

static void pack_rgb24(uint8_t *dst, const struct line *src, size_t n)
{
	const struct line from = *src;
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const uint8x8x3_t rgb = { { vmovn_u16(narrow(from.c[0] + i, 8)),
					    vmovn_u16(narrow(from.c[1] + i, 8)),
					    vmovn_u16(narrow(from.c[2] + i, 8)) } };

		vst3_u8(dst + 3 * i, rgb);
	}
	rest_pack_rgb24(dst, src, i, n);
}

static void pack_words(uint8_t *words, const struct line *src, const struct word_layout *layout,
		       size_t n)
{
	const uint32x4_t filler = vdupq_n_u32(pack_filler(src, layout));
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		uint32x4_t low = filler, high = filler;

		for (size_t c = 0; c < line_channels(src); c++) {
			const uint16x8_t value = narrow(src->c[c] + i, layout->bits[c]);
			const int32x4_t shift = vdupq_n_s32(layout->shift[c]);

			low = vorrq_u32(low, vshlq_u32(vmovl_u16(vget_low_u16(value)), shift));
			high = vorrq_u32(high, vshlq_u32(vmovl_high_u16(value), shift));
		}
		vst1q_u8(words + 4 * i, vreinterpretq_u8_u32(low));
		vst1q_u8(words + 4 * i + 16, vreinterpretq_u8_u32(high));
	}
	rest_pack_words(words, src, layout, i, n);
}

void kernels_use_neon(struct kernels *kernels)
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
	kernels->pack_rgb24 = pack_rgb24;
	kernels->pack_words = pack_words;
}
