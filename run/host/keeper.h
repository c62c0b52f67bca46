/*
 * A small process that is the program's parent and adopts its orphans. When we let go of it, or are
 * killed, it ends them all and removes the private folder.
 */
#ifndef RUN_HOST_KEEPER_H
#define RUN_HOST_KEEPER_H

#include <sys/resource.h>
#include <sys/types.h>

#include "io/error.h"

struct launch {
	const char *path;
	char *const *argv, *const *environment;
	struct rlimit files; /* the program's RLIMIT_NOFILE */
	const char *root;
};

/* Starts zeroed. */
struct keeper {
	pid_t pid;
	int socket; /* readable once the program has ended */
};

/* Sets `status` if it is the program that cannot be started. Finish the keeper either way. */
bool keeper_start(struct keeper *keeper, const struct launch *launch, int *status,
		  struct error *error);
/* For when the socket is readable. */
int keeper_status(const struct keeper *keeper);
void keeper_signal(const struct keeper *keeper, int number);
/* Waits until it has cleaned up. */
void keeper_finish(struct keeper *keeper);

#endif
