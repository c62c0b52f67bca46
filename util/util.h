/* Small arithmetic and memory helpers that the whole project uses. */
#ifndef UTIL_UTIL_H
#define UTIL_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "malidp-sim needs a little-endian CPU"
#endif

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define UNUSED __attribute__((unused))
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

static inline uint64_t div_up(uint64_t value, uint64_t unit)
{
	return (value + unit - 1) / unit;
}

static inline uint64_t align_up(uint64_t value, uint64_t unit)
{
	return div_up(value, unit) * unit;
}

static inline int32_t clamp(int64_t value, int32_t low, int32_t high)
{
	return value < low ? low : value > high ? high : (int32_t)value;
}

/*
 * add_sat() and mul_sat() saturate at UINT64_MAX, so that a size that overflows still fails a later
 * limit check.
 */
static inline uint64_t add_sat(uint64_t a, uint64_t b)
{
	uint64_t sum;

	return __builtin_add_overflow(a, b, &sum) ? UINT64_MAX : sum;
}

static inline uint64_t mul_sat(uint64_t a, uint64_t b)
{
	uint64_t product;

	return __builtin_mul_overflow(a, b, &product) ? UINT64_MAX : product;
}

/*
 * Prefetches base + distance into the second-level cache. A prefetch never faults, so the address
 * may be outside any buffer.
 */
static inline void prefetch(const uint8_t *base, ptrdiff_t distance)
{
	// NOLINTNEXTLINE(performance-no-int-to-ptr)
	__builtin_prefetch((const void *)((uintptr_t)base + (uintptr_t)distance), 0, 2);
}

static inline uint16_t load16(const uint8_t *bytes)
{
	uint16_t value;

	memcpy(&value, bytes, sizeof(value));
	return value;
}

static inline uint32_t load32(const uint8_t *bytes)
{
	uint32_t value;

	memcpy(&value, bytes, sizeof(value));
	return value;
}

static inline uint64_t load64(const uint8_t *bytes)
{
	uint64_t value;

	memcpy(&value, bytes, sizeof(value));
	return value;
}

static inline void store32(uint8_t *bytes, uint32_t value)
{
	memcpy(bytes, &value, sizeof(value));
}

/* Reads a little-endian bit field of at most 16 bits, touching only the bytes that contain it. */
static inline uint32_t bits_get(const uint8_t *bytes, uint32_t shift, uint32_t bits)
{
	const uint8_t *at = bytes + shift / 8;
	const uint32_t end = shift % 8 + bits;
	uint32_t value = at[0];

	if (end > 8)
		value |= (uint32_t)at[1] << 8;
	if (end > 16)
		value |= (uint32_t)at[2] << 16;
	return (value >> (shift % 8)) & ((1U << bits) - 1);
}

static inline void bits_put(uint8_t *bytes, uint32_t shift, uint32_t bits, uint32_t value)
{
	uint8_t *at = bytes + shift / 8;
	uint32_t mask = ((1U << bits) - 1) << (shift % 8);

	for (value <<= shift % 8; mask != 0; at++, mask >>= 8, value >>= 8)
		*at = (uint8_t)((*at & ~mask) | (value & mask));
}

#endif
