/* Passes what is on a running program's screen to a viewer on another thread. */
#ifndef RUN_LIVE_H
#define RUN_LIVE_H

#include <pthread.h>

#include "run/captured_commit.h"

struct live {
	pthread_mutex_t lock;
	int wake; /* an eventfd: readable from a change until live_take() */
	struct live_news {
		struct captured_commit *captured; /* the latest that has not been taken, or NULL */
		uint64_t n_frames, n_rejected;
		char rejection[640]; /* the last one, with its rule and hint; or "" */
		bool ended;	     /* the program has */
	} news;
	atomic_bool quit; /* the viewer sets it, to have the program stopped */
};

/* Returns false if there is no eventfd to be had. */
bool live_init(struct live *live);
void live_finish(struct live *live);

/* For the session. A shot that the viewer has not taken yet is replaced. */
void live_show(struct live *live, struct captured_commit *captured, uint64_t n_frames);
void live_reject(struct live *live, struct captured_commit *captured,
		 const struct diagnostic *first);
void live_end(struct live *live);

/* For the viewer, which then holds the shot. */
struct live_news live_take(struct live *live);

#endif
