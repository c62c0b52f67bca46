/* Writes a test suite's results in formats for programs to read: JSON, TAP and JUnit XML. */
#include <stdlib.h>

#include "io/text.h"
#include "regress/suite.h"
#include "replay/report/report.h"

/*
 * Writes `text` with control characters made harmless, and with each character in `special`
 * replaced by the matching entry of `escapes`.
 */
static void write_escaped(FILE *file, const char *text, const char *special,
			  const char *const escapes[])
{
	while (*text) {
		const size_t length = strcspn(text, special);
		char *plain = strndup(text, length);

		text_write_safely(file, plain ? plain : "");
		free(plain);
		text += length;
		if (*text)
			fputs(escapes[strchr(special, *text++) - special], file);
	}
}

void markup_write(FILE *file, const char *text)
{
	write_escaped(file, text, "&<>\"'",
		      (const char *const[]){ "&amp;", "&lt;", "&gt;", "&quot;", "&#39;" });
}

static void write_notes(FILE *file, const struct notes *notes, const char *before,
			const char *after, void (*write)(FILE *, const char *))
{
	for (size_t i = 0; i < notes->count; i++) {
		fprintf(file, "%snote: ", before);
		write(file, notes->items[i].where);
		fputs(*notes->items[i].where ? ": " : "", file);
		write(file, notes->items[i].message);
		fputs(after, file);
	}
}

void markup_write_notes(FILE *file, const struct notes *notes, const char *before,
			const char *after)
{
	write_notes(file, notes, before, after, markup_write);
}

static void add_failure(cJSON *json, const struct finding *finding)
{
	const struct rect box = finding->difference.box;

	json_add_or_null(json, "post", finding->post);
	json_add_text(json, "message", finding->text);
	if (finding->difference.n_pixels) {
		json_add_integer(json, "differing_pixels", finding->difference.n_pixels);
		json_add_integer(json, "largest_difference", finding->difference.largest);
		json_add_integers(json, "box", (const uint32_t[]){ box.x, box.y, box.w, box.h }, 4);
	}
	for (size_t i = 0; i < finding_picture_count(finding); i++) {
		char *path = finding_picture_path(finding, i);

		json_add_text(json, mismatch_picture_names[i], path);
		free(path);
	}
}

void suite_print_json(FILE *file, const struct suite *suite)
{
	cJSON *json = report_document();

	json_add_integer(json, "passed", suite_count(suite, CASE_PASSED));
	json_add_integer(json, "failed", suite_count(suite, CASE_FAILED));
	json_add_integer(json, "errors", suite_count(suite, CASE_ERROR));
	json_add_integer(json, "no_pixels_compared", suite_count_no_pixels(suite));

	cJSON *scenes = cJSON_AddArrayToObject(json, "scenes");
	cJSON *notes = cJSON_AddArrayToObject(json, "notes");

	report_add_notes(notes, &suite->notes, NULL);
	for (size_t n = 0; n < suite->count; n++) {
		const struct test_case *test = &suite->cases[n];
		cJSON *item = json_append_object(scenes);

		report_add_notes(notes, &test->notes, test->path);
		json_add_text(item, "scene", test->path);
		json_add_text(item, "status", case_status_names[test->status]);
		json_add_integer(item, "posts", test->n_posts);
		cJSON_AddBoolToObject(item, "no_pixels_compared", test->no_pixels_reason != NULL);

		cJSON *failures = cJSON_AddArrayToObject(item, "failures"),
		      *changes = cJSON_AddArrayToObject(item, "changes");

		for (size_t i = 0; i < test->failures.count; i++)
			add_failure(json_append_object(failures), &test->failures.items[i]);
		for (size_t i = 0; changes && i < test->changes.count; i++)
			cJSON_AddItemToArray(changes, json_text(test->changes.items[i].text));
	}
	if (json)
		json_print(file, json, 0);
	fputc('\n', file);
	cJSON_Delete(json);
}

