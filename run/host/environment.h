/* The environment that the program starts with. */
#ifndef RUN_HOST_ENVIRONMENT_H
#define RUN_HOST_ENVIRONMENT_H

#include "run/host.h"

/* Ours, changed so that the program finds the nodes under `root`, which must be there by now. */
char **environment_create(const char *root, const struct host_options *options,
			  struct error *error);
void environment_destroy(char **environment);

#endif
