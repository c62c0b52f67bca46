/* Spelling suggestions for a name that the user gave and that is not known. */
#ifndef IO_SPELLING_H
#define IO_SPELLING_H

#include "util/util.h"

enum {
	SPELLING_MAX_KEPT = 128
};

/*
 * A search for the nearest valid spelling. Set `given`, then call spelling_offer() with each valid
 * name.
 */
struct spelling {
	const char *given;
	const char *best;
	/* How far the closest valid name is from the given name: about 2 for each edit. */
	size_t distance;
	size_t edits;
	/* The first SPELLING_MAX_KEPT valid names, for listing in an error message. */
	const char *offered[SPELLING_MAX_KEPT];
	size_t n_offered;
};

struct advice {
	char text[1600];
};

void spelling_offer(struct spelling *spelling, const char *candidate);
bool spelling_was_offered(const struct spelling *spelling, const char *name);
/* Returns whether the closest valid name is near enough to be what the user meant. */
bool spelling_is_close(const struct spelling *spelling);

/* Returns the advice "did you mean NAME?", with `quote` on each side of the name. */
struct advice advice_to_use(const char *name, const char *quote);
/* Returns advice for an error message, which lists all the valid names. */
struct advice advice_to_choose(const struct spelling *spelling);
/*
 * Returns advice that suggests the closest valid name if it is near enough, and otherwise lists all
 * the valid names.
 */
struct advice spelling_advice(const struct spelling *spelling, const char *quote);

#endif
