/* What `run` says on standard error: each problem as it comes, and a summary at the end. */
#ifndef CLI_RUN_LOG_H
#define CLI_RUN_LOG_H

#include <cJSON.h>

#include "cli/fold.h"
#include "driver/outcome.h"

/* Starts zeroed, but for the first two. */
struct run_log {
	bool verbose, quiet;

	uint64_t n_frames, n_rejected, n_warned, n_underruns, n_overruns;
	uint64_t n_tests, n_failed_tests;
	uint64_t failed_tests[N_RULES]; /* by the rule that gave the errno */
	uint64_t peak_mbps;
	struct fold fold, test_fold;
};

/* A frame or a refusal or, with `test`, a TEST_ONLY commit. */
void run_log_add(struct run_log *log, const struct outcome *outcome, bool test);
void run_log_print_summary(const struct run_log *log);
/* The same as fields for the report. The caller deletes it. */
cJSON *run_log_json(const struct run_log *log);

#endif
