/* The parts of a scene as JSON, for the recorders and the dump importer. */
#ifndef SCENE_WRITE_JSON_H
#define SCENE_WRITE_JSON_H

#include "driver/device.h"
#include "driver/outcome.h"
#include "io/json/write.h"

/* A new scene with the device's `version`, `device`, `mode` and `display`. */
cJSON *scene_json_create(const struct malidp_device *device);
void scene_json_set_mode(cJSON *scene, const struct drm_mode_modeinfo *mode);
/* Adds `memory` if the device's is not the default. */
void scene_json_add_memory(cJSON *object, const struct malidp_device *device);

/* By name where there is one. */
void scene_json_add_engine(cJSON *entry, const struct product *product, uint32_t id);
void scene_json_add_format(cJSON *object, uint32_t fourcc);
/* Appends a config. It leaves out a default only if the loader needs no buffer to work it out. */
void scene_json_add_config(cJSON *list, const struct malidp_buffer_config *config);

/* Returns a new buffer object for a handle. */
typedef cJSON *scene_json_buffer(void *context, int32_t handle);
/* Adds `fd`: one buffer, or a list if the planes are in several. */
void scene_json_add_fds(cJSON *object, const int32_t *handles, uint32_t n_planes,
			scene_json_buffer *buffer, void *context);
/* Appends an ADF entry with all but its fence, and returns it. */
cJSON *scene_json_add_entry(cJSON *list, const struct product *product,
			    const struct adf_buffer_config *adf, scene_json_buffer *buffer,
			    void *context);

/* A scene cannot have malformed custom data, a bad handle or a flag with no name. */
bool scene_can_express_post(const struct outcome *outcome);
/* The verdict, with its first rule or its CRC. Returns false if memory ran out. */
bool scene_json_add_expect(cJSON *post, const struct outcome *outcome);

#endif
