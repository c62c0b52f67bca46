/*
 * A small event loop in the manner of wl_event_loop. It reads the time and sleeps only through a
 * struct loop_clock, so a test can run it on simulated time.
 */
#ifndef RUN_LOOP_H
#define RUN_LOOP_H

#include <poll.h>

#include "util/clock.h"
#include "util/util.h"

/* The due time of an event loop's timer that is not armed. */
#define LOOP_NEVER INT64_MAX

enum {
	LOOP_MAX_SOURCES = 64
};

struct loop_clock {
	int64_t (*now_ns)(void *context);
	/* Sleeps until one of the fds is ready or the time is `until_ns`, and sets `revents`. */
	void (*wait)(void *context, struct pollfd *fds, size_t n_fds, int64_t until_ns);
	void *context;
};

/* The real clock, which reads CLOCK_MONOTONIC and sleeps in ppoll(). */
extern const struct loop_clock loop_monotonic_clock;

/* An event source is an fd, a timer, or both. Its owner keeps it alive while it is in a loop. */
struct loop_source {
	int fd; /* The fd to poll for input, or -1 if the event source is only a timer. */
	/*
	 * Returns when the event source's timer is due, or LOOP_NEVER. The event loop asks before
	 * and after each sleep, so the time may be computed from state that changes. This callback
	 * is NULL if there is no timer.
	 */
	int64_t (*due_ns)(const void *context);
	/*
	 * Handles the event source's readable fd or due timer. It may add sources to the event
	 * loop, and remove them.
	 */
	void (*dispatch)(void *context, int64_t now_ns);
	void *context;
};

/* An event loop starts with its clock set and every other field zero. */
struct loop {
	const struct loop_clock *clock;
	const struct loop_source *sources[LOOP_MAX_SOURCES];
	size_t n_sources;
};

static inline int64_t loop_clock_now_ns(const struct loop_clock *clock)
{
	return clock->now_ns(clock->context);
}

/* Appends an event source to the loop, which must have fewer than LOOP_MAX_SOURCES. */
void loop_add(struct loop *loop, const struct loop_source *source);
/* Removes an event source that is in the loop. The source is not dispatched again. */
void loop_remove(struct loop *loop, const struct loop_source *source);
/*
 * Sleeps until an event source is ready, and then dispatches each ready source once, in the order
 * in which the sources were added.
 */
void loop_dispatch(struct loop *loop);

#endif
