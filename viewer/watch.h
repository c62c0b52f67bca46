/*
 * Detects changes to a scene's files: the scene itself, the files that it names, and its goldens.
 */
#ifndef VIEWER_WATCH_H
#define VIEWER_WATCH_H

#include "scene/scene.h"

/* Returns a number that changes when the scene, a file that it names, or its goldens change. */
uint64_t files_stamp(const char *path, const struct scene *scene);

/*
 * Adds watches so that an inotify fd becomes readable whenever one of a scene's files may have
 * changed. The watches are on directories, because editors save by renaming. Returns false if a
 * directory could not be watched.
 */
bool files_watch(int inotify, const char *path, const struct scene *scene);

/* Fails if a screenshot would overwrite one of the scene's files or goldens, or any other scene. */
bool files_allow_screenshot(const char *path, const struct scene *scene, const char *screenshot,
			    struct error *error);

#endif