static void print_comments(FILE *file, const struct findings *list)
{
	for (size_t i = 0; i < list->count; i++) {
		fputs("# ", file);
		text_write_safely(file, list->items[i].text);
		fputc('\n', file);
	}
}

void suite_print_tap(FILE *file, const struct suite *suite)
{
	fprintf(file, "TAP version 13\n1..%zu\n", suite->count);
	write_notes(file, &suite->notes, "# ", "\n", text_write_safely);
	for (size_t i = 0; i < suite->count; i++) {
		const struct test_case *test = &suite->cases[i];

		/*
		 * In TAP, a # in a test's name could start a SKIP or TODO directive. meson's parser
		 * does not understand \#, so the # is written as \x23.
		 */
		fprintf(file, "%sok %zu - ", test->status == CASE_PASSED ? "" : "not ", i + 1);
		write_escaped(file, test->path, "#\\", (const char *const[]){ "\\x23", "\\\\" });
		fputc('\n', file);
		if (test->no_pixels_reason)
			fprintf(file, "# %s\n", test->no_pixels_reason);
		print_comments(file, &test->failures);
		print_comments(file, &test->changes);
		write_notes(file, &test->notes, "# ", "\n", text_write_safely);
	}
}

static void print_junit_failures(FILE *file, const struct test_case *test)
{
	const char *element = test->status == CASE_ERROR ? "error" : "failure";

	fprintf(file, "      <%s message=\"", element);
	markup_write(file, test->failures.count ? test->failures.items[0].text : "");
	fputs("\">", file);
	for (size_t i = 0; i < test->failures.count; i++) {
		markup_write(file, test->failures.items[i].text);
		fputc('\n', file);
	}
	fprintf(file, "</%s>\n", element);
}

static void print_junit_case(FILE *file, const struct test_case *test)
{
	const bool remarks = test->no_pixels_reason || test->notes.count > 0;

	fputs("    <testcase classname=\"malidp-sim\" name=\"", file);
	markup_write(file, test->path);
	if (test->status == CASE_PASSED && !remarks) {
		fputs("\"/>\n", file);
		return;
	}
	fputs("\">\n", file);
	if (test->status != CASE_PASSED)
		print_junit_failures(file, test);
	if (remarks) {
		fprintf(file, "      <system-out>%s\n",
			test->no_pixels_reason ? test->no_pixels_reason : "");
		markup_write_notes(file, &test->notes, "", "\n");
		fputs("</system-out>\n", file);
	}
	fputs("    </testcase>\n", file);
}

void suite_print_junit(FILE *file, const struct suite *suite)
{
	char counts[128];

	snprintf(counts, sizeof(counts),
		 "name=\"malidp-sim\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\"%s",
		 MAX(suite->count, 1), suite_count(suite, CASE_FAILED),
		 suite_count(suite, CASE_ERROR), suite->count ? "" : " skipped=\"1\"");
	fprintf(file,
		"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites %s>\n  <testsuite %s>\n",
		counts, counts);
	for (size_t i = 0; i < suite->count; i++)
		print_junit_case(file, &suite->cases[i]);
	/*
	 * Jenkins fails a build whose JUnit report has no test case, so an empty shard gets a
	 * skipped one.
	 */
	if (suite->count == 0)
		fputs("    <testcase classname=\"malidp-sim\" name=\"this shard has no scenes\">"
		      "<skipped/></testcase>\n",
		      file);
	if (suite->notes.count > 0) {
		fputs("    <system-out>\n", file);
		markup_write_notes(file, &suite->notes, "", "\n");
		fputs("</system-out>\n", file);
	}
	fputs("  </testsuite>\n</testsuites>\n", file);
}

bool suite_report_is_in_file(const char *path)
{
	char head[256];

	file_read_head(path, head, sizeof(head));
	return strstr(head, "?>\n<testsuites name=\"malidp-sim\" ") ||
	       strstr(head, ">\n<title>malidp-sim test</title>\n");
}
