/*
 * Passes a running program's screen, and its rejected commits, from the session's thread to a
 * viewer on another thread. Only the latest state is kept, so the program never waits for the
 * viewer.
 */
#ifndef RUN_LIVE_H
#define RUN_LIVE_H

#include <pthread.h>

#include "run/captured_commit.h"

/* The program's screen at one point in time. Each commit is a reference, or NULL. */
struct live_screen {
	struct captured_commit *shown; /* The commit that is being scanned out. */
	/* The last commit that was rejected while `shown` was on screen. */
	struct captured_commit *rejected;
	uint64_t n_frames; /* How many frames the program has shown so far. */
};

/* All that a viewer knows about a running program. */
struct live_status {
	struct live_screen latest;
	/* The screen as it was when the device last rejected a commit that the viewer can show. */
	struct live_screen last_rejected;
	uint64_t n_rejected;
	/*
	 * The first diagnostic of the last rejected commit or ioctl, with the name of the broken
	 * rule and a hint, or "".
	 */
	char rejection[640];
	bool ended; /* Whether the program has ended. */
};

struct live {
	/* The lock that protects `status`, which the viewer's thread reads. */
	pthread_mutex_t lock;
	struct live_status status;
	/*
	 * An eventfd that wakes the viewer. It is readable from a change of the program's status
	 * until the next live_read().
	 */
	int wake;
	atomic_bool quit; /* Set by the viewer to ask the session to stop the program. */
};

/* Initializes a struct live. Returns false, with errno set, if its eventfd cannot be created. */
bool live_init(struct live *live);
void live_finish(struct live *live);

/* Tells the viewer that a commit is on screen. The caller keeps its own reference to the commit. */
void live_show(struct live *live, struct captured_commit *captured, uint64_t n_frames);
/*
 * Tells the viewer of a rejected commit or ioctl, and of its first diagnostic. `captured` is NULL
 * if there is no commit to show. The caller keeps its own reference to the commit.
 */
void live_reject(struct live *live, struct captured_commit *captured,
		 const struct diagnostic *first);
/* Tells the viewer that the program has ended. */
void live_end(struct live *live);

/*
 * Brings the viewer's copy of the program's status up to date. The copy starts zeroed and has its
 * own references to the commits, which live_status_finish() releases.
 */
void live_read(struct live *live, struct live_status *copy);
void live_status_finish(struct live_status *status);

#endif
