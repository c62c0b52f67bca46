/* A set of scenes: finding them, running them in parallel, and writing up the results. */
#ifndef REGRESS_SUITE_H
#define REGRESS_SUITE_H

#include "regress/case.h"

struct suite {
	struct test_case *cases;
	size_t count, capacity;
	struct notes notes; /* on what the search passed over, and the like */
};

/*
 * Adds a scene, or every *.json and *.jsonc below a folder. A path that cannot be read is added
 * too, so that it fails as a test.
 */
bool suite_add(struct suite *suite, const char *path, struct error *error);
/* Adds a test that has failed already, with that status and for that reason. */
bool suite_add_failure(struct suite *suite, const char *path, enum case_status status,
		       const char *why, struct error *error);
/* Sorts the scenes, drops repeats, and keeps every n-th, starting with number `index` from 1. */
void suite_select(struct suite *suite, uint32_t index, uint32_t n);
void suite_finish(struct suite *suite);

/*
 * Loads the scenes, and lists all that running them would read and might write. The pictures of
 * mismatches go under the directory `output`.
 */
bool suite_load(struct suite *suite, const struct case_options *options, const char *output,
		uint32_t n_threads, struct guard *guard, struct error *error);

/* Called in the suite's order and one at a time; `test` is NULL if only `n_done` has changed. */
typedef void suite_listener(void *context, const struct test_case *test, size_t n_done);

/* Fails only for lack of memory. */
bool suite_run(struct suite *suite, const struct case_options *options, uint32_t n_threads,
	       suite_listener *listener, void *context, struct error *error);

size_t suite_count(const struct suite *suite, enum case_status status);
size_t suite_count_no_pixels(const struct suite *suite);

void suite_print_json(FILE *file, const struct suite *suite);
void suite_print_tap(FILE *file, const struct suite *suite);
void suite_print_junit(FILE *file, const struct suite *suite);
void suite_print_html(FILE *file, const struct suite *suite);
/* Whether a file starts as the JUnit or the HTML report does. */
bool suite_report_is_in_file(const char *path);

/* Writes text for XML or HTML, in an element or an attribute. */
void markup_write(FILE *file, const char *text);
/* Writes each note between two pieces of markup. */
void markup_write_notes(FILE *file, const struct notes *notes, const char *before,
			const char *after);

#endif
