/* Settings from the command line that replace a scene's own settings. */
#ifndef SCENE_OVERRIDE_H
#define SCENE_OVERRIDE_H

#include <cJSON.h>

#include "driver/param.h"
#include "io/error.h"
#include "sim/product.h"

struct overrides {
	const struct product *product; /* The product, or NULL to keep the scene's. */
	const char *mode;	       /* The mode's name, or NULL to keep the scene's mode. */
	struct params params;
};

/*
 * Parses "KEY=VALUE" into the overrides. KEY is any key of a scene's `device` or `memory`, given as
 * its whole dotted path or as the last parts of that path.
 */
bool overrides_set(struct overrides *overrides, const char *assignment, struct error *error);
/*
 * Writes the overrides into a scene's JSON before the scene is loaded, and into each post that has
 * its own `memory`.
 */
void overrides_apply(const struct overrides *overrides, cJSON *scene);

#endif
