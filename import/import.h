/* From a dump to a scene: placeholder buffers, plane assignment, and the JSON. */
#ifndef IMPORT_IMPORT_H
#define IMPORT_IMPORT_H

#include <cJSON.h>

#include "driver/device.h"
#include "import/parse.h"
#include "scene/scene.h"

struct import {
	struct dump *dump;
	struct malidp_device *device;
	struct malidp_plan *plan;
	/* A buffer for each layer, then the GPU's. The planner never reads their memory. */
	struct scene_buffer buffers[MALIDP_PLAN_MAX_LAYERS + 1];
	struct malidp_plan_layer layers[MALIDP_PLAN_MAX_LAYERS];
	/* For layers that the planner cannot judge. */
	enum rule_id gpu_rules[MALIDP_PLAN_MAX_LAYERS];
	char gpu_reasons[MALIDP_PLAN_MAX_LAYERS][256];
};

/* Plans the dump's stack, adding to its guesses. Both must outlive the result. NULL on error. */
struct import *import_create(struct dump *dump, struct malidp_device *device, struct error *error);
void import_destroy(struct import *import);

/* Where a layer went, with the dump's own words for a format or modifier that we lack. */
struct malidp_placement import_placement(const struct import *import, size_t layer);
/* The caller deletes it. */
cJSON *import_scene_json(const struct import *import, const char *dump_name);
/* A scene with all but its post: the device, the mode, and what was guessed and noted. */
cJSON *import_start_scene(const struct dump *dump, const struct malidp_device *device,
			  const char *dump_name);

#endif
