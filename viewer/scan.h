/* Times every post of a scene on a thread of its own, to find those that have problems. */
#ifndef VIEWER_SCAN_H
#define VIEWER_SCAN_H

#include "scene/scene.h"

/* The worst thing about a post. */
enum mark {
	MARK_NONE,
	MARK_WARNING,
	MARK_UNDERRUN, /* or an overrun of write-back */
	MARK_REJECTED,
	MARK_BROKEN, /* it cannot be played */
	N_MARKS,
};

struct scan_results {
	const uint8_t *marks; /* an enum mark for each of the first `count` posts */
	uint32_t count;
	const struct notes *notes; /* found while playing; NULL until the end */
};

struct post_scan;

/* It writes to the eventfd `wake` now and then, and at the end. NULL on error. */
struct post_scan *scan_start(const struct scene *scene, int wake, struct error *error);
struct scan_results scan_results(const struct post_scan *scan);
/* Stops it. Takes NULL. */
void scan_destroy(struct post_scan *scan);

#endif
