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
	/* What to call while a write to an output pipe waits for its reader, or NULL. */
	const struct stream_waiter *waiter;

	/* Receives each error or warning for the user, as soon as it is known. */
	void (*tell)(void *context, bool is_error, const char *text);
	void *context;
};

/*
 * If the file of --report holds the report of an earlier run, replaces it with a report that lists
 * no commits and says why this run failed. Only the options `report` and `argv` are used.
 */
void output_invalidate_report(const struct output_options *options, int status, const char *why);

struct output;

/*
 * Opens the run's output files, after checking that none would replace a scene, a file of the
 * program's or another output. No file is replaced yet. The options must outlive the result, which
 * is NULL on error.
 */
struct output *output_create(const struct output_options *options, struct error *error);
/* Frees the run's outputs, and discards any files that were not completed. `output` may be NULL. */
void output_destroy(struct output *output);

/*
 * Adds a frame or a rejected commit to each of the run's outputs. `captured` is NULL for a
 * rejection that the scene format cannot express, which gets no index in the JSON report. Returns
 * false once every output has failed.
 */
bool output_add(struct output *output, struct captured_commit *captured,
		const struct outcome *outcome);
bool output_has_posts(const struct output *output);
/* Tells the user of a failure, which the exit status and the report will show too. */
void output_note_failure(struct output *output, const struct error *error);
/*
 * Completes the run's output files, and returns its final exit status, given the status so far. The
 * JSON report is written last, with that status and the fields of `totals`.
 */
int output_commit(struct output *output, int status, cJSON *totals);

#endif
