/* A small seeded random number generator (SplitMix64) that gives the same numbers everywhere. */
#ifndef TESTS_SUPPORT_RANDOM_H
#define TESTS_SUPPORT_RANDOM_H

#include "util/util.h"

struct rng {
	uint64_t state;
};

static inline uint64_t rng_next(struct rng *rng)
{
	uint64_t z = rng->state += 0x9e3779b97f4a7c15ULL;

	z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
	z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
	return z ^ (z >> 31);
}

/* Returns a random number from `low` to `high` inclusive. */
static inline uint32_t rng_range(struct rng *rng, uint32_t low, uint32_t high)
{
	return low + (uint32_t)(rng_next(rng) % ((uint64_t)high - low + 1));
}

static inline bool rng_one_in(struct rng *rng, uint32_t n)
{
	return rng_next(rng) % n == 0;
}

static inline void rng_fill(struct rng *rng, void *data, size_t size)
{
	for (size_t i = 0; i < size; i += 8) {
		const uint64_t bits = rng_next(rng);

		memcpy((uint8_t *)data + i, &bits, MIN(size - i, 8));
	}
}

#endif
