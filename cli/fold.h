/* Keeps a diagnostic that repeats from being printed again and again. */
#ifndef CLI_FOLD_H
#define CLI_FOLD_H

#include <stdio.h>

#include "driver/diagnostic.h"

enum {
	FOLD_PLACES = 256,
	FOLD_WORDINGS = 3, /* that are shown of one rule at one place */
};

/* Starts zeroed. */
struct fold {
	struct folded {
		enum rule_id rule;
		char where[sizeof(((struct diagnostic *)NULL)->where)];
		uint64_t wordings[FOLD_WORDINGS]; /* hashes of the messages that were shown */
		uint32_t n_wordings;
		uint64_t n_hidden;
	} places[FOLD_PLACES];
	size_t count;
	uint64_t n_unplaced; /* hidden once the table was full */
};

/* Whether to show it. If not, it is counted. */
bool fold_shows(struct fold *fold, const struct diagnostic *diagnostic);
/* A line for each place that had repeats, each starting with `prefix`. */
void fold_print(FILE *file, const char *prefix, const struct fold *fold);

#endif
