#include "cli/run_log.h"

#include <inttypes.h>

#include "cli/term.h"
#include "io/json/write.h"

#define PREFIX "malidp-sim: "

static void print_problems(struct run_log *log, const struct outcome *outcome, bool test)
{
	bool headed = false;

	for (const struct diagnostic *item = outcome->diagnostics;
	     item < outcome->diagnostics + outcome->n_diagnostics; item++) {
		const bool error = rule_table[item->rule].error != 0;

		if (!fold_shows(test ? &log->test_fold : &log->fold, item, FOLD_NO_POST))
			continue;
		if (!headed && outcome->error)
			say(stderr, PLAIN, PREFIX "%srefused (%s), after %" PRIu64 " frame%s\n",
			    test ? "TEST_ONLY " : "", errno_name(outcome->error), log->n_frames,
			    log->n_frames == 1 ? "" : "s");
		else if (!headed)
			say(stderr, PLAIN, PREFIX "frame %" PRIu64 "\n", log->n_frames);
		headed = true;
		say(stderr, error ? RED : YELLOW, "  %s[%s]", error ? "error" : "warning",
		    item->public.rule);
		say(stderr, BOLD, ": %s: %s\n", item->where, item->message);
		if (*item->hint)
			say(stderr, PLAIN, "    hint: %s\n", item->hint);
	}
}

void run_log_add(struct run_log *log, const struct outcome *outcome, bool test)
{
	if (!log->quiet && (!test || (log->verbose && outcome->error)))
		print_problems(log, outcome, test);
	if (test) {
		log->n_tests++;
		log->n_failed_tests += outcome->error != 0;
		if (outcome->error && outcome->n_diagnostics > 0)
			log->failed_tests[outcome->diagnostics->rule]++;
	} else if (outcome->error) {
		log->n_rejected++;
	} else {
		log->n_frames++;
		log->n_warned += outcome->n_diagnostics > 0;
		log->n_underruns += outcome->timing->underrun != NULL;
		log->n_overruns += outcome->timing->overrun != NULL;
		log->peak_mbps = MAX(log->peak_mbps, outcome->timing->peak_bandwidth_mbps);
	}
}

void run_log_print_summary(const struct run_log *log)
{
	fold_print(stderr, PREFIX, &log->fold);
	say(stderr, BOLD, PREFIX "%" PRIu64 " frame%s, %" PRIu64 " refused, %" PRIu64 " underrun",
	    log->n_frames, log->n_frames == 1 ? "" : "s", log->n_rejected, log->n_underruns);
	if (log->n_overruns)
		say(stderr, BOLD, ", %" PRIu64 " overrun", log->n_overruns);
	if (log->n_warned)
		say(stderr, BOLD, ", %" PRIu64 " with warnings", log->n_warned);
	if (log->peak_mbps)
		say(stderr, PLAIN, "; peak %" PRIu64 " MB/s", log->peak_mbps);
	say(stderr, PLAIN, "\n");
	if (log->n_tests == 0)
		return;
	say(stderr, PLAIN, PREFIX "%" PRIu64 " of %" PRIu64 " TEST_ONLY commits failed%s\n",
	    log->n_failed_tests, log->n_tests,
	    log->n_failed_tests && !log->verbose ? "; --verbose explains them" : "");
	for (size_t rule = 0; rule < N_RULES; rule++) {
		if (log->failed_tests[rule])
			say(stderr, PLAIN, "  %8" PRIu64 "  %s\n", log->failed_tests[rule],
			    rule_table[rule].name);
	}
}

cJSON *run_log_json(const struct run_log *log)
{
	cJSON *json = cJSON_CreateObject(), *summary = cJSON_AddObjectToObject(json, "summary");
	cJSON *tests = cJSON_AddObjectToObject(json, "test_only");

	json_add_integer(summary, "frames", log->n_frames);
	json_add_integer(summary, "refused", log->n_rejected);
	json_add_integer(summary, "warned", log->n_warned);
	json_add_integer(summary, "underruns", log->n_underruns);
	json_add_integer(summary, "overruns", log->n_overruns);
	json_add_integer(tests, "commits", log->n_tests);
	json_add_integer(tests, "failed", log->n_failed_tests);

	cJSON *rules = cJSON_AddObjectToObject(tests, "rules");

	for (size_t rule = 0; rule < N_RULES; rule++) {
		if (log->failed_tests[rule])
			json_add_integer(rules, rule_table[rule].name, log->failed_tests[rule]);
	}
	return json;
}
