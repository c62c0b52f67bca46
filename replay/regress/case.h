/* One scene as a regression test: its `expect`s and its goldens. */
#ifndef REPLAY_REGRESS_CASE_H
#define REPLAY_REGRESS_CASE_H

#include <stdatomic.h>

#include "replay/regress/compare.h"
#include "replay/replay.h"
#include "replay/scene/files.h"

struct case_options {
	const struct overrides *overrides; /* or NULL */
	const char *output;		   /* the folder for pictures of mismatches, or NULL */
	uint32_t tolerance, n_threads;
	bool update, strict, require_goldens;
	const atomic_int *stop; /* looked at between posts */
};

enum case_status {
	CASE_NOT_RUN,
	CASE_PASSED,
	CASE_FAILED,
	CASE_BROKEN, /* a scene error, or a file that cannot be read or written */
};

enum {
	WHOLE_SCENE = -1
};

struct finding {
	int32_t post; /* or WHOLE_SCENE */
	char *text;
	char *pictures; /* NULL, or what comes before .actual.png, .expected.png and .diff.png */
	struct difference difference;
	struct rect whole; /* the pictures' size, if there is a difference */
};

struct findings {
	struct finding *items;
	size_t count, capacity;
};

struct test_case {
	char *path;
	struct scene *scene; /* from loading until it has run; NULL if it is broken */
	enum case_status status;
	uint32_t n_posts;
	bool done;
	bool no_pixels; /* it passed, but neither a golden nor an `expect` looked at a picture */
	struct findings failures, changes; /* changes are what --update did */
	struct notes notes;
};

extern const char no_pixels_text[];
extern const char *const case_status_names[];
extern const char *const mismatch_picture_names[3];

/*
 * A finding has no pictures, or the actual and the expected one, and their difference too if they
 * are of one size. The path is a new string.
 */
size_t finding_picture_count(const struct finding *finding);
char *finding_picture_path(const struct finding *finding, size_t index);

/* Loading comes first, so that all the files of a suite are known before any is written. */
void case_load(struct test_case *test, const struct case_options *options);
void case_guard(const struct test_case *test, const struct case_options *options,
		struct guard *guard);
void case_run(struct test_case *test, const struct case_options *options);
void case_finish(struct test_case *test);

/* What the parts of a run share. */
struct case_run {
	struct test_case *test;
	const struct case_options *options;
	struct replay *replay;
	int32_t post;
	struct error error;
};

/* Each notes something about the current post. The text is put after the post's number and name. */
struct finding *case_fail(struct case_run *run, const char *format, ...) PRINTF_LIKE(2, 3);
void case_change(struct case_run *run, const char *format, ...) PRINTF_LIKE(2, 3);
/* Notes what is in run->error, which ends the run. */
void case_break(struct case_run *run);

uint32_t case_tolerance(const struct case_run *run);

enum picture_kind {
	PICTURE_FRAME,
	PICTURE_WRITEBACK,
};

/* The file that an `expect`, which may be NULL, names for it; or NULL. */
const char *expected_picture(const struct expect *expect, enum picture_kind kind);
/* Lists the pictures that a mismatch in one post would leave. */
void guard_mismatches(struct guard *guard, const struct test_case *test,
		      const struct case_options *options, uint32_t post);
/* The current post's frame or write-back, or NULL. */
const struct malidp_image *case_picture(const struct case_run *run, enum picture_kind kind);
/* Fails the post if that differs from a PNG file. `source` is "golden" or "expect". */
void case_compare(struct case_run *run, enum picture_kind kind, const char *path,
		  const char *source);

void check_expect(struct case_run *run, const struct expect *expect);

#endif
