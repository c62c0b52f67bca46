/* The files that `run` writes: pictures, the report and the recording. */
#ifndef CLI_RUN_FILES_H
#define CLI_RUN_FILES_H

#include "cli/pictures.h"
#include "replay/report/report.h"
#include "run/recording.h"
#include "run/session.h"

/* Starts zeroed. */
struct run_files {
	struct pictures pictures;
	struct shot_player last; /* for -o NAME.png: it plays the last frame again at the end */
	struct shot *last_shot;
	struct sink report_file;
	struct report report;
	cJSON *post; /* the last in the report */
	struct recording *recording;

	atomic_bool failed; /* for the reason in `error` */
	struct error error;
};

/* All three return false once anything has failed. */
bool run_files_open(struct run_files *files, const struct arguments *arguments,
		    const struct scene *settings);
/* A refusal that no scene can say has no shot, and no index in the report. */
bool run_files_add(struct run_files *files, struct shot *shot, const struct outcome *outcome);
/* Completes them and says where they are. `more` goes into the report. */
bool run_files_commit(struct run_files *files, const struct arguments *arguments,
		      const cJSON *more);
void run_files_finish(struct run_files *files);

#endif
