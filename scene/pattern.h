/*
 * Generated test patterns. Users' CRCs depend on the patterns, so they use only integer arithmetic
 * and must never change.
 */
#ifndef SCENE_PATTERN_H
#define SCENE_PATTERN_H

#include "util/util.h"

enum pattern_kind {
	PATTERN_BARS,
	PATTERN_CHECKER,
	PATTERN_GRADIENT,
	PATTERN_ZONEPLATE,
	PATTERN_TESTCARD,
	PATTERN_NOISE,
	N_NAMED_PATTERNS,
	PATTERN_SOLID = N_NAMED_PATTERNS,
};

extern const char *const pattern_names[N_NAMED_PATTERNS];

struct pattern {
	enum pattern_kind kind;
	uint32_t w, h;
	/* The test card's tint and number, or the seed of the noise pattern. */
	uint32_t variant;
	/* If not 0, alpha fades out over the right half of the test pattern. */
	uint32_t translucent;
	uint32_t color; /* The colour of PATTERN_SOLID, as 0xRRGGBBAA. */
};

/*
 * Generates row `y` of a pattern as 16-bit RGBA. The function is a row_source whose context is a
 * struct pattern.
 */
void pattern_rows(const void *context, uint32_t y, uint16_t *rgba);

#endif
