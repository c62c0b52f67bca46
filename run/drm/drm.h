/* /dev/dri/card0 and its debugfs files. */
#ifndef RUN_DRM_DRM_H
#define RUN_DRM_DRM_H

#include "run/screen.h"

/* It starts lit, with a black console on plane 0. NULL if out of memory. */
struct backend *drm_backend_create(struct screen *screen);

#endif
