/* The viewer's steady clock, and the pace at which long work reports. */
#ifndef VIEWER_CLOCK_H
#define VIEWER_CLOCK_H

#include <time.h>

#include "util/util.h"

static inline int64_t clock_now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* Whether to show progress again. If so, it moves `last_ns` on. */
static inline bool clock_report_is_due(int64_t *last_ns)
{
	const int64_t now_ns = clock_now_ns();
	const bool due = now_ns - *last_ns >= 150000000;

	if (due)
		*last_ns = now_ns;
	return due;
}

#endif
