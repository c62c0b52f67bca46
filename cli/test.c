/* The `test` command, which checks scenes against their `expect`s and goldens. */
#include "cli/print.h"
#include "regress/suite.h"

/*
 * At most this many failures of one scene are printed. The JSON, TAP and JUnit reports have them
 * all.
 */
enum {
	MAX_PRINTED = 20
};

struct test_printer {
	const struct suite *suite;
	bool quiet;
};

static void print_findings(const struct findings *list, size_t max_count)
{
	for (size_t i = 0; i < MIN(list->count, max_count); i++) {
		const struct finding *finding = &list->items[i];

		say(stdout, PLAIN, "       %s\n", finding->text);
		if (finding->pictures)
			say(stdout, DIM, "       see %s.{actual,expected%s}.png\n",
			    finding->pictures, finding_picture_count(finding) == 3 ? ",diff" : "");
	}
	if (list->count > max_count)
		say(stdout, PLAIN, "       and %zu more\n", list->count - max_count);
}

static void on_case(void *context, const struct test_case *test, size_t n_done)
{
	static const char *const words[] = { "", "ok", "FAIL", "ERROR" };
	const struct test_printer *printer = context;

	if (!test) {
		progress_show(n_done, printer->suite->count, "scenes");
	} else if (!printer->quiet) {
		say(stdout, test->status == CASE_PASSED ? GREEN : RED, "%-7s", words[test->status]);
		say(stdout, PLAIN, "%s\n", test->path);
		if (test->no_pixels_reason)
			say(stdout, YELLOW, "       %s\n", test->no_pixels_reason);
		print_findings(&test->failures, MAX_PRINTED);
		print_findings(&test->changes, SIZE_MAX);
		print_notes(stdout, 7, NULL, &test->notes);
	}
}

static const struct {
	enum option_id option;
	const char *name;
	void (*print)(FILE *file, const struct suite *suite);
} file_reports[] = {
	{ OPT_JUNIT, "--junit", suite_print_junit },
	{ OPT_HTML, "--html", suite_print_html },
};

static bool write_report(const char *path, void (*print)(FILE *, const struct suite *),
			 const struct suite *suite, struct error *error)
{
	struct atomic_file out;

	if (!atomic_file_open(&out, path, PATH_USER_STREAM, error))
		return false;
	print(out.file, suite);
	return atomic_file_commit(&out, error);
}

/* Writes the --junit and --html reports. Returns false if either could not be written. */
static bool write_file_reports(const struct arguments *arguments, const struct suite *suite)
{
	struct error error;
	bool ok = true;

	for (size_t i = 0; i < ARRAY_SIZE(file_reports); i++) {
		const char *path = arguments->values[file_reports[i].option];

		if (path && !write_report(path, file_reports[i].print, suite, &error)) {
			complain("%s", error.text);
			ok = false;
		}
	}
	return ok;
}

