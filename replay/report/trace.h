/* A replay as Chrome trace JSON, which Perfetto opens: frames, flips, fences and counters. */
#ifndef REPLAY_REPORT_TRACE_H
#define REPLAY_REPORT_TRACE_H

#include "replay/replay.h"

struct trace {
	struct sink sink;
	int64_t shown_post; /* or -1 */
	int64_t shown_since_ns, frame_end_ns;
	uint64_t n_events;
};

bool trace_open(struct trace *trace, const char *path, const struct scene *scene,
		struct error *error);
/* Adds the post that was just played. */
void trace_add_post(struct trace *trace, const struct replay *replay);
bool trace_commit(struct trace *trace, const struct scene *scene, struct error *error);

#endif
