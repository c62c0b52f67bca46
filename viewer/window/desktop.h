/* Finds out whether there is a desktop to open a window on, and what its scale factor is. */
#ifndef VIEWER_WINDOW_DESKTOP_H
#define VIEWER_WINDOW_DESKTOP_H

#include "util/util.h"

/*
 * Starts SDL's video, which SDL_Quit() stops, and returns whether there is a display. Calling the
 * function more than once is safe.
 */
bool desktop_start(void);
/*
 * Returns the HiDPI scale factor on X11, which leaves scaling to each program, and 1 on any other
 * desktop.
 */
double desktop_scale(void);

#endif
