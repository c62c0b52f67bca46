/* Helpers that the AVX2, AVX-512 and NEON kernels share. */
#ifndef SIM_KERNELS_VECTOR_H
#define SIM_KERNELS_VECTOR_H

#include "sim/kernels/kernels.h"

/* The steps that move one channel of a pixel word to the top of a 16-bit lane. */
struct field_recipe {
	/* The indices of the two bytes of the pixel word that form the 16-bit vector lane. */
	uint8_t low_byte, high_byte;
	/* How far the 16-bit vector lane is shifted left to put the channel at its top. */
	uint16_t up;
	/* The bits of the shifted vector lane that belong to the colour channel. */
	uint16_t mask;
	uint16_t repeater;
};

/*
 * Returns the steps that extract a colour channel from a pixel word into a 16-bit vector lane. With
 * `as_bytes`, the channel's byte fills both halves of the lane, and one right shift then gives the
 * 15-bit sample.
 */
static inline struct field_recipe field_recipe(const struct word_layout *layout, size_t channel,
					       bool as_bytes)
{
	const uint32_t shift = layout->shift[channel], bits = layout->bits[channel];
	const uint8_t low = (uint8_t)(as_bytes ? shift / 8 : MIN(shift / 8, 2));

	if (bits == 0)
		return (struct field_recipe){ 0 };
	if (as_bytes)
		return (struct field_recipe){ .low_byte = low, .high_byte = low };
	return (struct field_recipe){
		.low_byte = low,
		.high_byte = low + 1,
		.up = (uint16_t)(16 - bits - (shift - 8 * low)),
		.mask = (uint16_t)(0xffff0000U >> bits),
		.repeater = pixel_repeater(bits),
	};
}

/*
 * Each rest_*() function passes the leftover pixels i to n - 1, which do not fill a vector, to the
 * plain C kernel.
 */

static inline void rest_unpack_rgb(const struct line *dst, const uint8_t *words,
				   const struct word_layout *layout, size_t i, size_t n)
{
	const struct line to = line_from(dst, (ptrdiff_t)i);

	if (i < n)
		plain_kernels.unpack_rgb(&to, words + 4 * i, layout, n - i);
}

static inline void rest_unpack_yuv(const struct line *dst, const uint8_t *words,
				   const struct word_layout *layout,
				   const struct yuv_matrix *matrix, size_t i, size_t n)
{
	const struct line to = line_from(dst, (ptrdiff_t)i);

	if (i < n)
		plain_kernels.unpack_yuv(&to, words + 4 * i, layout, matrix, n - i);
}

static inline void rest_unpack_nv12(const struct line *dst, const uint8_t *luma,
				    const uint8_t *chroma, const struct yuv_matrix *matrix,
				    size_t i, size_t n)
{
	const struct line to = line_from(dst, (ptrdiff_t)i);

	if (i < n)
		plain_kernels.unpack_nv12(&to, luma + i, chroma + i, matrix, n - i);
}

static inline void rest_scale_row(const struct line *dst, const struct line *src,
				  const struct row_filter *filter, size_t i, size_t n)
{
	const struct line to = line_from(dst, (ptrdiff_t)i);
	const struct row_filter rest = row_filter_from(filter, i);

	if (i < n)
		plain_kernels.scale_row(&to, src, &rest, n - i);
}

static inline void rest_scale_column(int16_t *dst, const int16_t *const rows[SCALER_TAPS],
				     const int16_t weights[SCALER_TAPS], size_t i, size_t n)
{
	const int16_t *const rest[SCALER_TAPS] = { rows[0] + i, rows[1] + i, rows[2] + i,
						   rows[3] + i, rows[4] + i, rows[5] + i };

	if (i < n)
		plain_kernels.scale_column(dst + i, rest, weights, n - i);
}

static inline void rest_blend(const struct line *dst, const struct line *src, struct mix mix,
			      size_t i, size_t n)
{
	const struct line to = line_from(dst, (ptrdiff_t)i), from = line_from(src, (ptrdiff_t)i);

	if (i < n)
		plain_kernels.blend(&to, &from, mix, n - i);
}

static inline void rest_blend_words(const struct line *dst, const uint8_t *words,
				    const struct word_layout *layout, struct mix mix, size_t i,
				    size_t n)
{
	const struct line to = line_from(dst, (ptrdiff_t)i);

	if (i < n)
		plain_kernels.blend_words(&to, words + 4 * i, layout, mix, n - i);
}

static inline void rest_pack_rgb24(uint8_t *dst, const struct line *src, size_t i, size_t n)
{
	const struct line from = line_from(src, (ptrdiff_t)i);

	if (i < n)
		plain_kernels.pack_rgb24(dst + 3 * i, &from, n - i);
}

static inline void rest_pack_words(uint8_t *words, const struct line *src,
				   const struct word_layout *layout, size_t i, size_t n)
{
	const struct line from = line_from(src, (ptrdiff_t)i);

	if (i < n)
		plain_kernels.pack_words(words + 4 * i, &from, layout, n - i);
}

/* Transposes the right and bottom edges that remain after a vector loop did `done_w` x `done_h`. */
static inline void rest_transpose(uint32_t *dst, size_t dst_stride, const uint8_t *src,
				  ptrdiff_t src_pitch, size_t w, size_t h, size_t done_w,
				  size_t done_h)
{
	if (done_w < w)
		plain_kernels.transpose(dst + done_w * dst_stride, dst_stride, src + 4 * done_w,
					src_pitch, w - done_w, done_h);
	if (done_h < h)
		plain_kernels.transpose(dst + done_h, dst_stride,
					src + (ptrdiff_t)done_h * src_pitch, src_pitch, w,
					h - done_h);
}

/*
 * The prefetch distance in bytes. The layers are read in turn, a row at a time, and a row is too
 * short to train the CPU's prefetcher. Prefetching about a row ahead nearly halves the time of a
 * frame that is not in any cache.
 */
enum {
	PREFETCH_DISTANCE = 8192
};

/*
 * Returns the prefetch address for the kernels that blend all layers in one pass. They read a row
 * of every layer at once, and so do better with a shorter distance and a nearer cache than the
 * other kernels use.
 */
static inline const void *near_prefetch_address(const uint8_t *bytes)
{
	// NOLINTNEXTLINE(performance-no-int-to-ptr)
	return (const void *)((uintptr_t)bytes + 2048);
}

/* Input pixels are read once, so a non-temporal prefetch keeps them from evicting the frame. */
static inline void prefetch_input(const uint8_t *bytes)
{
	__builtin_prefetch(near_prefetch_address(bytes), 0, 0);
}

static inline void prefetch_output(const uint8_t *bytes)
{
	__builtin_prefetch(near_prefetch_address(bytes), 0, 3);
}

#endif
