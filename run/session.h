/* One run of a program on a simulated device, from its start to its end. */
#ifndef RUN_SESSION_H
#define RUN_SESSION_H

#include "replay/scene/scene.h"
#include "run/live.h"
#include "run/screen.h"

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
	const atomic_bool *failed; /* the listener sets it, to have the program stopped */
	struct live *live;	   /* or NULL */
};

/* A device with the settings, its memory's too. The caller destroys it. */
struct malidp_device *session_create_device(const struct scene *settings, struct error *error);
/* Call this before any thread starts. The signals that would end us then go to the session. */
void session_block_signals(void);
/*
 * Returns the status to exit with: the program's, or 0 if we stopped it. `error` has text only if
 * the fault is ours, or the program could not be started.
 */
int session_run(const struct session_options *options, struct error *error);

#endif
