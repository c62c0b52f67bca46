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
	const char *group; /* the object that holds it within `device` or `memory`, or NULL */
	const char *key;
	double min, max;
	bool integer;
	double fallback; /* the default, unless it follows from other settings */
};

extern const struct param param_table[N_PARAMS];

/* Its path in a scene: "device.axi.burst_length". */
void param_path(enum malidp_param param, char *text, size_t size);

struct params {
	double values[N_PARAMS];
	bool given[N_PARAMS];
};

#endif
