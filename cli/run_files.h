/* The files that `run` writes: pictures, the recording and the report. Each fails on its own. */
#ifndef CLI_RUN_FILES_H
#define CLI_RUN_FILES_H

#include "cli/pictures.h"
#include "replay/report/report.h"
#include "run/recording.h"
#include "run/session.h"

/* Start with one that is zeroed. */
struct run_files {
	const struct arguments *arguments;

	bool writes_pictures; /* -o was given, and has not failed */
	struct pictures pictures;
	struct shot_player last; /* for -o NAME.png: it plays the last frame again at the end */
	struct shot *last_shot;
	uint32_t n_posts;
	bool has_frame;

	struct recording *recording; /* NULL if it was not asked for, or has ended */

	struct sink report_file;
	struct report report;
	cJSON *post; /* the last in the report */

	bool failed;	    /* an output has failed, and the user has been told */
	struct error error; /* the first such failure */
};

/*
 * If --report names the report of an earlier run, replaces it with one that has no posts and says
 * why this run failed. So that report cannot pass for this run's, however this run ends.
 */
void run_files_mark_failed(const struct arguments *arguments, int status, const char *why);

/* Checks that no output would replace what it must not, and opens them. Nothing is replaced yet. */
bool run_files_open(struct run_files *files, const struct arguments *arguments,
		    const struct scene *settings, const struct stream_waiter *waiter,
		    struct error *error);
/*
 * Adds a frame or a refusal. `shot` is NULL for a refusal that the scene format cannot express,
 * which has no index in the report. Returns false once every output has failed.
 */
bool run_files_add(struct run_files *files, struct shot *shot, const struct outcome *outcome);
/* Tells the user of a failure, which the status and the report will show too. */
void run_files_note_failure(struct run_files *files, const struct error *error);
/*
 * Completes the outputs, and returns the status that `run` is to exit with, given the one so far.
 * The report comes last, and gets that status and the fields of `totals`.
 */
int run_files_commit(struct run_files *files, int status, cJSON *totals);
void run_files_finish(struct run_files *files);

#endif
