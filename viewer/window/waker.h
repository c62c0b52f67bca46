/* SDL cannot wait for a descriptor, so a thread does, and sends it an SDL_USEREVENT. */
#ifndef VIEWER_WINDOW_WAKER_H
#define VIEWER_WINDOW_WAKER_H

#include <SDL.h>

#include "io/error.h"

/* The codes of those events. */
enum woken {
	WOKEN_BY_DOCUMENT,
	WOKEN_BY_FILES,
	WOKEN_BY_SIGNAL,
	WOKEN_TO_STOP, /* only the thread is */
};

struct waker {
	int inotify; /* add watches to it; -1 if there is none to be had */
	int epoll, stop, signals;
	SDL_Thread *thread;
};

/* `document` is an eventfd, which the thread does not read. On failure nothing is left open. */
bool waker_start(struct waker *waker, int document, struct error *error);
/* Takes one that is zeroed. */
void waker_stop(struct waker *waker);
/* Whether a SIGINT or SIGTERM is blocked, and nobody has taken it. The waker takes none. */
bool waker_signal_is_pending(const struct waker *waker);

#endif
