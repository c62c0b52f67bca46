/* A suite's results as one page that needs no other file and no script. */
#include <stdlib.h>

#include "replay/regress/suite.h"

/* A scene that fails on every frame would otherwise make a page too large to open. */
enum {
	MOST_PICTURED = 4,
	MOST_LISTED = 100
};

static const char head[] =
	"<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	"<meta name=\"viewport\" content=\"width=device-width\">\n"
	"<title>malidp-sim test</title>\n<style>\n"
	":root { color-scheme: light dark }\n"
	"body { font: 15px/1.5 system-ui, sans-serif; margin: 2em auto; padding: 0 1.5em;"
	" max-width: 110em; overflow-wrap: anywhere }\n"
	"h1 { font-size: 1.5em } h2 { font-size: 1.1em; margin: .3em 0 }\n"
	"section { border-left: 4px solid #d33; background: #8881; margin: 1.2em 0; padding: .4em "
	"1em }\n"
	".bad { color: #d33 } .good { color: #294 }\n"
	".pictures { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1em; "
	"margin-bottom: 1em }\n"
	"figure { margin: 0; min-width: 0 } figcaption { opacity: .7 }\n"
	"img { width: 100%; max-height: 70vh; object-fit: contain; object-position: left }\n"
	"</style>\n";

static void write_base64(FILE *file, const struct bytes *bytes)
{
	static const char digits[] =
		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

	for (size_t i = 0; i < bytes->size; i += 3) {
		const size_t n = MIN(bytes->size - i, 3);
		uint32_t group = 0;

		for (size_t j = 0; j < n; j++)
			group |= (uint32_t)bytes->data[i + j] << (16 - 8 * j);
		for (size_t j = 0; j < 4; j++)
			putc_unlocked(j <= n ? digits[group >> (18 - 6 * j) & 63] : '=', file);
	}
}

static void print_pictures(FILE *file, const struct finding *finding)
{
	static const char *const captions[] = { "Actual", "Expected",
						"Difference (yellow: small, red: large)" };

	fputs("<div class=\"pictures\">\n", file);
	for (size_t i = 0; i < ARRAY_SIZE(captions) && i < finding_picture_count(finding); i++) {
		char *path = finding_picture_path(finding, i);
		struct bytes png;
		struct error error;

		if (path && file_read(path, GIB, &png, &error)) {
			fprintf(file,
				"<figure><figcaption>%s</figcaption><img alt=\"%s\" "
				"src=\"data:image/png;base64,",
				captions[i], captions[i]);
			write_base64(file, &png);
			fputs("\"></figure>\n", file);
			free(png.data);
		}
		free(path);
	}
	fputs("</div>\n", file);
}

static void print_failures(FILE *file, const struct test_case *test)
{
	size_t n_pictured = 0;

	fprintf(file, "<section>\n<h2><span class=\"bad\">%s</span> ",
		case_status_names[test->status]);
	markup_write(file, test->path);
	fputs("</h2>\n", file);
	for (size_t i = 0; i < MIN(test->failures.count, MOST_LISTED); i++) {
		const struct finding *finding = &test->failures.items[i];

		fputs("<p>", file);
		markup_write(file, finding->text);
		fputs("</p>\n", file);
		if (finding->pictures && n_pictured++ < MOST_PICTURED)
			print_pictures(file, finding);
	}
	if (test->failures.count > MOST_LISTED)
		fprintf(file, "<p>And %zu more.</p>\n", test->failures.count - MOST_LISTED);
	markup_write_notes(file, &test->notes, "<p>", "</p>\n");
	fputs("</section>\n", file);
}

void suite_print_html(FILE *file, const struct suite *suite)
{
	const size_t passed = suite_count(suite, CASE_PASSED), failed = suite->count - passed;

	fputs(head, file);
	fprintf(file,
		"<h1>malidp-sim test: <span class=\"good\">%zu passed</span>, <span "
		"class=\"%s\">%zu failed</span></h1>\n",
		passed, failed ? "bad" : "good", failed);
	if (suite_count_no_pixels(suite))
		fprintf(file, "<p>%zu passed with no pixels compared.</p>\n",
			suite_count_no_pixels(suite));
	for (size_t i = 0; i < suite->count; i++) {
		if (suite->cases[i].status != CASE_PASSED)
			print_failures(file, &suite->cases[i]);
	}
	fprintf(file, "<details%s><summary>Passed</summary>\n<ul>\n", failed ? "" : " open");
	for (size_t i = 0; i < suite->count; i++) {
		if (suite->cases[i].status != CASE_PASSED)
			continue;
		fputs("<li>", file);
		markup_write(file, suite->cases[i].path);
		if (suite->cases[i].no_pixels)
			fprintf(file, " (%s)", no_pixels_text);
		markup_write_notes(file, &suite->cases[i].notes, "<br>", "");
		fputs("</li>\n", file);
	}
	fputs("</ul>\n</details>\n</html>\n", file);
}
