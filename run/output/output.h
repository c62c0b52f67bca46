/*
 * The files that `run` writes: pictures, the recording and the report. One output that fails does
 * not stop the others.
 */
#ifndef RUN_OUTPUT_OUTPUT_H
#define RUN_OUTPUT_OUTPUT_H

#include "io/json/write.h"
#include "io/stream.h"
#include "run/captured_commit.h"
#include "scene/scene.h"

struct output_options {
	/* The paths of -o, --record and --report. A path is NULL if that output is not wanted. */
	const char *pictures, *recording, *report;
	enum yuv_encoding yuv; /* The colour matrix of a y4m video. */
	uint32_t n_threads;
	/* The program's arguments. No output may replace a file that they name. */
	char *const *argv;
	const struct scene *settings;
	const struct stream_waiter *waiter; /* The waiter for outputs that are pipes, or NULL. */

	/* Receives each error or warning for the user, as soon as it is known. */
	void (*tell)(void *context, bool is_error, const char *text);
	void *context;
};

/*
 * If the report's file holds the report of an earlier run, this replaces it with one that has no
 * posts and says why this run failed. It uses only the options `report` and `argv`.
 */
void output_invalidate_report(const struct output_options *options, int status, const char *why);

struct output;

/*
 * Checks that no output would replace what it must not, and opens them all. Nothing is replaced
 * yet. The options must outlive the result, which is NULL on error.
 */
struct output *output_create(const struct output_options *options, struct error *error);
/* Frees the outputs, and discards any that were not committed. `output` may be NULL. */
void output_destroy(struct output *output);

/*
 * Adds a frame or a rejected commit to every output. `captured` is NULL for a rejection that the
 * scene format cannot express, which has no index in the report. Returns false once every output
 * has failed.
 */
bool output_add(struct output *output, struct captured_commit *captured,
		const struct outcome *outcome);
bool output_has_posts(const struct output *output);
/* Tells the user of a failure, which the exit status and the report will show too. */
void output_note_failure(struct output *output, const struct error *error);
/*
 * Completes the outputs, and returns the run's final exit status, given the status so far. The
 * report is written last, with that status and the fields of `totals`.
 */
int output_commit(struct output *output, int status, cJSON *totals);

#endif
