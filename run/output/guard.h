/* Keeps the outputs of a run from replacing its program's files, a scene, or each other. */
#ifndef RUN_OUTPUT_GUARD_H
#define RUN_OUTPUT_GUARD_H

#include "replay/output/destination.h"
#include "run/output/output.h"

/* `to` is where the pictures go. This also covers the files whose names are derived from others. */
bool output_guard(const struct output_options *options, const struct destination *to,
		  struct error *error);

#endif
