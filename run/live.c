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

void live_finish(struct live *live)
{
	captured_commit_unref(live->news.captured);
	close(live->wake);
}

static void publish(struct live *live)
{
	eventfd_write(live->wake, 1);
	pthread_mutex_unlock(&live->lock);
}

void live_show(struct live *live, struct captured_commit *captured, uint64_t n_frames)
{
	pthread_mutex_lock(&live->lock);
	captured_commit_unref(live->news.captured);
	live->news.captured = captured_commit_ref(captured);
	live->news.n_frames = n_frames;
	publish(live);
}

void live_reject(struct live *live, UNUSED struct captured_commit *captured,
		 const struct diagnostic *first)
{
	pthread_mutex_lock(&live->lock);
	live->news.n_rejected++;
	snprintf(live->news.rejection, sizeof(live->news.rejection), "%s: %s [%s]%s%s",
		 first->where, first->message, first->public.rule, *first->hint ? "; " : "",
		 first->hint);
	publish(live);
}

void live_end(struct live *live)
{
	pthread_mutex_lock(&live->lock);
	live->news.ended = true;
	publish(live);
}

struct live_news live_take(struct live *live)
{
	eventfd_t unused;

	pthread_mutex_lock(&live->lock);

	const struct live_news news = live->news;

	live->news.captured = NULL;
	eventfd_read(live->wake, &unused);
	pthread_mutex_unlock(&live->lock);
	return news;
}
