/*
 * The background scan runs the timing model on every post of a scene, on a thread of its own, to
 * find the posts that have problems.
 */
#ifndef VIEWER_SCAN_H
#define VIEWER_SCAN_H

#include "scene/scene.h"

/* A mark is the worst problem that a post has, as the timeline shows it. */
enum mark {
	MARK_NONE,
	MARK_WARNING,
	MARK_UNDERRUN, /* The post underruns, or its write-back overruns. */
	MARK_REJECTED,
	MARK_BROKEN, /* The post cannot be played, because of an unreadable file for example. */
	N_MARKS,
};

struct scan_results {
	/* The worst problem, as an enum mark, of each of the scene's first `count` posts. */
	const uint8_t *marks;
	uint32_t count;
	/*
	 * The notes for the user from playing the scene, or NULL until the background scan has
	 * ended.
	 */
	const struct notes *notes;
};

struct post_scan;

/*
 * Starts a background scan for the problems in a scene, which must outlive the scan. The scan
 * writes to the eventfd `wake` now and then, and at its end. Returns a scan that the caller
 * destroys, or NULL on error.
 */
struct post_scan *scan_start(const struct scene *scene, int wake, struct error *error);
/*
 * Returns the problems that the background scan of a scene has found so far. The results point into
 * `scan`.
 */
struct scan_results scan_results(const struct post_scan *scan);
/* Stops a background scan and frees it. `scan` may be NULL. */
void scan_destroy(struct post_scan *scan);

#endif
