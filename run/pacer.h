/*
 * The timer that gives a screen its vblanks: at the mode's refresh rate or, with --fast, as soon as
 * the program waits for one.
 */
#ifndef RUN_PACER_H
#define RUN_PACER_H

#include "run/screen.h"

/* With --fast, an idle program still gets a vblank this often, in case it polls the counter. */
#define PACER_IDLE_NS (NS_PER_SECOND / 10)

enum {
	/*
	 * After the simulator's process has been held up, it delivers at most this many missed
	 * vblanks.
	 */
	PACER_MAX_LATE = 256,
	/*
	 * After the program has exited, at most this many vblanks are run to show its queued
	 * commits.
	 */
	PACER_MAX_DRAINED = 256,
};

struct pacer {
	/* The vblank timer, which the caller adds to an event loop. */
	struct loop_source source;
	struct screen *screen;
	int64_t last_dispatch_ns;
};

/* Prepares the vblank timer for a screen that already has its DRM or ADF backend. */
void pacer_init(struct pacer *pacer, struct screen *screen);
/* Shows the commits that the program left queued when it exited, without waiting for real time. */
void pacer_drain(struct pacer *pacer);

#endif
