/* The JSON report. Its fields are a promise to users: add to them, and rename nothing. */
#ifndef REPLAY_REPORT_REPORT_H
#define REPLAY_REPORT_REPORT_H

#include "driver/outcome.h"
#include "io/json/write.h"
#include "io/notes.h"
#include "sim/pixels/probe.h"

enum {
	REPORT_VERSION = 1
};

struct report {
	/* A post's complete fence is known only when the next one flips, so posts wait here. */
	cJSON *waiting, *timing_on_screen;
	cJSON *notes;
	size_t n_written;
	FILE *done; /* the caller's file, or `text` */
	bool streams;
	char *text;
	size_t size;
};

/* A new object with the `version` that every JSON document of ours starts with. */
cJSON *report_document(void);

/* Appends to a document's `notes`. Each gets a `scene` too, unless that is NULL. */
void report_add_notes(cJSON *list, const struct notes *notes, const char *scene);

/* Whether a file starts as a report does, and as no scene can. */
bool report_is_in_file(const char *path);

/* With a `stream`, posts go there as they come. Without, all is kept for standard output. */
bool report_init(struct report *report, FILE *stream, struct error *error);
void report_finish(struct report *report);

/*
 * Adds a post, with its CRC and timing if it was `played` and not just judged. More can be put in
 * its object until the next call.
 */
cJSON *report_add_post(struct report *report, const struct outcome *outcome, bool played);
void report_add_probe(cJSON *post, const struct hw_state *state, const struct probe *probe);
/* Prints the rest of the report. `more` may be NULL, or have further top-level fields. */
bool report_print(struct report *report, const cJSON *more, struct error *error);

#endif
