/*
 * SDL's event loop cannot wait for a file descriptor. The waker is a thread that waits for the
 * viewer's descriptors, and sends SDL_USEREVENT when one is readable.
 */
#ifndef VIEWER_WINDOW_WAKER_H
#define VIEWER_WINDOW_WAKER_H

#include <SDL.h>

#include "io/error.h"

/* The reasons for waking SDL's event loop, which are sent as the codes of SDL_USEREVENT events. */
enum woken {
	WOKEN_BY_DOCUMENT,
	WOKEN_BY_FILES,
	WOKEN_BY_SIGNAL,
	/* Tells the thread that wakes SDL's event loop to exit, and is never sent to SDL. */
	WOKEN_TO_STOP,
};

struct waker {
	/* An inotify fd for the caller to add watches to, or -1 if none could be created. */
	int inotify;
	int epoll, stop, signals;
	SDL_Thread *thread;
};

/*
 * Starts the thread that wakes SDL's event loop. `document` is the eventfd that signals something
 * new to show, which the thread watches but does not read. On failure no descriptor is left open.
 */
bool waker_start(struct waker *waker, int document, struct error *error);
/*
 * Stops the thread that wakes SDL's event loop, and closes its descriptors. A zeroed struct waker
 * is left alone.
 */
void waker_stop(struct waker *waker);
/*
 * Whether a blocked SIGINT or SIGTERM is pending. The thread that watches for these signals never
 * consumes one.
 */
bool waker_signal_is_pending(const struct waker *waker);

#endif
