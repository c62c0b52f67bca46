/*
 * Assembles the simulated host from its private directory of fake /dev and /sys trees, the server
 * of its device nodes, and the programs' processes.
 */
#include "run/host.h"

#include <fcntl.h>
#include <stdlib.h>

#include "run/host/fake_tree.h"
#include "run/host/private_directory.h"
#include "run/host/server.h"
#include "run/host/variables.h"
#include "run/process/program.h"

struct host {
	struct private_directory directory;
	struct server *server;
	struct environment environment;
	struct process_set processes;
	struct process *main_program;
	/*
	 * Whether the program that host_start() started has ended, in which case `status` is valid.
	 */
	bool ended;
	int status;
};

/*
 * Raises RLIMIT_NOFILE, because malidp-sim holds an fd for each of a program's buffers and fences.
 * Returns the previous limit.
 */
static struct rlimit raise_file_limit(void)
{
	struct rlimit old = { 0 };

	getrlimit(RLIMIT_NOFILE, &old);
	setrlimit(RLIMIT_NOFILE, &(struct rlimit){ old.rlim_max, old.rlim_max });
	return old;
}

static bool set_up(struct host *host, const struct host_options *options, struct error *error)
{
	host->processes.file_limit = raise_file_limit();
	if (!private_directory_init(&host->directory, error))
		return false;
	host->processes.keepalive_fd = host->directory.remover.socket;

	const char *root = host->directory.path;

	if (!fake_tree_populate(root, options, error))
		return false;
	host->server = server_create(root, options->nodes, options->n_nodes, error);
	if (!host->server)
		return false;
	return host_fill_environment(&host->environment, root, options, error);
}

static struct host *create_host(const struct host_options *options, struct error *error)
{
	struct host *host = calloc(1, sizeof(*host));

	if (!host) {
		fail_memory(error);
		return NULL;
	}
	if (!set_up(host, options, error)) {
		host_destroy(host);
		return NULL;
	}
	return host;
}

struct host *host_start(const struct host_options *options, int *status, struct error *error)
{
	char *path = program_find(options->argv[0], getenv("PATH"), AT_FDCWD, status, error);

	if (!path)
		return NULL;

	const struct process_options program = { .argv = options->argv, .path = path };
	struct host *host = create_host(options, error);
	int failure_status = RUN_STATUS_ERROR;

	if (!host)
		goto failed;
	host->main_program = host_spawn(host, &program, &failure_status, error);
	if (!host->main_program)
		goto failed;
	if (!server_watch(host->server, process_fd(host->main_program))) {
		fail_errno(error, path, "watch");
		goto failed;
	}
	free(path);
	return host;
failed:
	host_destroy(host);
	free(path);
	*status = failure_status;
	return NULL;
}

int host_fd(const struct host *host)
{
	return server_fd(host->server);
}

void host_dispatch(struct host *host)
{
	if (server_dispatch(host->server))
		host->ended = process_ended(host->main_program, &host->status);
}

bool host_ended(const struct host *host, int *status)
{
	if (host->ended)
		*status = host->status;
	return host->ended;
}

void host_signal(struct host *host, int number)
{
	process_signal(host->main_program, number);
}

struct process *host_spawn(struct host *host, const struct process_options *options, int *status,
			   struct error *error)
{
	struct process_options completed = *options;

	if (!completed.environment)
		completed.environment = &host->environment;
	return process_spawn(&host->processes, &completed, status, error);
}

const struct environment *host_environment(const struct host *host)
{
	return &host->environment;
}

const char *host_root(const struct host *host)
{
	return host->directory.path;
}

void host_destroy(struct host *host)
{
	if (!host)
		return;
	/*
	 * The ioctl server is destroyed before the processes, so that the ioctls of an exiting
	 * process fail instead of blocking.
	 */
	server_destroy(host->server);
	process_set_finish(&host->processes);
	environment_finish(&host->environment);
	private_directory_finish(&host->directory);
	free(host);
}
