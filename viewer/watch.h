/* Noticing that a scene, a file that it names, or its goldens have changed. */
#ifndef VIEWER_WATCH_H
#define VIEWER_WATCH_H

#include "scene/scene.h"

/* A number that changes when any of those files does. */
uint64_t files_stamp(const char *path, const struct scene *scene);

/*
 * Makes an inotify descriptor readable whenever one of those files may have changed. It watches
 * their folders, since editors save by renaming. Returns false if one could not be watched.
 */
bool files_watch(int inotify, const char *path, const struct scene *scene);

/* Fails if the screenshot would overwrite one of them, or any scene. */
bool files_allow_screenshot(const char *path, const struct scene *scene, const char *screenshot,
			    struct error *error);

#endif
