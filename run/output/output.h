/* The files that a run writes: pictures, the recording and the report. Each fails on its own. */
#ifndef RUN_OUTPUT_OUTPUT_H
#define RUN_OUTPUT_OUTPUT_H

#include "io/json/write.h"
#include "io/stream.h"
#include "run/captured_commit.h"
#include "scene/scene.h"

struct output_options {
	/* The paths of -o, --record and --report. Each is NULL if that output is not wanted. */
	const char *pictures, *recording, *report;
	enum yuv_encoding yuv; /* the matrix of a video */
	uint32_t n_threads;
	char *const *argv; /* the program's; no output may replace a file that it names */
	const struct scene *settings;
	const struct stream_waiter *waiter; /* for outputs that are pipes; may be NULL */

	/* Called with each sentence that the user should see, as soon as it is known. */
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
/* Discards whatever has not been committed. Accepts NULL. */
void output_destroy(struct output *output);

/*
 * Adds a frame or a rejected commit. `shot` is NULL for a rejection that the scene format cannot
 * express, which has no index in the report. Returns false once every output has failed.
 */
bool output_add(struct output *output, struct captured_commit *captured,
		const struct outcome *outcome);
bool output_has_posts(const struct output *output);
/* Tells the user of a failure, which the status and the report will show too. */
void output_note_failure(struct output *output, const struct error *error);
/*
 * Completes the outputs, and returns the status that the run is to exit with, given the one so far.
 * The report comes last, and gets that status and the fields of `totals`.
 */
int output_commit(struct output *output, int status, cJSON *totals);

#endif
