/* Display modes: the standard timings, their names, and arithmetic on drm_mode_modeinfo. */
#ifndef SIM_MODE_H
#define SIM_MODE_H

#include <drm_mode.h>

#include "util/util.h"

enum {
	MODE_NAME_SIZE = 32
};

/* The standards that define mode timings. When several match a request, the earliest here wins. */
enum mode_standard {
	MODE_CTA,
	MODE_DMT,
	MODE_DMT_REDUCED,
};

struct mode_timing {
	enum mode_standard standard;
	uint32_t id; /* The CTA-861 VIC or the VESA DMT number. */
	uint32_t clock_khz;
	/* Horizontal and vertical lengths of the active area, front porch, sync and back porch. */
	uint32_t h[4], v[4];
	uint32_t hsync, vsync; /* Sync polarities, as DRM_MODE_FLAG_* bits. */
};

extern const struct mode_timing mode_table[];
extern const size_t mode_table_size;

struct drm_mode_modeinfo mode_from_timing(const struct mode_timing *timing);
/*
 * Finds the standard timing with this size and a refresh rate within 1.5% of `hz`. A fractional
 * rate such as 59.94 divides the CTA clock by 1.001. Returns false if no standard timing matches.
 */
bool mode_find_standard(uint32_t w, uint32_t h, double hz, struct drm_mode_modeinfo *mode);
/*
 * Builds the mode that the name "WxH@Hz" stands for: the standard timing for seven common modes,
 * and otherwise CVT reduced blanking with the width kept exact. This mapping must never change.
 * Returns 0, -EINVAL or -ENOMEM.
 */
int mode_from_size(uint32_t w, uint32_t h, double hz, struct drm_mode_modeinfo *mode);

/*
 * Parses a mode name: "WxH@Hz" or "WxH"; a standard timing such as "1920x1080p50", "1080p50", "VIC
 * 31" or "DMT 0x51"; or an X11 modeline. Returns 0, -EINVAL, -ENOMEM, or -ENOENT if no standard has
 * the named timing.
 */
int mode_from_name(const char *name, struct drm_mode_modeinfo *mode);
/*
 * Writes a name that mode_from_name() parses back to exactly this mode's timing, preferring a
 * standard timing's name. Returns false if there is no such name.
 */
bool mode_to_name(const struct drm_mode_modeinfo *mode, char name[static MODE_NAME_SIZE]);
/*
 * Returns true if `name` has the form "WxH@Hz" and gives a timing other than the standard one for
 * that size and rate. The name of the standard timing is then written to `standard`.
 */
bool mode_name_misses_standard(const char *name, char standard[static MODE_NAME_SIZE]);

static inline bool mode_same_timing(const struct drm_mode_modeinfo *a,
				    const struct drm_mode_modeinfo *b)
{
	return memcmp(a, b, offsetof(struct drm_mode_modeinfo, vrefresh)) == 0;
}

static inline uint64_t mode_frame_cycles(const struct drm_mode_modeinfo *mode)
{
	return (uint64_t)mode->htotal * mode->vtotal;
}

static inline double mode_refresh_hz(const struct drm_mode_modeinfo *mode)
{
	return 1000.0 * mode->clock / (double)mode_frame_cycles(mode);
}

/* Returns the refresh rate rounded to whole hertz, as the mode's `vrefresh` field holds it. */
static inline uint32_t mode_vrefresh(const struct drm_mode_modeinfo *mode)
{
	return (uint32_t)(mode_refresh_hz(mode) + 0.5);
}

/* Returns the time that `cycles` pixel clocks take, to the nearest nanosecond. */
static inline uint64_t mode_cycles_to_ns(const struct drm_mode_modeinfo *mode, uint64_t cycles)
{
	return cycles / mode->clock * 1000000 +
	       (cycles % mode->clock * 1000000 + mode->clock / 2) / mode->clock;
}

#endif
