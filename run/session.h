/* One run of a program on a simulated device, from its start to its end. */
#ifndef RUN_SESSION_H
#define RUN_SESSION_H

#include "io/stream.h"
#include "run/live.h"
#include "run/screen.h"
#include "scene/scene.h"

struct session_options {
	const struct scene *settings; /* it has no posts */
	const struct drm_mode_modeinfo
		*modes; /* the monitor's, preferred first; with none, the usual ones */
	uint32_t n_modes;
	bool kms, fast;
	uint32_t n_threads;
	uint64_t max_frames; /* or 0 */
	double max_seconds;  /* or 0 */
	char *const *argv;

	/*
	 * Told of the program's posts, each with its index, until it is stopped. `shown` is not
	 * used.
	 */
	struct screen_listener listener;
	struct live *live; /* or NULL */
};

/* A device with the settings, its memory's too. The caller destroys it. */
struct malidp_device *session_create_device(const struct scene *settings, struct error *error);
/* Call this before any thread starts. The signals that would end us then go to the session. */
void session_block_signals(void);

/* The options must outlive the session. Returns NULL on error. */
struct session *session_create(const struct session_options *options, struct error *error);
/* Accepts NULL. */
void session_destroy(struct session *session);
/*
 * Returns the status to exit with: the program's, or 0 if we stopped it. `error` has text only if
 * the fault is ours, or the program could not be started.
 */
int session_run(struct session *session, struct error *error);
/* Ends the program, as --frames does. The listener may call it. */
void session_stop(struct session *session);
/*
 * A stream_waiter's callback, whose context is the session. It keeps signals and the deadline
 * working while an output waits for its reader, before and after session_run() too.
 */
enum stream_patience session_poll_while_blocked(void *context);

#endif
