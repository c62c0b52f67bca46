/* What keeps a command from writing over scenes and their files. */
#ifndef SCENE_FILES_H
#define SCENE_FILES_H

#include "io/guard.h"
#include "scene/scene.h"

/* Lists the scene's own file, as `path` names it, and its buffers'. The scene may be NULL. */
void guard_scene(struct guard *guard, const char *path, const struct scene *scene);
/*
 * Lists the output that an option names, if `path` is not NULL. The check will fail if a scene is
 * there now, even one that the command does not read, or one that is broken.
 */
void guard_output(struct guard *guard, const char *option, const char *path);

#endif
