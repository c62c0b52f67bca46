#include "run/loop.h"

#include <assert.h>

static int64_t monotonic_now_ns(void *context UNUSED)
{
	return clock_now_ns();
}

static void monotonic_wait(void *context UNUSED, struct pollfd *fds, size_t n_fds, int64_t until_ns)
{
	const int64_t wait_ns = MAX(until_ns - clock_now_ns(), 0);
	const struct timespec timeout = { .tv_sec = wait_ns / NS_PER_SECOND,
					  .tv_nsec = wait_ns % NS_PER_SECOND };

	ppoll(fds, n_fds, until_ns == LOOP_NEVER ? NULL : &timeout, NULL);
}

const struct loop_clock loop_monotonic_clock = { .now_ns = monotonic_now_ns,
						 .wait = monotonic_wait };

/* Returns the index of an event source in the loop, or n_sources if the source is not there. */
static size_t find_source(const struct loop *loop, const struct loop_source *source)
{
	size_t index = 0;

	while (index < loop->n_sources && loop->sources[index] != source)
		index++;
	return index;
}

void loop_add(struct loop *loop, const struct loop_source *source)
{
	assert(loop->n_sources < LOOP_MAX_SOURCES);
	loop->sources[loop->n_sources++] = source;
}

void loop_remove(struct loop *loop, const struct loop_source *source)
{
	const size_t index = find_source(loop, source);

	assert(index < loop->n_sources);
	loop->n_sources--;
	for (size_t i = index; i < loop->n_sources; i++)
		loop->sources[i] = loop->sources[i + 1];
}

static int64_t source_due_ns(const struct loop_source *source)
{
	return source->due_ns ? source->due_ns(source->context) : LOOP_NEVER;
}

void loop_dispatch(struct loop *loop)
{
	/*
	 * A callback may add or remove event sources, so the event loop walks a copy of its list.
	 */
	const struct loop polled = *loop;
	struct pollfd fds[LOOP_MAX_SOURCES];
	int64_t until_ns = LOOP_NEVER;

	for (size_t i = 0; i < polled.n_sources; i++) {
		const int64_t due_ns = source_due_ns(polled.sources[i]);

		fds[i] = (struct pollfd){ .fd = polled.sources[i]->fd, .events = POLLIN };
		until_ns = MIN(until_ns, due_ns);
	}
	loop->clock->wait(loop->clock->context, fds, polled.n_sources, until_ns);

	const int64_t now_ns = loop_clock_now_ns(loop->clock);

	for (size_t i = 0; i < polled.n_sources; i++) {
		const struct loop_source *source = polled.sources[i];

		if (find_source(loop, source) == loop->n_sources)
			continue;
		if (fds[i].revents || now_ns >= source_due_ns(source))
			source->dispatch(source->context, now_ns);
	}
}
