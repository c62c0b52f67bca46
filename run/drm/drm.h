/*
 * The DRM/KMS backend, which serves /dev/dri/card0 and its debugfs files. See card.h for an
 * overview.
 */
#ifndef RUN_DRM_DRM_H
#define RUN_DRM_DRM_H

#include "run/screen.h"

/*
 * Makes a DRM/KMS device the screen's backend. The CRTC starts active, with a black console on
 * plane 0. The screen owns the backend, even if this function fails. Returns false if memory runs
 * out.
 */
bool drm_backend_create(struct screen *screen);

#endif
