/* One scene as a regression test, which checks its posts against their `expect`s and goldens. */
#ifndef REGRESS_CASE_H
#define REGRESS_CASE_H

#include <stdatomic.h>

#include "replay/expect.h"
#include "replay/replay.h"
#include "scene/files.h"

struct case_options {
	/* Settings from the command line that replace the scene's own, or NULL. */
	const struct overrides *overrides;
	uint32_t tolerance, n_threads;
	/* How many replays of one scene may exist at once. Each replay has its own buffers. */
	uint32_t max_replays;
	bool update, strict, require_goldens;
	/* Whether to keep the pictures of a scene's first few mismatches in memory, for --html. */
	bool embed_pictures;
	const atomic_int *stop; /* Testing stops before the next post once this flag is nonzero. */
};

enum case_status {
	CASE_NOT_RUN,
	CASE_PASSED,
	CASE_FAILED,
	CASE_ERROR, /* The scene is invalid, or a file could not be read or written. */
};

enum {
	WHOLE_SCENE = -1,
	N_MISMATCH_PICTURES =
		3, /* A mismatch has an actual, an expected and a difference picture. */
	/*
	 * The number of mismatches per scene whose pictures go into the HTML report. With no limit,
	 * a scene that fails on every frame would make a huge report.
	 */
	MAX_EMBEDDED_MISMATCHES = 4,
};

/*
 * The pictures of a mismatch, for the HTML report. They are kept as PNG data in memory, because
 * another `malidp-sim test` process could replace the files on disk.
 */
struct embedded_pictures {
	/*
	 * The full-size actual, expected and difference pictures. The difference picture is empty
	 * if the other two differ in size.
	 */
	struct bytes whole[N_MISMATCH_PICTURES];
	struct bytes close_up[N_MISMATCH_PICTURES];
	/*
	 * The area of the mismatching pictures that the HTML report's close-ups show; empty if
	 * there are no close-ups.
	 */
	struct rect part;
};

/* One line of a test's results: a failure, or a change that --update made to the goldens. */
struct finding {
	/* The index of the post that the failure or golden change is about, or WHOLE_SCENE. */
	int32_t post;
	char *text;
	/* Owned path prefix of the .actual.png, .expected.png and .diff.png files, or NULL. */
	char *pictures;
	/* Owned pictures of the mismatch for the HTML report, or NULL. */
	struct embedded_pictures *embedded;
	struct difference difference;
	struct rect whole; /* The size of the compared pictures; set only if pixels differ. */
};

struct findings {
	struct finding *items;
	size_t count, capacity;
};

struct test_case {
	char *path;
	/* Owned path of the directory for pictures of mismatches, or NULL to write no pictures. */
	char *mismatch_directory;
	/* The loaded scene, which is freed once it has been tested. NULL if loading failed. */
	struct scene *scene;
	enum case_status status;
	uint32_t n_posts, n_embedded;
	/* A static sentence that says why a passing scene had no pixels compared, or NULL. */
	const char *no_pixels_reason;
	struct findings failures;
	struct findings changes; /* The changes that --update made to the scene's goldens. */
	struct notes notes;
};

extern const char *const case_status_names[];
extern const char *const mismatch_picture_names[N_MISMATCH_PICTURES];

/*
 * Returns how many picture files a test failure has: none, two if the actual and expected pictures
 * differ in size, or three with the difference picture.
 */
size_t finding_picture_count(const struct finding *finding);
/*
 * Returns the path of a test failure's actual, expected or difference picture. The caller frees the
 * string.
 */
char *finding_picture_path(const struct finding *finding, size_t index);

/*
 * Loads a test's scene. Loading is a separate step, so that all the files that a suite reads are
 * known before any file is written.
 */
void case_load(struct test_case *test, const struct case_options *options);
/*
 * Adds every file that a test reads or might write to `guard`, which keeps outputs from overwriting
 * inputs.
 */
void case_guard(const struct test_case *test, struct guard *guard);
/* Plays and checks a loaded scene, stores the results in `test`, and frees the scene. */
void case_execute(struct test_case *test, const struct case_options *options);
void case_finish(struct test_case *test);

/* The state of a test case while its scene is being played and checked. */
struct case_context {
	struct test_case *test;
	const struct case_options *options;
	struct replay *replay;
	/*
	 * The index of the scene post that was just played, or WHOLE_SCENE for checks that concern
	 * no single post.
	 */
	int32_t post;
	struct error error;
};

/*
 * Fails the test, with a message that is prefixed by the current post's number and name. Returns
 * the new failure record, which the test owns, or NULL if memory runs out.
 */
struct finding *case_fail(struct case_context *ctx, const char *format, ...) PRINTF_LIKE(2, 3);
/* Records a change that --update made, prefixed by the current post's number and name. */
void case_add_change(struct case_context *ctx, const char *format, ...) PRINTF_LIKE(2, 3);
/* Gives the test the status CASE_ERROR with the message in `ctx->error`. No more posts are played.
 */
void case_error(struct case_context *ctx);

/* Fails the current post for each way in which the post differs from `expect`. */
void case_check_expect(struct case_context *ctx, const struct expect *expect);
/* Fails the current post if its frame or write-back differs from the golden PNG file at `path`. */
void case_check_golden(struct case_context *ctx, enum picture_kind kind, const char *path);
/*
 * Adds a note for each AFBC layer of the current post that is not decoded, and is drawn as a
 * hatched pattern in place of its pixels.
 */
void note_hatched_layers(struct case_context *ctx);

/*
 * Adds each picture file that a mismatch in the scene could write to `guard`, which keeps outputs
 * from overwriting inputs.
 */
void guard_mismatches(struct guard *guard, const struct test_case *test);
/* Removes the mismatch pictures of an earlier test run, so that none outlives its failure. */
void remove_mismatches(const struct test_case *test);

/* Encodes a mismatch's pictures for the HTML report. Returns NULL if memory runs out. */
struct embedded_pictures *
embedded_pictures_create(const struct finding *finding,
			 const struct image pictures[N_MISMATCH_PICTURES]);
/* Frees the pictures that were encoded for the HTML report. `embedded` may be NULL. */
void embedded_pictures_destroy(struct embedded_pictures *embedded);

#endif
