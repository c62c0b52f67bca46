/* The modes of the simulated monitor. */
#ifndef RUN_MONITOR_H
#define RUN_MONITOR_H

#include "io/error.h"
#include "run/screen.h"

/*
 * Gives the screen these modes or, with none, the common ones up to 1080p that its device takes.
 * Fails if the device cannot show one that is given.
 */
bool monitor_list_modes(struct screen *screen, const struct drm_mode_modeinfo *modes,
			uint32_t n_modes, struct error *error);

#endif
