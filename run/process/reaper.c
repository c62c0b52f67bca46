#include "run/process/reaper.h"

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

#include "run/status.h"
#include "util/util.h"

enum {
	GRACE_MS = 1000, /* How long leftover processes get between SIGTERM and SIGKILL. */
	STEP_MS = 10,
	MAX_TERMINATED = 256,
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

/* Gives the program default signal handling, as if a shell had started it. */
static void reset_signals(void)
{
	sigset_t none;

	for (int number = 1; number < NSIG; number++) {
		struct sigaction old;

		if (sigaction(number, NULL, &old) != 0)
			continue;
		/*
		 * Apart from SIGPIPE and SIGXFSZ, an ignored signal was ignored by the user, as
		 * under nohup, and so it stays ignored.
		 */
		if (old.sa_handler != SIG_IGN || number == SIGPIPE || number == SIGXFSZ)
			signal(number, SIG_DFL);
	}
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
}

static bool redirect_output(int log_fd)
{
	for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++) {
		if (dup2(log_fd, fd) < 0)
			return false;
		/* dup2() leaves close-on-exec set if the log already has the wanted number. */
		fcntl(fd, F_SETFD, 0);
	}
	return true;
}

/* Replaces the calling process with the program. It returns only on failure, with errno set. */
static void exec_program(const struct reaper_options *options)
{
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	/* With no new privileges, a setuid helper such as Xorg's wrapper still obeys LD_PRELOAD. */
	prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
	if (options->dirfd != AT_FDCWD && fchdir(options->dirfd) != 0)
		return;
	if (options->log_fd >= 0 && !redirect_output(options->log_fd))
		return;
	setrlimit(RLIMIT_NOFILE, &options->file_limit);
	reset_signals();
	execve(options->path, options->argv, options->envp);
}

/* Forks and executes the program. Returns 0 or a positive errno. */
static int start_program(const struct reaper_options *options, pid_t *program)
{
	int ends[2], exec_errno = 0;

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
		return errno;
	*program = fork();
	if (*program < 0)
		return errno;
	if (*program == 0) {
		exec_program(options);
		send_int(ends[1], errno);
		_exit(RUN_STATUS_CANNOT_RUN);
	}
	close(ends[1]);
	receive_int(ends[0], &exec_errno);
	return exec_errno;
}

/* Returns the parent of the process whose directory in /proc is `name`, or 0 if it is unknown. */
static pid_t parent_of(int proc_dirfd, const char *name)
{
	char text[NAME_MAX + sizeof("/stat")];

	memcpy(stpcpy(text, name), "/stat", sizeof("/stat"));

	const int fd = openat(proc_dirfd, text, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		return 0;

	const ssize_t size = read(fd, text, sizeof(text) - 1);

	close(fd);
	text[MAX(size, 0)] = '\0';

	/* /proc/PID/stat starts with "PID (NAME) STATE PARENT", and NAME may hold any character. */
	const char *end = strrchr(text, ')');

	return end && strlen(end) > 4 ? (pid_t)strtol(end + 4, NULL, 10) : 0;
}

/* The children to which the reaper has already sent SIGTERM. */
struct terminated_pids {
	pid_t pids[MAX_TERMINATED];
	size_t count;
};

/*
 * Sends SIGTERM to a child only once, since many programs take a second SIGTERM as "exit at once".
 * Returns false if the child cannot be signalled.
 */
static bool terminate_once(struct terminated_pids *terminated, pid_t pid)
{
	for (size_t i = 0; i < terminated->count; i++) {
		if (terminated->pids[i] == pid)
			return true;
	}
	if (terminated->count < MAX_TERMINATED)
		terminated->pids[terminated->count++] = pid;
	if (kill(pid, SIGTERM) != 0)
		return false;
	return kill(pid, SIGCONT) == 0;
}

/*
 * Sends the reaper's children SIGTERM, or SIGKILL if `force` is set, and returns whether any child
 * could be signalled. A child's pid cannot be reused before the reaper has waited for the child.
 */
static bool signal_children(struct terminated_pids *terminated, bool force)
{
	const int proc_dirfd = open("/proc", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	_Alignas(struct dirent64) char entries[4096];
	bool any = false;

	for (ssize_t size; (size = getdents64(proc_dirfd, entries, sizeof(entries))) > 0;) {
		for (ssize_t at = 0; at < size;) {
			const struct dirent64 *entry = (const void *)(entries + at);
			const pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);

			at += entry->d_reclen;
			if (pid <= 0 || parent_of(proc_dirfd, entry->d_name) != getpid())
				continue;
			if (force)
				any |= kill(pid, SIGKILL) == 0;
			else
				any |= terminate_once(terminated, pid);
		}
	}
	close(proc_dirfd);
	return any;
}

/* Reaps the children that have ended, and returns whether any child is still running. */
static bool reap_children(void)
{
	pid_t pid;

	while ((pid = waitpid(-1, NULL, WNOHANG | __WALL)) > 0)
		continue;
	return pid == 0;
}

/*
 * Ends the reaper process's descendants a generation at a time: as a subreaper, it adopts the
 * children of each one that dies.
 */
static void end_descendants(void)
{
	struct terminated_pids terminated = { .count = 0 };

	for (int waited_ms = 0; reap_children(); waited_ms += STEP_MS) {
		if (!signal_children(&terminated, waited_ms >= GRACE_MS))
			return;
		poll(NULL, 0, STEP_MS);
	}
}

/* Forwards signals to the program and reports its exit status, until `socket` gives end-of-file. */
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

static void run_reaper(int socket, const void *context)
{
	const struct reaper_options *options = context;
	pid_t program = 0;

	signal(SIGCHLD, SIG_DFL);
	prctl(PR_SET_CHILD_SUBREAPER, 1);

	const int exec_errno = start_program(options, &program);

	/*
	 * The reaper leaves the terminal's process group only after it has forked the program, so
	 * that the program stays in that group.
	 */
	watchdog_detach("malidp-reaper", socket, options->keepalive_fd);
	send_int(socket, exec_errno);
	if (exec_errno == 0)
		watch_program(socket, program);
	end_descendants();
}

bool reaper_start(struct watchdog *reaper, const struct reaper_options *options)
{
	return watchdog_start(reaper, run_reaper, options);
}

int reaper_wait_for_exec(const struct watchdog *reaper)
{
	int exec_errno;

	if (!receive_int(reaper->socket, &exec_errno))
		return ECHILD;
	return exec_errno;
}

int reaper_peek_status(const struct watchdog *reaper)
{
	int status;
	const ssize_t size = recv(reaper->socket, &status, sizeof(status), MSG_PEEK | MSG_DONTWAIT);

	if (size == sizeof(status))
		return status;
	if (size < 0 && errno == EAGAIN)
		return -1;
	/*
	 * The reaper, the program's parent, has been killed, and PR_SET_PDEATHSIG has killed the
	 * program with it.
	 */
	return 128 + SIGKILL;
}

void reaper_signal(const struct watchdog *reaper, int number)
{
	send_int(reaper->socket, number);
}
