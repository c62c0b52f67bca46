/*
 * A test suite is a set of scenes. These functions find the scenes, test them in parallel, and
 * write the reports.
 */
#ifndef REGRESS_SUITE_H
#define REGRESS_SUITE_H

#include "regress/case.h"

struct suite {
	struct test_case *cases;
	size_t count, capacity;
	/*
	 * Notes about the whole test suite, such as paths that were skipped in the search for
	 * scenes.
	 */
	struct notes notes;
};

/*
 * Adds a scene to the suite, or every *.json and *.jsonc file below a directory. A path that cannot
 * be read is added too, so that it fails as a test.
 */
bool suite_add(struct suite *suite, const char *path, struct error *error);
/* Adds a test case that has already failed, with `why` as its failure message. */
bool suite_add_failure(struct suite *suite, const char *path, enum case_status status,
		       const char *why, struct error *error);
/*
 * Sorts the scenes, removes duplicates, and keeps only shard `index` of `n`. Shards count from 1,
 * and each has every n-th scene.
 */
void suite_select(struct suite *suite, uint32_t index, uint32_t n);
void suite_finish(struct suite *suite);

/*
 * Loads the scenes, and adds every file that testing them reads or might write to `guard`, which
 * keeps outputs from overwriting inputs. The pictures of mismatches will go under the directory
 * `output`.
 */
bool suite_load(struct suite *suite, const struct case_options *options, const char *output,
		uint32_t n_threads, struct guard *guard, struct error *error);

/*
 * A callback for each finished test. Calls come one at a time, in the suite's order. `test` is NULL
 * in a call that only reports progress through `n_done`.
 */
typedef void suite_listener(void *context, const struct test_case *test, size_t n_done);

/* Tests all the loaded scenes. Returns false only if memory runs out, not if a test fails. */
bool suite_execute(struct suite *suite, const struct case_options *options, uint32_t n_threads,
		   suite_listener *listener, void *context, struct error *error);

size_t suite_count(const struct suite *suite, enum case_status status);
/* Counts the scenes that passed with no pixels compared. */
size_t suite_count_no_pixels(const struct suite *suite);

void suite_print_json(FILE *file, const struct suite *suite);
void suite_print_tap(FILE *file, const struct suite *suite);
void suite_print_junit(FILE *file, const struct suite *suite);
void suite_print_html(FILE *file, const struct suite *suite);
/* Returns whether the file at `path` starts like a JUnit or HTML report of `malidp-sim test`. */
bool suite_report_is_in_file(const char *path);

/* Writes text with XML and HTML escapes, so that it is safe in an element or an attribute. */
void markup_write(FILE *file, const char *text);
/* Writes each note as escaped text, with the markup `before` and `after` around it. */
void markup_write_notes(FILE *file, const struct notes *notes, const char *before,
			const char *after);

#endif
