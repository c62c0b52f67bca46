/* Keeps a command's outputs from overwriting a scene or the files that a scene uses. */
#ifndef SCENE_FILES_H
#define SCENE_FILES_H

#include "io/guard.h"
#include "scene/scene.h"

/*
 * Protects from overwriting the scene file at `path`, and the files of the scene's buffers and
 * colour tables. `scene` may be NULL.
 */
void guard_scene(struct guard *guard, const char *path, const struct scene *scene);
/*
 * Adds the output file that a command-line option names to the overwrite guard, unless `path` is
 * NULL. guard_check() will fail if the file holds a scene, even a broken scene or a scene that the
 * command does not read.
 */
void guard_output(struct guard *guard, const char *option, const char *path);

#endif
