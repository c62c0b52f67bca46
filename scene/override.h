/* What the command line puts in place of a scene's own settings. */
#ifndef SCENE_OVERRIDE_H
#define SCENE_OVERRIDE_H

#include <cJSON.h>

#include "driver/param.h"
#include "io/error.h"
#include "sim/product.h"

struct overrides {
	const struct product *product; /* or NULL */
	const char *mode;	       /* or NULL */
	struct params params;
};

/* Takes "KEY=VALUE" for any key of `device` or `memory`, by its path or by an end of that. */
bool overrides_set(struct overrides *overrides, const char *assignment, struct error *error);
/*
 * Writes them into a scene before it is loaded, and into each post that has a `memory` of its own.
 */
void overrides_apply(const struct overrides *overrides, cJSON *scene);

#endif
