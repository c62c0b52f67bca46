/* The parts of a scene as JSON, for the recorder and the dump importer. */
#ifndef REPLAY_SCENE_WRITE_H
#define REPLAY_SCENE_WRITE_H

#include "driver/device.h"
#include "io/json_write.h"

/* A new scene with the device's `version`, `device`, `mode` and `display`. */
cJSON *scene_json_create(const struct malidp_device *device);
/* Adds `memory` if the device's is not the default. */
void scene_json_add_memory(cJSON *object, const struct malidp_device *device);

/* By name where there is one. */
void scene_json_add_engine(cJSON *entry, const struct product *product, uint32_t id);
void scene_json_add_format(cJSON *object, uint32_t fourcc);
/* Appends a config. It leaves out a default only if the loader needs no buffer to work it out. */
void scene_json_add_config(cJSON *list, const struct malidp_buffer_config *config);

#endif
