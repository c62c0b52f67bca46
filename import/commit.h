/* From a DRM dump to a scene with one KMS commit. Nothing is planned, clipped or mended. */
#ifndef IMPORT_COMMIT_H
#define IMPORT_COMMIT_H

#include <cJSON.h>

#include "driver/device.h"
#include "import/dump.h"

/* The plane that shows a layer. */
uint32_t commit_plane_of(const struct dump *dump, size_t layer);
/* Adds to the dump's guesses. The caller deletes the scene. NULL on error. */
cJSON *commit_scene_json(struct dump *dump, const struct malidp_device *device,
			 const char *dump_name, struct error *error);

#endif
