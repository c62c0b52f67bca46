/*
 * Spawns processes and ends them. Each process runs under a reaper of its own (see reaper.h), so
 * neither the process nor any of its descendants outlives malidp-sim, even after a SIGKILL.
 */
#ifndef RUN_PROCESS_PROCESS_H
#define RUN_PROCESS_PROCESS_H

#include <sys/resource.h>

#include "run/process/environment.h"

struct process;

/*
 * A set of spawned processes that run at the same time and share a keep-alive fd and an fd limit.
 */
struct process_set {
	struct process *first; /* The head of the list of processes that have not been destroyed. */
	/*
	 * A borrowed fd, or -1. The reaper process above each program keeps a copy open until its
	 * last descendant has ended, so the fd's peer can tell when all processes have gone. The fd
	 * should be close-on-exec.
	 */
	int keepalive_fd;
	struct rlimit file_limit; /* The RLIMIT_NOFILE that each process starts with. */
};

/* Describes a process to spawn. process_spawn() keeps none of the pointers in the options. */
struct process_options {
	char *const *argv; /* The program's name and its arguments, terminated by NULL. */
	/* A result of program_find(), or NULL to find argv[0] in the PATH of `environment`. */
	const char *path;
	/* All the environment variables that the process gets. */
	const struct environment *environment;
	/* The working directory, and the base of a relative program name; NULL for malidp-sim's. */
	const char *directory;
	/* A file to create or truncate for stdout and stderr, or NULL to share malidp-sim's. */
	const char *log_path;
};

/*
 * Starts a process, which belongs to `set` until process_destroy() or process_set_finish(). On
 * failure it returns NULL and sets `status` to an `enum run_status`: 127 if the program was not
 * found, 126 if it cannot be run, and otherwise 2.
 */
struct process *process_spawn(struct process_set *set, const struct process_options *options,
			      int *status, struct error *error);
/* Returns an fd, owned by the process, that polls readable from when the process has ended. */
int process_fd(const struct process *process);
/* Returns whether the process has ended, and if so sets `status` as a shell would. Never blocks. */
bool process_ended(struct process *process, int *status);
/* Sends a signal to the process alone, and not to its descendants or its process group. */
void process_signal(const struct process *process, int number);
/*
 * Ends the process and all of its descendants, with SIGTERM and after a second SIGKILL, waits until
 * they have gone, and frees `process`. A NULL process is ignored.
 */
void process_destroy(struct process *process);
/* Destroys all processes of the set, which share one grace period between SIGTERM and SIGKILL. */
void process_set_finish(struct process_set *set);

#endif
