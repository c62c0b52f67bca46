#include "run/live.h"

#include <stdio.h>
#include <sys/eventfd.h>
#include <unistd.h>

bool live_init(struct live *live)
{
	*live = (struct live){ .lock = PTHREAD_MUTEX_INITIALIZER,
			       .wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK) };
	return live->wake >= 0;
}

/* Makes `*screen` a copy of `from`, with its own references to the shown and rejected commits. */
static void screen_assign(struct live_screen *screen, struct live_screen from)
{
	captured_commit_ref(from.shown);
	captured_commit_ref(from.rejected);
	captured_commit_unref(screen->shown);
	captured_commit_unref(screen->rejected);
	*screen = from;
}

void live_status_finish(struct live_status *status)
{
	screen_assign(&status->latest, (struct live_screen){ 0 });
	screen_assign(&status->last_rejected, (struct live_screen){ 0 });
}

void live_finish(struct live *live)
{
	live_status_finish(&live->status);
	close(live->wake);
}

static void wake_and_unlock(struct live *live)
{
	eventfd_write(live->wake, 1);
	pthread_mutex_unlock(&live->lock);
}

void live_show(struct live *live, struct captured_commit *captured, uint64_t n_frames)
{
	pthread_mutex_lock(&live->lock);
	screen_assign(&live->status.latest,
		      (struct live_screen){ .shown = captured, .n_frames = n_frames });
	wake_and_unlock(live);
}

void live_reject(struct live *live, struct captured_commit *captured,
		 const struct diagnostic *first)
{
	struct live_status *status = &live->status;

	pthread_mutex_lock(&live->lock);
	status->n_rejected++;
	snprintf(status->rejection, sizeof(status->rejection), "%s: %s [%s]%s%s", first->where,
		 first->message, first->public.rule, *first->hint ? "; " : "", first->hint);
	if (captured) {
		struct live_screen screen = status->latest;

		screen.rejected = captured;
		screen_assign(&status->latest, screen);
		screen_assign(&status->last_rejected, screen);
	}
	wake_and_unlock(live);
}

void live_end(struct live *live)
{
	pthread_mutex_lock(&live->lock);
	live->status.ended = true;
	wake_and_unlock(live);
}

void live_read(struct live *live, struct live_status *copy)
{
	eventfd_t unused;

	pthread_mutex_lock(&live->lock);
	screen_assign(&copy->latest, live->status.latest);
	screen_assign(&copy->last_rejected, live->status.last_rejected);
	*copy = live->status;
	eventfd_read(live->wake, &unused);
	pthread_mutex_unlock(&live->lock);
}
