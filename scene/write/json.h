/* Writes the parts of a scene as JSON, for the recorders and the dump importer. */
#ifndef SCENE_WRITE_JSON_H
#define SCENE_WRITE_JSON_H

#include "driver/device.h"
#include "driver/outcome.h"
#include "io/json/write.h"

/*
 * Returns a new scene with the keys `version`, `device`, `mode` and `display` set from a device.
 * The caller deletes the scene.
 */
cJSON *scene_json_create(const struct malidp_device *device);
void scene_json_set_mode(cJSON *scene, const struct drm_mode_modeinfo *mode);
/*
 * Adds a `memory` key to a scene or post, unless the device's memory parameters are the defaults.
 */
void scene_json_add_memory(cJSON *object, const struct malidp_device *device);

/*
 * Adds `overlay_engine` to an ADF buffer's JSON, as a name if the overlay engine has one and
 * otherwise as a number.
 */
void scene_json_add_engine(cJSON *entry, const struct product *product, uint32_t id);
void scene_json_add_format(cJSON *object, uint32_t fourcc);
/*
 * Appends a malidp_buffer_config to a JSON list. A field that equals its default is left out,
 * unless the scene loader would take the default from the buffer that the struct refers to.
 */
void scene_json_add_config(cJSON *list, const struct malidp_buffer_config *config);

/*
 * A callback that returns a new JSON object for the buffer behind an fd or a GEM handle. Its caller
 * takes ownership.
 */
typedef cJSON *scene_json_buffer(void *context, int32_t handle);
/*
 * Adds the "fd" key to the JSON of an ADF buffer or framebuffer: a single memory buffer, or a list
 * if the planes are in several.
 */
void scene_json_add_fds(cJSON *object, const int32_t *handles, uint32_t n_planes,
			scene_json_buffer *buffer, void *context);
/*
 * Appends an ADF buffer, with every key but its fence, to a JSON list. Returns the new item, which
 * the list owns.
 */
cJSON *scene_json_add_entry(cJSON *list, const struct product *product,
			    const struct adf_buffer_config *adf, scene_json_buffer *buffer,
			    void *context);

/*
 * Returns whether a post can be recorded. The scene format has no way to express malformed custom
 * data, a bad handle or a flag with no name.
 */
bool scene_can_express_post(const struct outcome *outcome);
/*
 * Adds an "expect" object, for tests to check, to a recorded post: whether the driver accepted the
 * post, and the first rule that it violated or its frame's CRC. Returns false if memory ran out.
 */
bool scene_json_add_expect(cJSON *post, const struct outcome *outcome);

#endif
