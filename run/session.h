/*
 * A session is one run of a program on a simulated device. It puts the host (which answers the
 * program's calls), the screen's vblank timer and the supervisor (which decides when the program
 * must end) on one event loop, and runs that loop until the program exits.
 */
#ifndef RUN_SESSION_H
#define RUN_SESSION_H

#include "io/stream.h"
#include "run/live.h"
#include "run/screen.h"

struct session_options {
	/* A scene that has no posts, and only supplies the device and memory settings. */
	const struct scene *settings;
	/* The simulated monitor's display modes, as monitor_init() takes them. */
	const struct drm_mode_modeinfo *modes;
	uint32_t n_modes;
	bool kms, fast;
	uint32_t n_threads;
	uint64_t max_frames; /* The frame limit that --frames sets, or 0 for no limit. */
	double max_seconds;  /* The time limit that --seconds sets, or 0 for no limit. */
	char *const *argv;

	struct screen_listener
		/*
		 * The first of the screen's listeners to be told of each frame and each rejected
		 * commit.
		 */
		listener;
	/* The state shared with the live viewer's thread, or NULL without --view. */
	struct live *live;
};

/*
 * Blocks the signals that would terminate malidp-sim, so that the session receives them. Call this
 * function before any thread starts.
 */
void session_block_signals(void);

/* Creates a session, or returns NULL on error. The options must outlive the session. */
struct session *session_create(const struct session_options *options, struct error *error);
/* Frees a session, which may be NULL. */
void session_destroy(struct session *session);
/*
 * Runs the program, and returns the status to exit with: the program's own, or 0 if the session
 * stopped the program. `error` has text only if the simulator failed or the program did not start.
 */
int session_run(struct session *session, struct error *error);
/*
 * Ends the program, as reaching the limit of --frames does. A screen listener may call this
 * function.
 */
void session_stop(struct session *session);
/*
 * The callback for a struct stream_waiter, whose context is the session. It keeps signals and
 * --seconds working while a write to an output pipe waits for its reader, before and after
 * session_run() too.
 */
enum stream_patience session_poll_while_blocked(void *context);

#endif
