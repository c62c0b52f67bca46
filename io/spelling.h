#ifndef IO_SPELLING_H
#define IO_SPELLING_H

#include <stddef.h>

/* Finds the nearest valid spelling: start with { .given = ... } and offer each candidate. */
struct spelling {
	const char *given;
	const char *best;
	size_t distance;
};

void spelling_offer(struct spelling *spelling, const char *candidate);
#endif
