/* Counts accepted and rejected posts, for the summaries that `render`, `check` and `run` end with.
 */
#ifndef CLI_COUNTERS_H
#define CLI_COUNTERS_H

#include <cJSON.h>
#include <stdio.h>

#include "driver/outcome.h"

/* Totals over the posts or commits of one scene or one program. All counters start at zero. */
struct counters {
	uint64_t n_accepted, n_rejected, n_underruns, n_overruns;
	/* The index of the scene's first post that was rejected, underran or overran. */
	uint32_t first_failed;
	uint64_t n_warned; /* Accepted posts with any warning, underruns and overruns included. */
	/* Accepted posts with a warning other than an underrun or overrun, and the first such post.
	 */
	uint64_t n_other_warned;
	uint32_t first_other_warned;
	uint64_t peak_mbps;

	/* TEST_ONLY commits are counted apart from posts, and only `run` has any. */
	uint64_t n_tests, n_failed_tests;
	uint64_t failed_tests[N_RULES]; /* Failed TEST_ONLY commits, by the rule that gave the
					   errno. */
};

void counters_add_post(struct counters *counters, const struct outcome *outcome);
void counters_add_test_only(struct counters *counters, const struct outcome *outcome);

/*
 * Prints the summary line of a scene. The line starts with `name` unless that is NULL, and counts
 * underruns only if the posts were `timed`.
 */
void counters_print_scene(FILE *file, const struct counters *counters, const char *name,
			  bool timed);
/* Prints the summary of `run` on standard error. `verbose` says whether --verbose was given. */
void counters_print_run(const struct counters *counters, bool verbose);

/* Returns a new object with the `summary` field of `render`'s report. The caller deletes it. */
cJSON *counters_scene_json(const struct counters *counters);
/* Returns a new object with `summary` and `test_only` for `run`'s report. The caller deletes it. */
cJSON *counters_run_json(const struct counters *counters);

#endif
