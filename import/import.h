/*
 * Turns a dump into a scene with one ADF post: makes placeholder buffers, assigns layers to overlay
 * engines, and writes the JSON.
 */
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
	/*
	 * A placeholder buffer for each layer, followed by the GPU's composition buffer. Assigning
	 * layers to overlay engines never reads the buffers' memory.
	 */
	struct scene_buffer buffers[MALIDP_PLAN_MAX_LAYERS + 1];
	struct malidp_plan_layer layers[MALIDP_PLAN_MAX_LAYERS];
	/*
	 * The violated rule, and an explanation, for each layer that is forced to GPU composition
	 * because the overlay planner cannot check it.
	 */
	enum rule_id gpu_rules[MALIDP_PLAN_MAX_LAYERS];
	char gpu_reasons[MALIDP_PLAN_MAX_LAYERS][256];
};

/*
 * Assigns the dump's layers to overlay engines, and may add to the dump's guesses. `dump` and
 * `device` must outlive the result, which the caller destroys. Returns NULL on error.
 */
struct import *import_create(struct dump *dump, struct malidp_device *device, struct error *error);
void import_destroy(struct import *import);

/*
 * Returns whether a layer was assigned to an overlay engine or to the GPU, and why. For a layer
 * that the importer forced onto the GPU, the reason names the cause, such as an unknown format or
 * modifier in the dump.
 */
struct malidp_placement import_placement(const struct import *import, size_t layer);
/*
 * Returns a scene whose one ADF post shows the imported layers, or NULL if memory runs out. The
 * caller deletes the scene.
 */
cJSON *import_scene_json(const struct import *import, const char *dump_name);
/*
 * Returns a scene with the device, the mode, and the importer's guesses and notes about the dump,
 * but no post yet. The caller deletes the scene.
 */
cJSON *import_start_scene(const struct dump *dump, const struct malidp_device *device,
			  const char *dump_name);

#endif
