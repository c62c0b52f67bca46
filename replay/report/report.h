/* Writes the JSON report. Users depend on its fields, so a field may be added but never renamed. */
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
	/*
	 * The posts that have not been written to the JSON report yet. A post's complete fence
	 * signals when the next post flips, so a post stays in this array until then.
	 */
	cJSON *waiting;
	/* The JSON `timing` object of the last accepted post in `waiting`, or NULL. */
	cJSON *timing_on_screen;
	cJSON *notes;
	size_t n_written;
	/*
	 * Where the JSON of each finished post is written: the caller's stream, or a memory stream
	 * on `text`.
	 */
	FILE *done;
	bool streams;
	char *text;
	size_t size;
};

/*
 * Returns a new JSON object with the `version` field that all our JSON output starts with. The
 * caller deletes the object.
 */
cJSON *report_document(void);

/* Appends notes to a JSON array. Each entry also gets a `scene` field, unless `scene` is NULL. */
void report_add_notes(cJSON *list, const struct notes *notes, const char *scene);

/* Returns whether the file at `path` starts like a JSON report. No valid scene starts that way. */
bool report_is_in_file(const char *path);

/*
 * Starts a report. Posts are written to `stream` as they come; the caller keeps ownership of the
 * stream. If `stream` is NULL, the report stays in memory until report_print() sends it to standard
 * output. The caller must call report_finish() even on failure.
 */
bool report_init(struct report *report, FILE *stream, struct error *error);
void report_finish(struct report *report);

/*
 * Adds a post to the report, with its CRC and timing if it was `played` and not only checked.
 * Returns the post's object, which the report owns. The caller may add fields to it until the next
 * post is added.
 */
cJSON *report_add_post(struct report *report, const struct outcome *outcome, bool played);
void report_add_probe(cJSON *post, const struct hw_state *state, const struct probe *probe);
/*
 * Completes the JSON report and prints what remains of it. `more` is NULL, or an object with
 * further top-level fields, which the caller still owns.
 */
bool report_print(struct report *report, const cJSON *more, struct error *error);

#endif
