/* Keeps a command's outputs from overwriting a scene or the files that a scene uses. */
#ifndef SCENE_FILES_H
#define SCENE_FILES_H

#include "io/guard.h"
#include "scene/scene.h"

/*
 * Adds to the guard, as inputs, the scene file at `path` and the files of the scene's buffers and
 * colour tables. `scene` may be NULL.
 */
void guard_scene(struct guard *guard, const char *path, const struct scene *scene);
/*
 * Adds the output file that an option names to the guard, unless `path` is NULL. The guard's check
 * will fail if the file holds a scene, even a broken scene or a scene that the command does not
 * read.
 */
void guard_output(struct guard *guard, const char *option, const char *path);

#endif
