/* Keeps the outputs of `run` from replacing its program's files, a scene, or each other. */
#ifndef CLI_RUN_GUARD_H
#define CLI_RUN_GUARD_H

#include "cli/destination.h"

/* `to` is where -o sends the pictures. This covers the files whose names `run` derives, too. */
bool run_guard_outputs(const struct arguments *arguments, const struct destination *to,
		       struct error *error);

#endif
