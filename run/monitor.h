/* The monitor on the simulated display connector. screen_set_monitor() replaces or unplugs it. */
#ifndef RUN_MONITOR_H
#define RUN_MONITOR_H

#include <malidp-sim/device.h>

#include "io/error.h"
#include "run/edid.h"

enum {
	MONITOR_MAX_MODES = 60
};

/* A monitor whose fields are all zero stands for a connector with nothing plugged in. */
struct monitor {
	bool connected;
	/* The modes that the connector lists, with the preferred mode first. */
	struct drm_mode_modeinfo modes[MONITOR_MAX_MODES];
	uint32_t n_modes;
	uint32_t width_mm, height_mm;
	uint8_t edid[EDID_BYTES];
};

/*
 * Describes a connected monitor with the given modes, and fails if `device` cannot show one of
 * them. If `n_modes` is 0, the monitor gets the common modes up to 1080p that the device can show.
 * The device keeps its current mode.
 */
bool monitor_init(struct monitor *monitor, struct malidp_device *device,
		  const struct drm_mode_modeinfo *modes, uint32_t n_modes, struct error *error);

#endif
