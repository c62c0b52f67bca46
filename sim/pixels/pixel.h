/*
 * The pipeline's one pixel type: planar lines of 15-bit samples in 16-bit lanes.
 * Frame CRCs depend on everything here, so none of it can change. See docs/pixels.md.
 */
#ifndef SIM_PIXELS_PIXEL_H
#define SIM_PIXELS_PIXEL_H

#include "sim/format.h"

enum {
	PIXEL_ONE = 32767
};

struct line {
	int16_t *c[N_CHANNELS]; /* c[CH_A] is NULL where alpha is not wanted */
};

static inline uint32_t line_channels(const struct line *line)
{
	return line->c[CH_A] ? 4 : 3;
}

/* The same line from pixel x on. */
static inline struct line line_from(const struct line *line, ptrdiff_t x)
{
	return (struct line){ { line->c[0] + x, line->c[1] + x, line->c[2] + x,
				line->c[CH_A] ? line->c[CH_A] + x : NULL } };
}

/* Samples from one channel to the next; the slack also keeps them in different cache sets. */
static inline size_t line_stride(uint32_t width)
{
	return align_up(width, 64) + 160;
}

static inline size_t line_bytes(uint32_t width)
{
	return N_CHANNELS * line_stride(width) * sizeof(int16_t);
}

/* Lays a line over line_bytes() of memory, with 32 spare samples before it and 128 after. */
static inline struct line line_over(void *memory, uint32_t width, bool alpha)
{
	int16_t *first = (int16_t *)memory + 32;
	const size_t stride = line_stride(width);

	return (struct line){ { first, first + stride, first + 2 * stride,
				alpha ? first + 3 * stride : NULL } };
}

/* a x b / 32768, rounded half up: x86's pmulhrsw and Arm's sqrdmulh. */
static inline int16_t pixel_mul(int16_t a, int16_t b)
{
	return (int16_t)((a * b + 16384) >> 15);
}

/* A field at the top of 16 bits, times this, over 65536, is the field repeated to fill 15. */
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
 * The last bit is the one that makes a widened 8-bit v come out as 257 v. The limits, which move a
 * few values by one, make it round to the same 8 bits as pixel_narrow() gives.
 */
static inline uint16_t pixel_to_16(int16_t value)
{
	const int32_t middle = 257 * (int32_t)pixel_narrow(value, 8);

	return (uint16_t)clamp(value << 1 | ((value >> 7) & 1), middle - 128, middle + 128);
}

/* Alpha as a factor for pixel_mul(). It is negated because -1 fits a lane and +1 does not. */
static inline int16_t pixel_minus_alpha(int16_t alpha)
{
	return (int16_t)(-alpha - (alpha >> 14));
}

#endif
