#include "viewer/scan.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "replay/replay.h"
#include "viewer/clock.h"

struct post_scan {
	/* The background scan's thread owns this replay, and destroys it when the scan ends. */
	struct replay *replay;
	uint32_t n_posts;
	int wake;
	pthread_t thread;
	atomic_bool stop;
	/*
	 * How many posts the background scan has recorded in `marks`. When the count reaches
	 * `n_posts`, `notes` is complete too.
	 */
	atomic_uint count;
	struct notes notes;
	uint8_t marks[];
};

static enum mark mark_next(struct replay *replay)
{
	const struct outcome *outcome = &replay->outcome;
	const uint32_t post = replay->next;
	struct error error;

	if (!replay_step(replay, REPLAY_TIME, &error)) {
		/*
		 * An unreadable file that no post uses makes replay_step() fail before the replay
		 * advances. Step again without checking files, so that later results are recorded
		 * for the right posts.
		 */
		if (replay->next == post)
			replay_step(replay, REPLAY_SKIM, &error);
		return MARK_BROKEN;
	}
	if (outcome->error)
		return MARK_REJECTED;
	if (outcome->timing->underrun || outcome->timing->overrun)
		return MARK_UNDERRUN;
	return outcome->n_diagnostics ? MARK_WARNING : MARK_NONE;
}

static void *run_scan(void *context)
{
	struct post_scan *scan = context;
	int64_t reported_ns = clock_now_ns();

	for (uint32_t post = 0; post < scan->n_posts && !scan->stop; post++) {
		const bool last = post + 1 == scan->n_posts;

		scan->marks[post] = (uint8_t)mark_next(scan->replay);
		if (last)
			notes_add_all(&scan->notes, &scan->replay->notes);
		scan->count = post + 1;
		if (last || clock_report_is_due(&reported_ns))
			eventfd_write(scan->wake, 1);
	}
	replay_destroy(scan->replay);
	return NULL;
}

struct post_scan *scan_start(const struct scene *scene, int wake, struct error *error)
{
	struct post_scan *scan = calloc(1, sizeof(*scan) + scene->n_posts);

	if (!scan) {
		fail_memory(error);
		return NULL;
	}
	scan->n_posts = scene->n_posts;
	scan->wake = wake;
	scan->replay = replay_create(scene, error);
	if (!scan->replay) {
		free(scan);
		return NULL;
	}
	malidp_device_set_param(scan->replay->device, MALIDP_PARAM_THREADS, 1);
	if (pthread_create(&scan->thread, NULL, run_scan, scan) != 0) {
		replay_destroy(scan->replay);
		free(scan);
		fail_memory(error);
		return NULL;
	}
	return scan;
}

struct scan_results scan_results(const struct post_scan *scan)
{
	const uint32_t count = scan->count;

	return (struct scan_results){ scan->marks, count,
				      count == scan->n_posts ? &scan->notes : NULL };
}

void scan_destroy(struct post_scan *scan)
{
	if (!scan)
		return;
	scan->stop = true;
	pthread_join(scan->thread, NULL);
	notes_finish(&scan->notes);
	free(scan);
}
