/* Puts together the private folder, the server and the program's process. */
#include "run/host.h"

#include <stdlib.h>

#include "run/host/environment.h"
#include "run/host/keeper.h"
#include "run/host/program.h"
#include "run/host/server.h"
#include "run/host/tree.h"

struct host {
	char *root;
	struct server *server;
	struct keeper keeper;
	bool ended;
	int status;
};

/* We hold an fd for each of the program's buffers and fences. Returns the limit as it was. */
static struct rlimit raise_file_limit(void)
{
	struct rlimit old = { 0 };

	getrlimit(RLIMIT_NOFILE, &old);
	setrlimit(RLIMIT_NOFILE, &(struct rlimit){ old.rlim_max, old.rlim_max });
	return old;
}

static bool start(struct host *host, const char *path, const struct host_options *options,
		  int *status, struct error *error)
{
	const struct rlimit files = raise_file_limit();

	host->root = tree_create(error);
	if (!host->root || !tree_fill(host->root, options, error))
		return false;
	host->server = server_create(host->root, options->nodes, options->n_nodes, error);

	char **environment = host->server ? environment_create(host->root, options, error) : NULL;
	const struct launch launch = {
		.path = path,
		.argv = options->argv,
		.environment = environment,
		.files = files,
		.root = host->root,
	};
	const bool started = environment && keeper_start(&host->keeper, &launch, status, error);

	environment_destroy(environment);
	return started && (server_watch(host->server, host->keeper.socket) ||
			   fail_errno(error, path, "watch"));
}

struct host *host_start(const struct host_options *options, int *status, struct error *error)
{
	int failure = 2;
	char *path = program_find(options->argv[0], &failure, error);
	struct host *host = path ? calloc(1, sizeof(*host)) : NULL;

	if (path && !host)
		fail_memory(error);
	if (!host || !start(host, path, options, &failure, error)) {
		host_destroy(host);
		host = NULL;
		*status = failure;
	}
	free(path);
	return host;
}

int host_fd(const struct host *host)
{
	return server_fd(host->server);
}

void host_dispatch(struct host *host)
{
	if (server_dispatch(host->server)) {
		host->status = keeper_status(&host->keeper);
		host->ended = true;
	}
}

bool host_ended(const struct host *host, int *status)
{
	if (host->ended)
		*status = host->status;
	return host->ended;
}

void host_signal(struct host *host, int number)
{
	keeper_signal(&host->keeper, number);
}

void host_destroy(struct host *host)
{
	if (!host)
		return;
	/* First, so that the calls of a process that is tidying up fail rather than wait. */
	server_destroy(host->server);
	keeper_finish(&host->keeper);
	if (host->root)
		tree_remove(host->root);
	free(host->root);
	free(host);
}
