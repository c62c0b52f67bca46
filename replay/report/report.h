/* The JSON report. Its fields are a promise to users: add to them, and rename nothing. */
#ifndef REPLAY_REPORT_REPORT_H
#define REPLAY_REPORT_REPORT_H

#include "driver/outcome.h"
#include "io/json_write.h"
#include "io/notes.h"
#include "sim/pixels/probe.h"

enum {
	REPORT_VERSION = 1
};

struct report {
	/* A post's complete fence is known only when the next one flips, so posts wait here. */
	cJSON *waiting, *timing_on_screen;
	cJSON *notes;
	FILE *done;
	char *text;
	size_t size;
};

/* A new object with the `version` that every JSON document of ours starts with. */
cJSON *report_document(void);

/* Appends to a document's `notes`. Each gets a `scene` too, unless that is NULL. */
void report_add_notes(cJSON *list, const struct notes *notes, const char *scene);

bool report_init(struct report *report, struct error *error);
void report_finish(struct report *report);

/*
 * Adds a post, with its CRC and timing if it was `played` and not just judged. More can be put in
 * its object until the next call.
 */
cJSON *report_add_post(struct report *report, const struct outcome *outcome, bool played);
void report_add_probe(cJSON *post, const struct hw_state *state, const struct probe *probe);
/* Prints the whole report on standard output. */
bool report_print(struct report *report, struct error *error);

#endif
