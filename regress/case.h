/* One scene as a regression test: its `expect`s and its goldens. */
#ifndef REGRESS_CASE_H
#define REGRESS_CASE_H

#include <stdatomic.h>

#include "replay/expect.h"
#include "replay/replay.h"
#include "scene/files.h"

struct case_options {
	const struct overrides *overrides; /* or NULL */
	uint32_t tolerance, n_threads;
	uint32_t max_replays; /* that one scene may have at once, each with its own buffers */
	bool update, strict, require_goldens;
	bool keep_pictures;	/* of the first mismatches, for the HTML report */
	const atomic_int *stop; /* looked at between posts */
};

enum case_status {
	CASE_NOT_RUN,
	CASE_PASSED,
	CASE_FAILED,
	CASE_BROKEN, /* a scene error, or a file that cannot be read or written */
};

enum {
	WHOLE_SCENE = -1,
	N_MISMATCH_PICTURES = 3, /* the actual picture, the expected one, and their difference */
	/* A scene that fails on every frame would otherwise make a page too large to open. */
	MAX_KEPT_MISMATCHES = 4,
};

/* A mismatch's pictures as PNG files in memory, where no other run can replace them. */
struct kept_pictures {
	struct bytes whole[N_MISMATCH_PICTURES]; /* the last is empty if the sizes differ */
	struct bytes close_up[N_MISMATCH_PICTURES];
	struct rect part; /* that the close-ups show; empty if there are none */
};

struct finding {
	int32_t post; /* or WHOLE_SCENE */
	char *text;
	char *pictures; /* NULL, or what comes before .actual.png, .expected.png and .diff.png */
	struct kept_pictures *kept; /* or NULL */
	struct difference difference;
	struct rect whole; /* the pictures' size, if there is a difference */
};

struct findings {
	struct finding *items;
	size_t count, capacity;
};

struct test_case {
	char *path;
	char *mismatch_directory; /* where the pictures of its mismatches go; NULL for nowhere */
	struct scene *scene;	  /* from loading until it has run; NULL if it is broken */
	enum case_status status;
	uint32_t n_posts, n_kept;
	const char
		*no_pixels; /* if it passed with no picture looked at, words that say so; or NULL */
	struct findings failures, changes; /* changes are what --update did */
	struct notes notes;
};

extern const char *const case_status_names[];
extern const char *const mismatch_picture_names[N_MISMATCH_PICTURES];

/*
 * A finding has no pictures, or the actual and the expected one, and their difference too if they
 * are of one size. The path is a new string.
 */
size_t finding_picture_count(const struct finding *finding);
char *finding_picture_path(const struct finding *finding, size_t index);

/* Loading comes first, so that all the files of a suite are known before any is written. */
void case_load(struct test_case *test, const struct case_options *options);
void case_guard(const struct test_case *test, struct guard *guard);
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

/* Lists the pictures that the scene's mismatches could leave. */
void guard_mismatches(struct guard *guard, const struct test_case *test);
/* Removes those that an earlier run has left, so that none outlives its failure. */
void remove_mismatches(const struct test_case *test);
/* Encodes a mismatch's pictures for the HTML report. Returns NULL if memory runs out. */
struct kept_pictures *kept_pictures_create(const struct finding *finding,
					   const struct image pictures[N_MISMATCH_PICTURES]);
/* Accepts NULL. */
void kept_pictures_destroy(struct kept_pictures *kept);

/* Fails the current post for each way in which the post differs from `expect`. */
void case_check_expect(struct case_run *run, const struct expect *expect);
/* Fails the current post if its frame or write-back differs from the golden PNG file at `path`. */
void case_check_golden(struct case_run *run, enum picture_kind kind, const char *path);

/* Adds a note for each AFBC layer of the current post that is drawn as a hatch, not decoded. */
void note_hatched_layers(struct case_run *run);

#endif
