/*
 * Builds the environment of the programs on a host: the user's own variables, without those that
 * lead to the user's desktop, and with those that the preload library and compositors need.
 */
#ifndef RUN_HOST_VARIABLES_H
#define RUN_HOST_VARIABLES_H

#include "run/host.h"

/*
 * Fills an empty list with a program's environment variables. The caller must call
 * environment_finish() even after a failure. The device nodes' sockets must already exist under
 * `root`, because their inode numbers go into the environment.
 */
bool host_fill_environment(struct environment *environment, const char *root,
			   const struct host_options *options, struct error *error);

#endif
