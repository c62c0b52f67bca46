/*
 * A watchdog is a forked child that cleans up after malidp-sim, even if malidp-sim gets SIGKILL.
 * The two are joined by a socket, on which the watchdog reads end-of-file when its parent releases
 * it or dies. A process's reaper is a watchdog, and so is the remover of the private directory.
 *
 * A watchdog is forked from a process with threads, so it must not allocate memory or take a lock.
 */
#ifndef RUN_PROCESS_WATCHDOG_H
#define RUN_PROCESS_WATCHDOG_H

#include <stdbool.h>
#include <sys/types.h>

/* The parent's handle on a watchdog. A zeroed handle stands for a watchdog that is not running. */
struct watchdog {
	pid_t pid;
	int socket; /* The parent's end of the SOCK_SEQPACKET socket to the watchdog. */
};

/*
 * Forks a watchdog, which calls `run` with its end of the socket and with all signals blocked, and
 * then exits. Returns false and sets errno if the watchdog could not be started.
 */
bool watchdog_start(struct watchdog *watchdog, void (*run)(int socket, const void *context),
		    const void *context);
/* Tells a running watchdog to clean up and exit, without waiting for it. */
void watchdog_release(const struct watchdog *watchdog);
/* Releases the watchdog, if it is running, and waits until it has exited. */
void watchdog_finish(struct watchdog *watchdog);

/*
 * Called in the watchdog: leaves the parent's process group, so as to survive a kill of that group,
 * takes `name` as the name that ps shows, and closes every fd but `socket` and `kept_fd` (or -1).
 */
void watchdog_detach(const char *name, int socket, int kept_fd);

#endif
