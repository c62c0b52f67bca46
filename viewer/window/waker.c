#include "viewer/window/waker.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum {
	/*
	 * How long to wait before reloading after a scene's file changes, because an editor's save
	 * is often several changes.
	 */
	SETTLE_MS = 40
};

static int run_waker(void *context)
{
	const struct waker *waker = context;
	struct epoll_event ready;
	char events[4096];

	for (;;) {
		if (epoll_wait(waker->epoll, &ready, 1, -1) != 1)
			continue;
		if (ready.data.u32 == WOKEN_TO_STOP)
			return 0;
		if (ready.data.u32 == WOKEN_BY_FILES) {
			SDL_Delay(SETTLE_MS);
			while (read(waker->inotify, events, sizeof(events)) > 0)
				continue;
		}
		SDL_PushEvent(&(SDL_Event){
			.user = { .type = SDL_USEREVENT, .code = (Sint32)ready.data.u32 } });
	}
}

static bool watch_fd(const struct waker *waker, int fd, enum woken code)
{
	struct epoll_event event = { .events = EPOLLIN | EPOLLET, .data.u32 = code };

	return epoll_ctl(waker->epoll, EPOLL_CTL_ADD, fd, &event) == 0;
}

static bool watch_all_fds(const struct waker *waker, int document)
{
	if (!watch_fd(waker, waker->stop, WOKEN_TO_STOP))
		return false;
	if (!watch_fd(waker, waker->signals, WOKEN_BY_SIGNAL))
		return false;
	if (!watch_fd(waker, document, WOKEN_BY_DOCUMENT))
		return false;
	/* Without inotify, the window polls the scene's files. */
	if (waker->inotify < 0)
		return true;
	return watch_fd(waker, waker->inotify, WOKEN_BY_FILES);
}

static void close_fds(const struct waker *waker)
{
	const int fds[] = { waker->inotify, waker->epoll, waker->stop, waker->signals };

	for (size_t i = 0; i < ARRAY_SIZE(fds); i++) {
		if (fds[i] >= 0)
			close(fds[i]);
	}
}

bool waker_start(struct waker *waker, int document, struct error *error)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	*waker = (struct waker){
		.inotify = inotify_init1(IN_NONBLOCK | IN_CLOEXEC),
		.epoll = epoll_create1(EPOLL_CLOEXEC),
		.signals = signalfd(-1, &signals, SFD_CLOEXEC),
		.stop = eventfd(0, EFD_CLOEXEC),
	};
	if (watch_all_fds(waker, document))
		waker->thread = SDL_CreateThread(run_waker, "waker", waker);
	if (waker->thread)
		return true;
	fail_with(error, "cannot open a window: %s", strerror(errno));
	close_fds(waker);
	return false;
}

bool waker_signal_is_pending(const struct waker *waker)
{
	return poll(&(struct pollfd){ waker->signals, POLLIN, 0 }, 1, 0) == 1;
}

void waker_stop(struct waker *waker)
{
	if (!waker->thread)
		return;
	eventfd_write(waker->stop, 1);
	SDL_WaitThread(waker->thread, NULL);
	close_fds(waker);
}
