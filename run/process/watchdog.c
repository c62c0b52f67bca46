#include "run/process/watchdog.h"

#include <errno.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "util/util.h"

bool watchdog_start(struct watchdog *watchdog, void (*run)(int socket, const void *context),
		    const void *context)
{
	sigset_t all, old;
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
		return false;
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &old);

	const pid_t pid = fork();
	const int fork_errno = errno;

	if (pid == 0) {
		run(ends[1], context);
		_exit(0);
	}
	pthread_sigmask(SIG_SETMASK, &old, NULL);
	close(ends[1]);
	if (pid < 0) {
		close(ends[0]);
		errno = fork_errno;
		return false;
	}
	*watchdog = (struct watchdog){ .pid = pid, .socket = ends[0] };
	return true;
}

void watchdog_release(const struct watchdog *watchdog)
{
	/*
	 * Unlike close(), shutdown() gives end-of-file even if another child has a copy of the fd.
	 */
	shutdown(watchdog->socket, SHUT_WR);
}

void watchdog_finish(struct watchdog *watchdog)
{
	if (watchdog->pid == 0)
		return;
	watchdog_release(watchdog);
	while (waitpid(watchdog->pid, NULL, 0) < 0 && errno == EINTR)
		continue;
	close(watchdog->socket);
	*watchdog = (struct watchdog){ 0 };
}

void watchdog_detach(const char *name, int socket, int kept_fd)
{
	const int highest_kept = MAX(socket, kept_fd);

	setpgid(0, 0);
	prctl(PR_SET_NAME, name);
	for (int fd = 0; fd < highest_kept; fd++) {
		if (fd != socket && fd != kept_fd)
			close(fd);
	}
	if (close_range((unsigned)highest_kept + 1, ~0U, 0) == 0)
		return;
	for (long fd = sysconf(_SC_OPEN_MAX); fd > highest_kept; fd--)
		close((int)fd);
}
