/* Generated pictures. Users' CRCs depend on them, so they use integers only and never change. */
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
	uint32_t variant;     /* the test card's tint and number, or the seed of noise */
	uint32_t translucent; /* if not 0, alpha fades over the right half */
	uint32_t color;	      /* for PATTERN_SOLID, as 0xRRGGBBAA */
};

/* A row_source whose context is a struct pattern. */
void pattern_rows(const void *context, uint32_t y, uint16_t *rgba);

#endif
