/* Display modes. */
#ifndef SIM_MODE_H
#define SIM_MODE_H

#include <drm_mode.h>

#include "util/util.h"

enum {
	MODE_NAME_SIZE = 32
};

/* In order of preference. */
enum mode_standard {
	MODE_CTA,
	MODE_DMT,
	MODE_DMT_REDUCED,
};

struct mode_timing {
	enum mode_standard standard;
	uint32_t id; /* its VIC or DMT number */
	uint32_t clock_khz;
	uint32_t h[4], v[4];   /* active, front porch, sync, back porch */
	uint32_t hsync, vsync; /* polarities, as DRM_MODE_FLAG_* */
};

extern const struct mode_timing mode_table[];
extern const size_t mode_table_size;

struct drm_mode_modeinfo mode_from_timing(const struct mode_timing *timing);
/*
 * The standard timing of a size, within 1.5% of a rate. A rate such as 59.94 slows CTA's clock by
 * 1.001. False if there is none.
 */
bool mode_find_standard(uint32_t w, uint32_t h, double hz, struct drm_mode_modeinfo *mode);
/*
 * What "WxH@Hz" means, which can never change: the standard timing for seven common modes, else
 * CVT reduced blanking with the width kept exact. Returns 0, -EINVAL or -ENOMEM.
 */
int mode_from_size(uint32_t w, uint32_t h, double hz, struct drm_mode_modeinfo *mode);

/*
 * Reads "WxH@Hz" or "WxH"; a standard timing as "1920x1080p50", "1080p50", "VIC 31" or "DMT 0x51";
 * or an X11 modeline. Returns 0, -EINVAL, -ENOMEM, or -ENOENT if no standard has that timing.
 */
int mode_from_name(const char *name, struct drm_mode_modeinfo *mode);
/* A name that gives just this timing, as a standard one if it is. False if it has none. */
bool mode_to_name(const struct drm_mode_modeinfo *mode, char name[static MODE_NAME_SIZE]);
/* If `name` is a "WxH@Hz" that does not give the standard timing, writes the name that does. */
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

/* The refresh rate rounded to whole hertz, as the mode's `vrefresh` field holds it. */
static inline uint32_t mode_vrefresh(const struct drm_mode_modeinfo *mode)
{
	return (uint32_t)(mode_refresh_hz(mode) + 0.5);
}

/* The time that `cycles` pixel clocks take, to the nearest nanosecond. */
static inline uint64_t mode_cycles_to_ns(const struct drm_mode_modeinfo *mode, uint64_t cycles)
{
	return cycles / mode->clock * 1000000 +
	       (cycles % mode->clock * 1000000 + mode->clock / 2) / mode->clock;
}

#endif
