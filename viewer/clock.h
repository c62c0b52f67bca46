/* Limits how often the viewer reports the progress of long work, such as a seek. */
#ifndef VIEWER_CLOCK_H
#define VIEWER_CLOCK_H

#include "util/clock.h"
#include "util/util.h"

/*
 * Whether 150 ms have passed since progress was reported at `*last_ns`. If so, `*last_ns` is set to
 * the current time.
 */
static inline bool clock_report_is_due(int64_t *last_ns)
{
	const int64_t now_ns = clock_now_ns();
	const bool due = now_ns - *last_ns >= 150 * NS_PER_MS;

	if (due)
		*last_ns = now_ns;
	return due;
}

#endif
