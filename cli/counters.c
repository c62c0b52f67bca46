#include "cli/counters.h"

#include <inttypes.h>

#include "cli/term.h"
#include "io/json/write.h"

static bool has_failures(const struct counters *counters)
{
	return counters->n_rejected + counters->n_underruns + counters->n_overruns > 0;
}

void counters_add_post(struct counters *counters, const struct outcome *outcome)
{
	const struct malidp_timing *timing = outcome->timing;
	const bool underrun = timing && timing->underrun, overrun = timing && timing->overrun;

	if (!has_failures(counters))
		counters->first_failed = outcome->index;
	if (outcome->error) {
		counters->n_rejected++;
		return;
	}
	if (counters->n_other_warned == 0)
		counters->first_other_warned = outcome->index;
	counters->n_accepted++;
	counters->n_underruns += underrun;
	counters->n_overruns += overrun;
	counters->n_warned += outcome->n_diagnostics > 0;
	counters->n_other_warned += outcome->n_diagnostics > (uint32_t)(underrun + overrun);
	if (timing)
		counters->peak_mbps = MAX(counters->peak_mbps, timing->peak_bandwidth_mbps);
}

void counters_add_test_only(struct counters *counters, const struct outcome *outcome)
{
	counters->n_tests++;
	counters->n_failed_tests += outcome->error != 0;
	if (outcome->error && outcome->n_diagnostics > 0)
		counters->failed_tests[outcome->diagnostics->rule]++;
}

static void print_timing_faults(FILE *file, const struct counters *counters)
{
	say(file, BOLD, ", %" PRIu64 " underrun", counters->n_underruns);
	if (counters->n_overruns)
		say(file, BOLD, ", %" PRIu64 " overrun", counters->n_overruns);
}

void counters_print_scene(FILE *file, const struct counters *counters, const char *name, bool timed)
{
	const uint64_t n_posts = counters->n_accepted + counters->n_rejected;

	say(file, BOLD, "%s%s%" PRIu64 " post%s: %" PRIu64 " rejected", name ? name : "",
	    name ? ": " : "", n_posts, n_posts == 1 ? "" : "s", counters->n_rejected);
	if (timed)
		print_timing_faults(file, counters);
	if (has_failures(counters))
		say(file, BOLD, "; first at post %u", counters->first_failed);
	if (counters->n_other_warned)
		say(file, PLAIN, "; %" PRIu64 " with %s, from post %u", counters->n_other_warned,
		    counters->n_underruns + counters->n_overruns ? "other warnings" : "warnings",
		    counters->first_other_warned);
	say(file, PLAIN, "\n");
}

void counters_print_run(const struct counters *counters, bool verbose)
{
	say(stderr, BOLD, MESSAGE_PREFIX "%" PRIu64 " frame%s, %" PRIu64 " refused",
	    counters->n_accepted, counters->n_accepted == 1 ? "" : "s", counters->n_rejected);
	print_timing_faults(stderr, counters);
	if (counters->n_warned)
		say(stderr, BOLD, ", %" PRIu64 " with warnings", counters->n_warned);
	if (counters->peak_mbps)
		say(stderr, PLAIN, "; peak %" PRIu64 " MB/s", counters->peak_mbps);
	say(stderr, PLAIN, "\n");
	if (counters->n_tests == 0)
		return;
	say(stderr, PLAIN, MESSAGE_PREFIX "%" PRIu64 " of %" PRIu64 " TEST_ONLY commits failed%s\n",
	    counters->n_failed_tests, counters->n_tests,
	    counters->n_failed_tests && !verbose ? "; --verbose explains them" : "");
	for (size_t rule = 0; rule < N_RULES; rule++) {
		if (counters->failed_tests[rule])
			say(stderr, PLAIN, "  %8" PRIu64 "  %s\n", counters->failed_tests[rule],
			    rule_table[rule].name);
	}
}

static void add_timing_faults(cJSON *summary, const struct counters *counters)
{
	json_add_integer(summary, "underruns", counters->n_underruns);
	json_add_integer(summary, "overruns", counters->n_overruns);
}

cJSON *counters_scene_json(const struct counters *counters)
{
	cJSON *json = cJSON_CreateObject(), *summary = cJSON_AddObjectToObject(json, "summary");

	json_add_integer(summary, "posts", counters->n_accepted + counters->n_rejected);
	json_add_integer(summary, "rejected", counters->n_rejected);
	add_timing_faults(summary, counters);
	json_add_or_null(summary, "first_post",
			 has_failures(counters) ? (int64_t)counters->first_failed : -1);
	return json;
}

cJSON *counters_run_json(const struct counters *counters)
{
	cJSON *json = cJSON_CreateObject(), *summary = cJSON_AddObjectToObject(json, "summary");
	cJSON *tests = cJSON_AddObjectToObject(json, "test_only");

	json_add_integer(summary, "frames", counters->n_accepted);
	json_add_integer(summary, "refused", counters->n_rejected);
	json_add_integer(summary, "warned", counters->n_warned);
	add_timing_faults(summary, counters);
	json_add_integer(tests, "commits", counters->n_tests);
	json_add_integer(tests, "failed", counters->n_failed_tests);

	cJSON *rules = cJSON_AddObjectToObject(tests, "rules");

	for (size_t rule = 0; rule < N_RULES; rule++) {
		if (counters->failed_tests[rule])
			json_add_integer(rules, rule_table[rule].name,
					 counters->failed_tests[rule]);
	}
	return json;
}
