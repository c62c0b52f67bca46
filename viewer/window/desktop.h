/* Whether there is a desktop to open a window on, and how large things are on it. */
#ifndef VIEWER_WINDOW_DESKTOP_H
#define VIEWER_WINDOW_DESKTOP_H

#include "util/util.h"

/* Starts SDL's video, which SDL_Quit() stops. It may be called again. */
bool desktop_start(void);
/* Pixels to a point, where the desktop leaves scaling to each program; otherwise 1. */
double desktop_scale(void);

#endif
