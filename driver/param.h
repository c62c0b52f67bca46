/* The table of a device's settings: their scene keys, ranges and defaults. */
#ifndef DRIVER_PARAM_H
#define DRIVER_PARAM_H

#include <malidp-sim/device.h>

#include "util/util.h"

enum {
	MAX_CLOCK_KHZ = 10000000,
	FIRST_MEMORY_PARAM = MALIDP_PARAM_BANDWIDTH_MBPS,
	N_SCENE_PARAMS = MALIDP_PARAM_AFBC_RATIO + 1,
	N_PARAMS = MALIDP_PARAM_HEADROOM + 1,
};

struct param {
	/*
	 * The JSON object, such as "axi", that holds the setting within a scene file's `device` or
	 * `memory` object, or NULL if the setting is not nested.
	 */
	const char *group;
	const char *key;
	double min, max;
	bool integer;
	/* The default value, for a parameter whose default does not depend on other settings. */
	double fallback;
};

extern const struct param param_table[N_PARAMS];

/* Writes a parameter's path in a scene file, such as "device.axi.burst_length", to `text`. */
void param_path(enum malidp_param param, char *text, size_t size);

struct params {
	double values[N_PARAMS];
	/* Set for each parameter that was given explicitly and so does not follow its default. */
	bool given[N_PARAMS];
};

#endif
