/*
 * SDL's event loop cannot wait for a file descriptor. The waker is a thread that waits for the
 * viewer's descriptors, and sends SDL_USEREVENT when one is readable.
 */
#ifndef VIEWER_WINDOW_WAKER_H
#define VIEWER_WINDOW_WAKER_H

#include <SDL.h>

#include "io/error.h"

/* The reasons for waking, which are the codes of the waker's SDL_USEREVENT events. */
enum woken {
	WOKEN_BY_DOCUMENT,
	WOKEN_BY_FILES,
	WOKEN_BY_SIGNAL,
	WOKEN_TO_STOP, /* Tells the waker's thread to exit, and is never sent to SDL. */
};

struct waker {
	/* An inotify fd for the caller to add watches to, or -1 if none could be created. */
	int inotify;
	int epoll, stop, signals;
	SDL_Thread *thread;
};

/*
 * Starts the waker's thread. `document` is the document's eventfd, which the thread watches but
 * does not read. On failure no descriptor is left open.
 */
bool waker_start(struct waker *waker, int document, struct error *error);
/* Stops the waker's thread and closes its descriptors. A zeroed waker is left alone. */
void waker_stop(struct waker *waker);
/* Whether a blocked SIGINT or SIGTERM is pending. The waker never consumes a signal. */
bool waker_signal_is_pending(const struct waker *waker);

#endif
