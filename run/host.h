/*
 * The world that a program is run in: a private folder with the device's nodes and a fake /sys,
 * the server behind those nodes, and the program's process.
 */
#ifndef RUN_HOST_H
#define RUN_HOST_H

#include "io/error.h"
#include "run/node.h"

struct host_options {
	const struct node *nodes; /* they outlive the host */
	size_t n_nodes;
	const char
		*compatible; /* "arm,mali-dp550"; with a NODE_DRM, /sys gets that platform device */
	char *const *argv;   /* the program and its arguments, ended by NULL */
};

struct host;

/*
 * Makes the folder and starts the program. On failure it returns NULL, and sets `status` to 126 or
 * 127 if the program cannot be started, or else to 2.
 */
struct host *host_start(const struct host_options *options, int *status, struct error *error);
/* Readable when host_dispatch() has something to do. */
int host_fd(const struct host *host);
/* Serves what has come, and never waits. Hang-ups come before opens. */
void host_dispatch(struct host *host);
/* Whether the program has ended, and its status as a shell gives it. Dispatching notices that. */
bool host_ended(const struct host *host, int *status);
/* To the program alone, not to its group. */
void host_signal(struct host *host, int number);
/* Ends every process that the program has left, closes every file, and removes the folder. */
void host_destroy(struct host *host);

#endif
