/*
 * The keeper sends two ints: the errno of starting the program, and later its status. It is sent
 * the numbers of signals. It is forked from a process with threads, so it allocates nothing.
 */
#include "run/host/keeper.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run/host/program.h"
#include "run/host/tree.h"

enum {
	GRACE_MS = 1000, /* between SIGTERM and SIGKILL, for the processes that are left */
	STEP_MS = 10,
	MAX_WARNED = 256,
};

static void send_int(int socket, int value)
{
	send(socket, &value, sizeof(value), MSG_NOSIGNAL | MSG_DONTWAIT);
}

static bool receive_int(int fd, int *value)
{
	ssize_t size;

	while ((size = read(fd, value, sizeof(*value))) < 0 && errno == EINTR)
		continue;
	return size == sizeof(*value);
}

static _Noreturn void become_program(const struct launch *launch, int failures)
{
	sigset_t none;

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	/* A setuid helper, such as Xorg's wrapper, then stays ordinary and keeps the preload. */
	prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
	setrlimit(RLIMIT_NOFILE, &launch->files);
	/* Other signals that are ignored came so from the user, as under nohup. */
	for (int number = 1; number < NSIG; number++) {
		struct sigaction old;

		if (!sigaction(number, NULL, &old) &&
		    (old.sa_handler != SIG_IGN || number == SIGPIPE || number == SIGXFSZ))
			signal(number, SIG_DFL);
	}
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	execve(launch->path, launch->argv, launch->environment);
	send_int(failures, errno);
	_exit(RUN_STATUS_CANNOT_RUN);
}

/* Returns 0 or an errno. */
static int start_program(const struct launch *launch, pid_t *program)
{
	int ends[2], failure = 0;

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0 ||
	    (*program = fork()) < 0)
		return errno;
	if (!*program)
		become_program(launch, ends[1]);
	close(ends[1]);
	receive_int(ends[0], &failure);
	return failure;
}

static pid_t parent_of(int proc, const char *name)
{
	char text[NAME_MAX + sizeof("/stat")];

	memcpy(stpcpy(text, name), "/stat", sizeof("/stat"));

	const int fd = openat(proc, text, O_RDONLY | O_CLOEXEC);
	const ssize_t size = fd < 0 ? -1 : read(fd, text, sizeof(text) - 1);

	close(fd);
	text[MAX(size, 0)] = '\0';

	/* "PID (NAME) STATE PARENT", where the name may hold anything. */
	const char *end = strrchr(text, ')');

	return end && strlen(end) > 4 ? (pid_t)strtol(end + 4, NULL, 10) : 0;
}

struct warned {
	pid_t pids[MAX_WARNED];
	size_t count;
};

/* Sends SIGTERM only once, since a second often means "at once" to a program. */
static bool warn(struct warned *warned, pid_t pid)
{
	for (size_t i = 0; i < warned->count; i++)
		if (warned->pids[i] == pid)
			return true;
	if (warned->count < MAX_WARNED)
		warned->pids[warned->count++] = pid;
	return !kill(pid, SIGTERM) && !kill(pid, SIGCONT);
}

/*
 * Warns our children, or kills them if `warned` is NULL. Their children become ours as they die. A
 * child's number cannot pass to another process before we reap it. Returns whether there was any.
 */
static bool signal_children(struct warned *warned)
{
	const int proc = open("/proc", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	_Alignas(struct dirent64) char entries[4096];
	bool any = false;

	for (ssize_t size; (size = getdents64(proc, entries, sizeof(entries))) > 0;) {
		for (ssize_t at = 0; at < size;) {
			const struct dirent64 *entry = (const void *)(entries + at);
			const pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);

			if (pid > 0 && parent_of(proc, entry->d_name) == getpid())
				any |= warned ? warn(warned, pid) : !kill(pid, SIGKILL);
			at += entry->d_reclen;
		}
	}
	close(proc);
	return any;
}

/* Reaps those that have ended. */
static bool has_children(void)
{
	pid_t pid;

	while ((pid = waitpid(-1, NULL, WNOHANG | __WALL)) > 0)
		continue;
	return pid == 0;
}

static void end_descendants(void)
{
	struct warned warned = { .count = 0 };

	for (int waited = 0; has_children() && signal_children(waited < GRACE_MS ? &warned : NULL);
	     waited += STEP_MS)
		poll(NULL, 0, STEP_MS);
}

/* Passes signals one way and the status the other, until the socket is closed. */
static void watch_program(int socket, pid_t program)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGCHLD);

	struct pollfd fds[] = { { .fd = socket, .events = POLLIN },
				{ .fd = signalfd(-1, &set, SFD_NONBLOCK), .events = POLLIN } };

	while (poll(fds, 2, -1) >= 0 || errno == EINTR) {
		struct signalfd_siginfo info;
		int number, status;

		while (read(fds[1].fd, &info, sizeof(info)) > 0)
			continue;
		for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG | __WALL)) > 0;) {
			if (pid != program)
				continue;
			send_int(socket,
				 WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));
			program = 0;
		}
		if (!fds[0].revents)
			continue;
		if (!receive_int(socket, &number))
			return;
		if (program)
			kill(program, number);
	}
}

static void close_all_but(int kept)
{
	for (int fd = 0; fd < kept; fd++)
		close(fd);
	if (close_range((unsigned)kept + 1, ~0U, 0) != 0)
		for (long fd = sysconf(_SC_OPEN_MAX); fd > kept; fd--)
			close((int)fd);
}

static _Noreturn void become_keeper(int socket, const struct launch *launch)
{
	pid_t program = 0;

	signal(SIGCHLD, SIG_DFL);
	prctl(PR_SET_CHILD_SUBREAPER, 1);

	const int failure = start_program(launch, &program);

	/* The program stays in the terminal's group. We leave, to outlive a kill of that group. */
	setpgid(0, 0);
	prctl(PR_SET_NAME, "malidp-keeper");
	close_all_but(socket);
	send_int(socket, failure);
	if (!failure)
		watch_program(socket, program);
	end_descendants();
	tree_remove(launch->root);
	_exit(0);
}

bool keeper_start(struct keeper *keeper, const struct launch *launch, int *status,
		  struct error *error)
{
	sigset_t all, old;
	int ends[2], failure = ECHILD;

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
		return fail_errno(error, launch->path, "start");
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &old);

	const pid_t pid = fork();

	if (!pid)
		become_keeper(ends[1], launch);
	if (pid < 0)
		fail_errno(error, launch->path, "start");
	pthread_sigmask(SIG_SETMASK, &old, NULL);
	close(ends[1]);
	if (pid < 0) {
		close(ends[0]);
		return false;
	}
	*keeper = (struct keeper){ pid, ends[0] };
	if (receive_int(keeper->socket, &failure) && !failure)
		return true;
	*status = failure == ENOENT ? RUN_STATUS_NOT_FOUND : RUN_STATUS_CANNOT_RUN;
	errno = failure;
	return fail_errno(error, launch->path, "run");
}

int keeper_status(const struct keeper *keeper)
{
	int status;

	/* If the keeper is killed, so is the program. */
	return receive_int(keeper->socket, &status) ? status : 128 + SIGKILL;
}

void keeper_signal(const struct keeper *keeper, int number)
{
	send_int(keeper->socket, number);
}

void keeper_finish(struct keeper *keeper)
{
	if (!keeper->pid)
		return;
	shutdown(keeper->socket, SHUT_WR);
	while (waitpid(keeper->pid, NULL, 0) < 0 && errno == EINTR)
		continue;
	close(keeper->socket);
	keeper->pid = 0;
}