static void invalidate_reports(const struct arguments *arguments)
{
	struct suite suite = { 0 };
	struct error error;
	const bool has_failure = suite_add_failure(&suite, "malidp-sim test", CASE_ERROR,
						   "the run has not finished", &error);

	for (size_t i = 0; i < ARRAY_SIZE(file_reports); i++) {
		const char *path = arguments->values[file_reports[i].option];

		if (!path || !suite_report_is_in_file(path))
			continue;
		if (!has_failure || !write_report(path, file_reports[i].print, &suite, &error))
			remove(path);
	}
	suite_finish(&suite);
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

/* Tests the scenes and writes the reports. `quiet` is true if a report uses standard output. */
static enum status test_suite(const struct arguments *arguments, struct suite *suite,
			      const struct case_options *options, bool quiet)
{
	const char *output =
		option_given(arguments, OPT_OUTPUT) ? arguments->values[OPT_OUTPUT] : "out/test";
	struct test_printer printer = { suite, quiet };
	struct guard guard = { 0 };
	struct error error;

	if (!suite_load(suite, options, output, arguments->jobs, &guard, &error))
		return complain("%s", error.text);
	for (size_t i = 0; i < ARRAY_SIZE(file_reports); i++)
		guard_output(&guard, file_reports[i].name,
			     arguments->values[file_reports[i].option]);
	if (!guard_check(&guard, &error))
		return complain("%s", error.text);

	catch_signals();
	if (!suite_execute(suite, options, arguments->jobs, on_case, &printer, &error))
		return complain("%s", error.text);
	progress_clear();
	if (interrupted)
		return STATUS_ERROR;

	if (option_given(arguments, OPT_JSON))
		suite_print_json(stdout, suite);
	if (option_given(arguments, OPT_TAP))
		suite_print_tap(stdout, suite);
	if (!quiet) {
		print_notes(stdout, 0, NULL, &suite->notes);
		print_totals(suite, options->update);
	}
	if (!write_file_reports(arguments, suite))
		return STATUS_ERROR;
	if (suite_count(suite, CASE_ERROR) > 0)
		return STATUS_ERROR;
	return suite_count(suite, CASE_FAILED) > 0 ? STATUS_FAILED : STATUS_OK;
}

/*
 * Adds the scenes to the suite. Finding no scenes counts as a failed test, so that the reports show
 * it.
 */
static bool find_scenes(struct suite *suite, const struct arguments *arguments,
			const uint32_t shard[2], struct error *error)
{
	for (size_t i = 0; i < arguments->n_operands; i++) {
		if (!suite_add(suite, arguments->operands[i], error))
			return false;
	}
	if (suite->count > 0) {
		suite_select(suite, shard[0], shard[1]);
		return true;
	}
	complain("found no scenes (*.json, *.jsonc) in %s%s; add some, and run `malidp-sim test "
		 "--update` to write their goldens",
		 arguments->operands[0], arguments->n_operands > 1 ? " or the other paths" : "");
	return suite_add_failure(suite, arguments->operands[0], CASE_FAILED, "found no scenes",
				 error);
}

static enum status test_main(const struct arguments *arguments)
{
	struct case_options options = {
		.overrides = &arguments->overrides,
		.update = option_given(arguments, OPT_UPDATE),
		.strict = option_given(arguments, OPT_STRICT),
		.require_goldens = option_given(arguments, OPT_REQUIRE_GOLDENS),
		.embed_pictures = option_given(arguments, OPT_HTML),
		.stop = &interrupted,
	};
	const int on_stdout = option_given(arguments, OPT_JSON) + option_given(arguments, OPT_TAP) +
			      is_stdout(arguments->values[OPT_JUNIT]) +
			      is_stdout(arguments->values[OPT_HTML]);
	uint32_t shard[2] = { 1, 1 };
	struct suite suite = { 0 };
	struct error error;
	enum status status;

	if (!option_number(arguments, OPT_TOLERANCE, 0, 255, &options.tolerance) ||
	    !option_numbers(arguments, OPT_SHARD, "/", 2, 2, UINT16_MAX, shard))
		return STATUS_ERROR;
	if (shard[0] < 1 || shard[0] > shard[1])
		return complain("--shard I/N counts from 1, so I must be from 1 to N, not %u/%u",
				shard[0], shard[1]);
	if (on_stdout > 1)
		return complain("only one report can have standard output");
	if (options.tolerance == UINT8_MAX)
		notes_add(&suite.notes, "--tolerance",
			  "at 255 any colour passes, so no picture is compared");
	if (find_scenes(&suite, arguments, shard, &error))
		status = test_suite(arguments, &suite, &options, on_stdout);
	else
		status = complain("%s", error.text);
	suite_finish(&suite);
	return status;
}

const struct command test_command = {
	.name = "test",
	.operands = "PATH...",
	.summary = "Check scenes, or directories of them, against expects and goldens",
	.min_operands = 1,
	.max_operands = SIZE_MAX,
	.options =
		(const struct command_option[]){
			{ OPT_UPDATE, "write the goldens of scenes that pass their expects" },
			{ OPT_TOLERANCE, "let each channel differ by up to N" },
			{ OPT_STRICT, "fail on warnings that no expect names" },
			{ OPT_REQUIRE_GOLDENS, "fail a scene that has no goldens" },
			{ OPT_SHARD, "run shard I of N, counted from 1" },
			{ OPT_OUTPUT, "the directory for mismatch pictures (default out/test)" },
			{ OPT_JUNIT, "write JUnit XML" },
			{ OPT_HTML, "write one HTML page with the failures side by side" },
			{ OPT_TAP, "print TAP, and nothing else" },
			{ OPT_JSON, "print JSON, and nothing else" },
			{ OPT_PRODUCT, "DP500, DP550 or DP650, in place of the scenes'" },
			{ OPT_SET, "change a key of `device` or `memory`; may be repeated" },
			{ OPT_JOBS, "threads (default: one for each CPU)" },
			{ 0 },
		},
	.invalidate_reports = invalidate_reports,
	.execute = test_main,
};
