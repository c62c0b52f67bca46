/*
 * A reaper is a small process that starts one program and adopts the program's orphans
 * (PR_SET_CHILD_SUBREAPER). When malidp-sim releases the reaper or dies, the reaper ends them all.
 *
 * Every message on the reaper's socket is one int. The reaper first sends the errno of starting the
 * program, or 0, and later the program's exit status. It receives the numbers of signals to
 * forward.
 */
#ifndef RUN_PROCESS_REAPER_H
#define RUN_PROCESS_REAPER_H

#include <sys/resource.h>

#include "run/process/watchdog.h"

/* How a reaper is to start its program. The caller keeps ownership of the strings and fds. */
struct reaper_options {
	const char *path;
	char *const *argv, *const *envp;
	int dirfd;  /* The program's working directory, or AT_FDCWD to inherit malidp-sim's. */
	int log_fd; /* The program's stdout and stderr, or -1 to inherit malidp-sim's. */
	/* An fd that the reaper keeps open until all of its descendants have ended, or -1. */
	int keepalive_fd;
	struct rlimit file_limit; /* The RLIMIT_NOFILE that the program starts with. */
};

/* Forks a reaper. Returns false and sets errno on failure. End it with watchdog_finish(). */
bool reaper_start(struct watchdog *reaper, const struct reaper_options *options);
/* Waits until the reaper has tried to execute the program. Returns 0 or a positive errno. */
int reaper_wait_for_exec(const struct watchdog *reaper);
/*
 * Returns the program's exit status as a shell gives it, or -1 if the program is still running. The
 * reaper's socket stays readable once the program has ended.
 */
int reaper_peek_status(const struct watchdog *reaper);
/* Has the reaper send a signal to the program, unless the program has ended. */
void reaper_signal(const struct watchdog *reaper, int number);

#endif
