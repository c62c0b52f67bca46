/* Builds the EDID of the simulated monitor. */
#ifndef RUN_EDID_H
#define RUN_EDID_H

#include "sim/mode.h"

enum {
	EDID_BYTES = 128
};

/* Returns the length in cm of a side of the monitor, which has about 96 pixels to the inch. */
static inline uint32_t edid_side_cm(uint32_t pixels)
{
	return (uint32_t)clamp((pixels * 254 + 4800) / 9600, 1, UINT8_MAX);
}

/*
 * Builds an EDID 1.4 block that lists the first three modes that fit in a detailed timing
 * descriptor.
 */
void edid_build(const struct drm_mode_modeinfo *modes, uint32_t n_modes,
		uint8_t edid[static EDID_BYTES]);

#endif
