/*
 * The pipeline's pixel type and arithmetic. A line is planar, with 15-bit samples in 16-bit
 * integers. Frame CRCs depend on everything in this file, so none of it may change. See
 * docs/pixels.md.
 */
#ifndef SIM_PIXELS_PIXEL_H
#define SIM_PIXELS_PIXEL_H

#include "sim/format.h"

enum {
	PIXEL_ONE = 32767
};

struct line {
	/* The samples of each channel. c[CH_A] is NULL if the line has no alpha. */
	int16_t *c[N_CHANNELS];
};

static inline uint32_t line_channels(const struct line *line)
{
	return line->c[CH_A] ? 4 : 3;
}

/* Returns a view of a line that starts at pixel x. */
static inline struct line line_from(const struct line *line, ptrdiff_t x)
{
	return (struct line){ { line->c[0] + x, line->c[1] + x, line->c[2] + x,
				line->c[CH_A] ? line->c[CH_A] + x : NULL } };
}

/*
 * Returns the distance in samples between a line's channels. The padding also keeps the channels in
 * different cache sets.
 */
static inline size_t line_stride(uint32_t width)
{
	return align_up(width, 64) + 160;
}

static inline size_t line_bytes(uint32_t width)
{
	return N_CHANNELS * line_stride(width) * sizeof(int16_t);
}

/*
 * Lays out a line in line_bytes() bytes of memory. Each channel has 32 spare samples before it and
 * 128 after it.
 */
static inline struct line line_over(void *memory, uint32_t width, bool alpha)
{
	int16_t *first = (int16_t *)memory + 32;
	const size_t stride = line_stride(width);

	return (struct line){ { first, first + stride, first + 2 * stride,
				alpha ? first + 3 * stride : NULL } };
}

/* Returns a x b / 32768, rounded half up, which matches x86's pmulhrsw and Arm's sqrdmulh. */
static inline int16_t pixel_mul(int16_t a, int16_t b)
{
	return (int16_t)((a * b + 16384) >> 15);
}

/*
 * Returns the multiplier that widens a field of `bits` bits to 15 by repeating its bits. Put the
 * field at the top of 16 bits, multiply, and divide by 65536.
 */
static inline uint16_t pixel_repeater(uint32_t bits)
{
	uint32_t repeater = 0;

	for (uint32_t bit = 32768; bit != 0; bit >>= bits)
		repeater |= bit;
	return (uint16_t)repeater;
}

static inline int16_t pixel_widen(uint32_t value, uint32_t bits)
{
	return (int16_t)(((value << (16 - bits)) * pixel_repeater(bits)) >> 16);
}

static inline uint32_t pixel_narrow(int16_t value, uint32_t bits)
{
	return (uint32_t)pixel_mul(value, (int16_t)((1 << bits) - 1));
}

/*
 * Widens a 15-bit sample to 16 bits. The low bit is chosen so that an 8-bit value v comes out as
 * 257 v. The clamp moves a few values by one, so that the result rounds to the same 8 bits as
 * pixel_narrow() gives.
 */
static inline uint16_t pixel_to_16(int16_t value)
{
	const int32_t middle = 257 * (int32_t)pixel_narrow(value, 8);

	return (uint16_t)clamp(value << 1 | ((value >> 7) & 1), middle - 128, middle + 128);
}

/*
 * Returns alpha as a factor for pixel_mul(). The factor is negated because -1.0 fits in 16-bit
 * fixed point and +1.0 does not.
 */
static inline int16_t pixel_minus_alpha(int16_t alpha)
{
	return (int16_t)(-alpha - (alpha >> 14));
}

#endif
