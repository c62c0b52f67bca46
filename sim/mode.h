/* Display modes. */
#ifndef SIM_MODE_H
#define SIM_MODE_H

#include <drm_mode.h>

#include "util/util.h"

/*
 * The standard timing for a size and rate if we know one, else CVT reduced blanking with the
 * width kept exact. Returns 0, -EINVAL or -ENOMEM.
 */
int mode_from_size(uint32_t w, uint32_t h, double hz, struct drm_mode_modeinfo *mode);
/* The same from "WxH@Hz", or from "WxH" at 60 Hz. */
int mode_from_name(const char *name, struct drm_mode_modeinfo *mode);

static inline uint64_t mode_frame_cycles(const struct drm_mode_modeinfo *mode)
{
	return (uint64_t)mode->htotal * mode->vtotal;
}

static inline double mode_refresh_hz(const struct drm_mode_modeinfo *mode)
{
	return 1000.0 * mode->clock / (double)mode_frame_cycles(mode);
}

/* The time that `cycles` pixel clocks take, to the nearest nanosecond. */
static inline uint64_t mode_cycles_to_ns(const struct drm_mode_modeinfo *mode, uint64_t cycles)
{
	return cycles / mode->clock * 1000000 +
	       (cycles % mode->clock * 1000000 + mode->clock / 2) / mode->clock;
}

#endif
