/*
 * De-duplicates diagnostics, so that a problem that recurs in every frame is printed only once.
 * Diagnostics are grouped by their rule and location. A group prints its first few distinct
 * messages, and only counts the others.
 */
#ifndef CLI_DEDUP_H
#define CLI_DEDUP_H

#include <stdio.h>

#include "driver/diagnostic.h"

enum {
	DEDUP_MAX_GROUPS = 256,
	/* The number of distinct diagnostic messages that are printed for one rule and location. */
	DEDUP_MAX_MESSAGES = 3,
	DEDUP_MAX_SPANS = 8,
};

#define DEDUP_NO_POST UINT32_MAX

/* A group of the diagnostics that have the same rule and the same location, for hiding repeats. */
struct dedup_group {
	enum rule_id rule;
	char where[sizeof(((struct diagnostic *)NULL)->where)];
	/* Hashes of the diagnostic messages that were printed for this rule and location. */
	uint64_t hashes[DEDUP_MAX_MESSAGES];
	uint32_t n_hashes;
	uint32_t first_post;
	uint64_t n_hidden;
	/* The first few ranges of consecutive posts in which a repeated diagnostic was hidden. */
	uint32_t spans[DEDUP_MAX_SPANS][2], n_spans;
	uint32_t last_post; /* The last post in which a repeated diagnostic was hidden. */
};

/*
 * The diagnostics that have been seen so far, for hiding repeats. A zeroed struct is an empty
 * table.
 */
struct dedup {
	struct dedup_group groups[DEDUP_MAX_GROUPS];
	size_t count;
	/*
	 * The number of diagnostics that were not printed because the de-duplication table was
	 * full.
	 */
	uint64_t n_overflowed;
};

/*
 * Returns the group of earlier diagnostics that have the same rule and location as `diagnostic`, or
 * NULL if there is none yet.
 */
struct dedup_group *dedup_find(struct dedup *dedup, const struct diagnostic *diagnostic);
/*
 * Records a diagnostic, and returns true if the caller should print it. `post` is the index of the
 * post that caused the diagnostic, or DEDUP_NO_POST if posts are not numbered.
 */
bool dedup_add(struct dedup *dedup, const struct diagnostic *diagnostic, uint32_t post);
/*
 * Prints a line, starting with `prefix`, for each rule and location whose repeated diagnostics were
 * hidden.
 */
void dedup_print_repeats(FILE *file, const char *prefix, const struct dedup *dedup);

#endif
