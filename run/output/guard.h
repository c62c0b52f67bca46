/* Keeps the outputs of a run from replacing its program's files, a scene, or each other. */
#ifndef RUN_OUTPUT_GUARD_H
#define RUN_OUTPUT_GUARD_H

#include "replay/output/destination.h"
#include "run/output/output.h"

/*
 * Fails if an output of the run would replace a scene, a file of the program's or another output,
 * even under a derived name such as that of a recording's later file. `to` is where the pictures
 * go.
 */
bool output_guard(const struct output_options *options, const struct destination *to,
		  struct error *error);

#endif
