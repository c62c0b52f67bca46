#include "run/process/process.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "run/process/program.h"
#include "run/process/reaper.h"

struct process {
	struct process_set *set;
	struct process *next;
	struct watchdog reaper;
	/* The process's exit status, or -1 until the process is known to have ended. */
	int status;
};

static bool open_directory(const char *path, int *dirfd, struct error *error)
{
	if (!path)
		return true;
	*dirfd = open(path, O_PATH | O_DIRECTORY | O_CLOEXEC);
	if (*dirfd < 0)
		return fail_errno(error, path, "use as the working directory");
	return true;
}

static bool open_log(const char *path, int *fd, struct error *error)
{
	if (!path)
		return true;
	*fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_NOCTTY | O_CLOEXEC, 0666);
	if (*fd < 0)
		return fail_errno(error, path, "write");
	return true;
}

static struct process *start(struct process_set *set, const struct reaper_options *options,
			     int *status, struct error *error)
{
	struct watchdog reaper;

	if (!reaper_start(&reaper, options)) {
		fail_errno(error, options->path, "start");
		return NULL;
	}

	const int exec_errno = reaper_wait_for_exec(&reaper);

	if (exec_errno != 0) {
		watchdog_finish(&reaper);
		*status = exec_errno == ENOENT ? RUN_STATUS_NOT_FOUND : RUN_STATUS_CANNOT_RUN;
		errno = exec_errno;
		fail_errno(error, options->path, "run");
		return NULL;
	}

	struct process *process = malloc(sizeof(*process));

	if (!process) {
		watchdog_finish(&reaper);
		fail_memory(error);
		return NULL;
	}
	*process =
		(struct process){ .set = set, .next = set->first, .reaper = reaper, .status = -1 };
	set->first = process;
	return process;
}

struct process *process_spawn(struct process_set *set, const struct process_options *options,
			      int *status, struct error *error)
{
	static char *const no_variables[] = { NULL };
	const struct environment *environment = options->environment;
	struct reaper_options reaper = {
		.path = options->path,
		.argv = options->argv,
		.envp = environment->variables ? environment->variables : no_variables,
		.dirfd = AT_FDCWD,
		.log_fd = -1,
		.keepalive_fd = set->keepalive_fd,
		.file_limit = set->file_limit,
	};
	struct process *process = NULL;
	char *found_path = NULL;
	int failure_status = RUN_STATUS_ERROR;

	if (!open_directory(options->directory, &reaper.dirfd, error))
		goto out;
	if (!reaper.path) {
		found_path = program_find(options->argv[0], environment_get(environment, "PATH"),
					  reaper.dirfd, &failure_status, error);
		if (!found_path)
			goto out;
		reaper.path = found_path;
	}
	if (!open_log(options->log_path, &reaper.log_fd, error))
		goto out;
	process = start(set, &reaper, &failure_status, error);
out:
	if (reaper.log_fd >= 0)
		close(reaper.log_fd);
	if (reaper.dirfd >= 0)
		close(reaper.dirfd);
	free(found_path);
	if (!process)
		*status = failure_status;
	return process;
}

int process_fd(const struct process *process)
{
	return process->reaper.socket;
}

bool process_ended(struct process *process, int *status)
{
	if (process->status < 0)
		process->status = reaper_peek_status(&process->reaper);
	if (process->status < 0)
		return false;
	*status = process->status;
	return true;
}

void process_signal(const struct process *process, int number)
{
	reaper_signal(&process->reaper, number);
}

void process_destroy(struct process *process)
{
	if (!process)
		return;

	struct process **link = &process->set->first;

	while (*link != process)
		link = &(*link)->next;
	*link = process->next;
	watchdog_finish(&process->reaper);
	free(process);
}

void process_set_finish(struct process_set *set)
{
	for (const struct process *process = set->first; process; process = process->next)
		watchdog_release(&process->reaper);
	for (struct process *process = set->first, *next; process; process = next) {
		next = process->next;
		process_destroy(process);
	}
}
