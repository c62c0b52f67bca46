/*
 * The host is the simulated machine that programs run on: a private directory with fake /dev and
 * /sys trees, the server that answers the device nodes there, and the processes of the programs.
 * The "main program" is the one that host_start() starts.
 */
#ifndef RUN_HOST_H
#define RUN_HOST_H

#include "io/error.h"
#include "run/node.h"
#include "run/process/process.h"

struct host_options {
	/* The device nodes and debugfs files to serve, which must outlive the host. */
	const struct node *nodes;
	size_t n_nodes;
	/*
	 * The devicetree compatible string, such as "arm,mali-dp550", of the platform device that
	 * /sys shows if one of the nodes is a NODE_DRM.
	 */
	const char *compatible;
	/* The name and arguments of the program to run, terminated by NULL. */
	char *const *argv;
};

struct host;

/*
 * Makes the private directory that holds the fake /dev and /sys, and starts the main program. The
 * caller ends the host with host_destroy(). On failure it returns NULL and sets the exit status
 * `status`: to 126 or 127 if the program cannot be started, or else to 2.
 */
struct host *host_start(const struct host_options *options, int *status, struct error *error);
/* Returns an fd, owned by the host, that is readable when host_dispatch() has work to do. */
int host_fd(const struct host *host);
/*
 * Serves the programs' pending requests, and never blocks. A file that a program has closed is
 * closed on the device before any later open is served.
 */
void host_dispatch(struct host *host);
/*
 * Returns whether host_dispatch() has seen the end of the program that host_start() started, and if
 * so sets `status` to its exit status as a shell gives it.
 */
bool host_ended(const struct host *host, int *status);
/* Sends a signal to the program that host_start() started, and not to its process group. */
void host_signal(struct host *host, int number);

/*
 * Starts a further program on the host, as process_spawn() does. `options->environment` may be NULL
 * for the host's environment, or else must be a changed copy of host_environment(). The caller
 * polls process_fd() itself. The host owns the process, unless process_destroy() ends it earlier.
 */
struct process *host_spawn(struct host *host, const struct process_options *options, int *status,
			   struct error *error);
/* Returns the environment that makes a program see the simulated devices. The host owns it. */
const struct environment *host_environment(const struct host *host);
/* Returns the private directory's path, which the host owns, for use with run/udev/device.h. */
const char *host_root(const struct host *host);

/*
 * Closes every open file, ends every process with its descendants, removes the run's private
 * temporary directory and frees the host. A NULL host is ignored.
 */
void host_destroy(struct host *host);

#endif
