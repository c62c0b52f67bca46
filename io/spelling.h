/* What to tell someone who gave a name that is not known. */
#ifndef IO_SPELLING_H
#define IO_SPELLING_H

#include "util/util.h"

enum {
	SPELLING_MAX_KEPT = 128
};

/* Finds the nearest valid spelling: start with { .given = ... } and offer each candidate. */
struct spelling {
	const char *given;
	const char *best;
	size_t distance; /* about two for each edit */
	size_t edits;
	const char *offered[SPELLING_MAX_KEPT]; /* the first of them */
	size_t n_offered;
};

struct advice {
	char text[1600];
};

void spelling_offer(struct spelling *spelling, const char *candidate);
bool spelling_was_offered(const struct spelling *spelling, const char *name);
/* Whether the best is near enough to be what was meant. */
bool spelling_is_close(const struct spelling *spelling);

/* "did you mean NAME?", with `quote` on each side of the name. */
struct advice advice_to_use(const char *name, const char *quote);
/* Lists what was offered. */
struct advice advice_to_choose(const struct spelling *spelling);
/* The first if the best is close, else the second. */
struct advice spelling_advice(const struct spelling *spelling, const char *quote);

#endif
