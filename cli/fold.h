/* Keeps a diagnostic that repeats from being printed again and again. */
#ifndef CLI_FOLD_H
#define CLI_FOLD_H

#include <stdio.h>

#include "driver/diagnostic.h"

enum {
	FOLD_PLACES = 256,
	FOLD_WORDINGS = 3, /* that are shown of one rule at one place */
	FOLD_SPANS = 8,
};

#define FOLD_NO_POST UINT32_MAX

/* Starts zeroed. */
struct fold {
	struct folded {
		enum rule_id rule;
		char where[sizeof(((struct diagnostic *)NULL)->where)];
		uint64_t wordings[FOLD_WORDINGS]; /* hashes of the messages that were shown */
		uint32_t n_wordings;
		uint32_t first_post;
		uint64_t n_hidden;
		/* The first runs of posts in which it was hidden, and the last post of all. */
		uint32_t spans[FOLD_SPANS][2], n_spans, last_post;
	} places[FOLD_PLACES];
	size_t count;
	uint64_t n_unplaced; /* hidden once the table was full */
};

/* What is known of its rule at its place, or NULL. */
struct folded *fold_find(struct fold *fold, const struct diagnostic *diagnostic);
/* Whether to show it. If not, it is counted. */
bool fold_shows(struct fold *fold, const struct diagnostic *diagnostic, uint32_t post);
/* A line for each place that had repeats, each starting with `prefix`. */
void fold_print(FILE *file, const char *prefix, const struct fold *fold);

#endif
