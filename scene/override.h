/* Settings from the command line that replace a scene's own settings. */
#ifndef SCENE_OVERRIDE_H
#define SCENE_OVERRIDE_H

#include <cJSON.h>

#include "driver/param.h"
#include "io/error.h"
#include "sim/product.h"

struct overrides {
	/* The Mali-DP model, or NULL to keep the one that the scene names. */
	const struct product *product;
	/* The display mode's name, or NULL to keep the scene's mode. */
	const char *mode;
	struct params params;
};

/*
 * Parses a command-line override of the form "KEY=VALUE". KEY is any key of a scene's `device` or
 * `memory`, given as its whole dotted path or as the last parts of that path.
 */
bool overrides_set(struct overrides *overrides, const char *assignment, struct error *error);
/*
 * Writes the command line's overrides into a scene's JSON before the scene is loaded, and into each
 * post that has its own `memory` key.
 */
void overrides_apply(const struct overrides *overrides, cJSON *scene);

#endif
