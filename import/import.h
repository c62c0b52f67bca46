/* From a dump to a scene: placeholder buffers, plane assignment, and the JSON. */
#ifndef IMPORT_IMPORT_H
#define IMPORT_IMPORT_H

#include <cJSON.h>

#include "driver/device.h"
#include "import/dump.h"
#include "replay/scene/scene.h"

struct import {
	struct dump *dump;
	struct malidp_device *device;
	const char *mode_source; /* "the dump", "--mode" or "the layers' extent" */
	struct malidp_plan *plan;
	/* A buffer for each layer, then the GPU's. The planner never reads their memory. */
	struct scene_buffer buffers[MALIDP_PLAN_MAX_LAYERS + 1];
	struct malidp_plan_layer layers[MALIDP_PLAN_MAX_LAYERS];
	char gpu_reasons[MALIDP_PLAN_MAX_LAYERS]
			[256]; /* for layers that the planner cannot judge */
};

/* Plans the dump's stack, adding to its guesses. `mode` may be NULL. NULL on error. */
struct import *import_create(struct dump *dump, const struct product *product,
			     const struct drm_mode_modeinfo *mode, struct error *error);
void import_destroy(struct import *import);

/* Where a layer went, with the dump's own words for a format or modifier that we lack. */
struct malidp_placement import_placement(const struct import *import, size_t layer);
/* The caller deletes it. */
cJSON *import_scene_json(const struct import *import, const char *dump_name);

#endif
