/* malidp-sim test */
#include "cli/summary.h"
#include "replay/regress/suite.h"

/* The reports have them all. */
enum {
	MOST_PRINTED = 20
};

struct listener {
	const struct suite *suite;
	bool quiet;
};

static void print_findings(const struct findings *list, size_t most)
{
	for (size_t i = 0; i < MIN(list->count, most); i++) {
		const struct finding *finding = &list->items[i];

		say(stdout, PLAIN, "       %s\n", finding->text);
		if (finding->pictures)
			say(stdout, DIM, "       see %s.{actual,expected%s}.png\n",
			    finding->pictures, finding_picture_count(finding) == 3 ? ",diff" : "");
	}
	if (list->count > most)
		say(stdout, PLAIN, "       and %zu more\n", list->count - most);
}

static void on_case(void *context, const struct test_case *test, size_t n_done)
{
	static const char *const words[] = { "", "ok", "FAIL", "ERROR" };
	const struct listener *listener = context;

	if (!test) {
		progress_show(n_done, listener->suite->count, "scenes");
	} else if (!listener->quiet) {
		say(stdout, test->status == CASE_PASSED ? GREEN : RED, "%-7s", words[test->status]);
		say(stdout, PLAIN, "%s\n", test->path);
		if (test->no_pixels)
			say(stdout, YELLOW, "       %s\n", no_pixels_text);
		print_findings(&test->failures, MOST_PRINTED);
		print_findings(&test->changes, SIZE_MAX);
		print_notes(stdout, 7, NULL, &test->notes);
	}
}

static bool write_report(const char *path, void (*print)(FILE *, const struct suite *),
			 const struct suite *suite, struct error *error)
{
	struct sink sink;

	if (!path)
		return true;
	if (!sink_open(&sink, path, SINK_USERS, error))
		return false;
	print(sink.file, suite);
	return sink_commit(&sink, error);
}

static void print_totals(const struct suite *suite, bool updating)
{
	const size_t passed = suite_count(suite, CASE_PASSED);
	size_t changed = 0;

	for (size_t i = 0; i < suite->count; i++)
		changed += suite->cases[i].changes.count > 0;
	if (updating)
		say(stdout, PLAIN, "The goldens of %zu scene%s changed.\n", changed,
		    changed == 1 ? "" : "s");
	say(stdout, passed == suite->count ? GREEN : RED, "%zu passed, %zu failed", passed,
	    suite->count - passed);
	if (suite_count_no_pixels(suite))
		say(stdout, YELLOW, "; %zu passed with no pixels compared",
		    suite_count_no_pixels(suite));
	say(stdout, PLAIN, "\n");
}

static bool is_stdout(const char *path)
{
	return path && strcmp(path, "-") == 0;
}

static enum status run_suite(const struct arguments *arguments, struct suite *suite,
			     struct case_options options, bool quiet)
{
	struct listener listener = { suite, quiet };
	struct guard guard = { 0 };
	struct error error;

	suite_load(suite, &options, arguments->jobs, &guard);
	guard_output(&guard, "--junit", arguments->values[OPT_JUNIT]);
	guard_output(&guard, "--html", arguments->values[OPT_HTML]);
	if (!guard_check(&guard, &error))
		return complain("%s", error.text);

	catch_signals();
	suite_run(suite, options, arguments->jobs, on_case, &listener);
	progress_clear();
	if (interrupted)
		return STATUS_ERROR;

	if (option_given(arguments, OPT_JSON))
		suite_print_json(stdout, suite);
	if (option_given(arguments, OPT_TAP))
		suite_print_tap(stdout, suite);
	if (!quiet)
		print_totals(suite, options.update);
	if (!write_report(arguments->values[OPT_JUNIT], suite_print_junit, suite, &error) ||
	    !write_report(arguments->values[OPT_HTML], suite_print_html, suite, &error))
		return complain("%s", error.text);
	return suite_count(suite, CASE_BROKEN)	 ? STATUS_ERROR
	       : suite_count(suite, CASE_FAILED) ? STATUS_FAILED
						 : STATUS_OK;
}

static enum status run(const struct arguments *arguments)
{
	struct case_options options = {
		.overrides = &arguments->overrides,
		.output = option_given(arguments, OPT_OUTPUT) ? arguments->values[OPT_OUTPUT]
							      : "out/test",
		.update = option_given(arguments, OPT_UPDATE),
		.strict = option_given(arguments, OPT_STRICT),
		.require_goldens = option_given(arguments, OPT_REQUIRE_GOLDENS),
		.stop = &interrupted,
	};
	const int on_stdout = option_given(arguments, OPT_JSON) + option_given(arguments, OPT_TAP) +
			      is_stdout(arguments->values[OPT_JUNIT]) +
			      is_stdout(arguments->values[OPT_HTML]);
	uint32_t shard[2] = { 1, 1 };
	struct suite suite = { 0 };
	struct error error;
	enum status status = STATUS_OK;

	if (!option_number(arguments, OPT_TOLERANCE, 0, 255, &options.tolerance) ||
	    !option_numbers(arguments, OPT_SHARD, "/", 2, 2, UINT16_MAX, shard))
		return STATUS_ERROR;
	if (shard[0] < 1 || shard[0] > shard[1])
		return complain("--shard I/N counts from 1, so I must be from 1 to N, not %u/%u",
				shard[0], shard[1]);
	if (on_stdout > 1)
		return complain("only one report can have standard output");

	for (size_t i = 0; i < arguments->n_operands && status == STATUS_OK; i++) {
		if (!suite_add(&suite, arguments->operands[i], &error))
			status = complain("%s", error.text);
	}
	if (status == STATUS_OK && suite.count == 0) {
		complain("found no scenes (*.json, *.jsonc) in %s%s; add some, and run `malidp-sim "
			 "test "
			 "--update` to write their goldens",
			 arguments->operands[0],
			 arguments->n_operands > 1 ? " or the other paths" : "");
		status = STATUS_FAILED;
	}
	suite_select(&suite, shard[0], shard[1]);
	if (status == STATUS_OK)
		status = run_suite(arguments, &suite, options, on_stdout);
	suite_finish(&suite);
	return status;
}

const struct command test_command = {
	.name = "test",
	.operands = "PATH...",
	.summary = "Check scenes, or folders of them, against their expects and goldens",
	.min_operands = 1,
	.max_operands = SIZE_MAX,
	.options =
		(const struct command_option[]){
			{ OPT_UPDATE, "write the goldens of scenes that pass their expects" },
			{ OPT_TOLERANCE, "let each channel differ by up to N" },
			{ OPT_STRICT, "fail on warnings that no expect names" },
			{ OPT_REQUIRE_GOLDENS, "fail a scene that has no goldens" },
			{ OPT_SHARD, "run part I of N, counted from 1" },
			{ OPT_OUTPUT, "the folder for pictures of mismatches (default out/test)" },
			{ OPT_JUNIT, "write JUnit XML" },
			{ OPT_HTML, "write one page with the failures side by side" },
			{ OPT_TAP, "print TAP, and nothing else" },
			{ OPT_JSON, "print JSON, and nothing else" },
			{ OPT_PRODUCT, "DP500, DP550 or DP650, in place of the scenes'" },
			{ OPT_SET, "change a key of `device` or `memory`; may be repeated" },
			{ OPT_JOBS, "threads (default: one for each CPU)" },
			{ 0 },
		},
	.run = run,
};
