/*
 * Writes a replay's frames, flips, fences and FIFO levels as Chrome trace JSON, which Perfetto
 * opens.
 */
#ifndef REPLAY_REPORT_TRACE_H
#define REPLAY_REPORT_TRACE_H

#include "driver/outcome.h"
#include "io/file.h"

struct trace {
	struct atomic_file out;
	char shown[256]; /* The title of the post that is on screen, or "" before the first flip. */
	int64_t shown_since_ns, frame_end_ns;
	uint64_t n_events;
};

/* Starts a trace file. The file appears at `path` only when trace_commit() succeeds. */
bool trace_open(struct trace *trace, const char *path, const struct product *product,
		struct error *error);

void trace_add_post(struct trace *trace, const struct outcome *outcome);
bool trace_commit(struct trace *trace, struct error *error);

#endif
