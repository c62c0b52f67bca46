/*
 * Turns a DRM dump into a scene with one KMS commit. The planes are copied as they are, with no
 * plane assignment, clipping or fixing.
 */
#ifndef IMPORT_COMMIT_H
#define IMPORT_COMMIT_H

#include <cJSON.h>

#include "driver/device.h"
#include "import/dump.h"

/* Returns the number of the plane that shows one of the dump's layers in the imported commit. */
uint32_t commit_plane_of(const struct dump *dump, size_t layer);
/*
 * Returns a scene with the dump's planes as one commit, or NULL on error. The caller deletes the
 * scene. Anything that has to be guessed is added to the dump's guesses.
 */
cJSON *commit_scene_json(struct dump *dump, const struct malidp_device *device,
			 const char *dump_name, struct error *error);

#endif
