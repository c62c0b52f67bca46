#include "sim/mode.h"

#include <errno.h>
#include <libxcvt/libxcvt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
	MAX_SIDE = 16384,
	MAX_HZ = 1000,
};

struct drm_mode_modeinfo mode_from_timing(const struct mode_timing *timing)
{
	const uint32_t *h = timing->h, *v = timing->v;
	struct drm_mode_modeinfo mode = {
		.clock = timing->clock_khz,
		.hdisplay = (uint16_t)h[0],
		.hsync_start = (uint16_t)(h[0] + h[1]),
		.hsync_end = (uint16_t)(h[0] + h[1] + h[2]),
		.htotal = (uint16_t)(h[0] + h[1] + h[2] + h[3]),
		.vdisplay = (uint16_t)v[0],
		.vsync_start = (uint16_t)(v[0] + v[1]),
		.vsync_end = (uint16_t)(v[0] + v[1] + v[2]),
		.vtotal = (uint16_t)(v[0] + v[1] + v[2] + v[3]),
		.flags = timing->hsync | timing->vsync,
	};

	mode.vrefresh = mode_vrefresh(&mode);
	snprintf(mode.name, sizeof(mode.name), "%ux%u", h[0], v[0]);
	return mode;
}

bool mode_find_standard(uint32_t w, uint32_t h, double hz, struct drm_mode_modeinfo *mode)
{
	const struct mode_timing *best = NULL;

	for (const struct mode_timing *row = mode_table; row < mode_table + mode_table_size;
	     row++) {
		if (row->h[0] != w || row->v[0] != h || (best && best->standard <= row->standard))
			continue;

		const struct drm_mode_modeinfo candidate = mode_from_timing(row);

		if (fabs(mode_refresh_hz(&candidate) - hz) <= 0.015 * hz) {
			best = row;
			*mode = candidate;
		}
	}

	/*
	 * Only CTA rates that are multiples of 6 Hz have a variant that is slower by 1.001. CTA
	 * already lists the 480-line modes at the slower rate, so their clocks stay as listed.
	 */
	if (best && best->standard == MODE_CTA && mode->vrefresh % 6 == 0 &&
	    fabs(mode_refresh_hz(mode) - mode->vrefresh) < 0.005 &&
	    fabs(hz - mode->vrefresh / 1.001) < 0.01)
		mode->clock = (uint32_t)lround(mode->clock / 1.001);
	return best != NULL;
}

int mode_from_size(uint32_t w, uint32_t h, double hz, struct drm_mode_modeinfo *mode)
{
	static const uint32_t common[][3] = {
		{ 640, 480, 60 },   { 800, 600, 60 },	{ 1024, 768, 60 },  { 1280, 720, 60 },
		{ 1920, 1080, 60 }, { 3840, 2160, 30 }, { 3840, 2160, 60 },
	};

	if (w == 0 || h == 0 || w > MAX_SIDE || h > MAX_SIDE || !(hz >= 1 && hz <= (double)MAX_HZ))
		return -EINVAL;
	for (size_t i = 0; i < ARRAY_SIZE(common); i++) {
		if (common[i][0] == w && common[i][1] == h && common[i][2] == hz &&
		    mode_find_standard(w, h, hz, mode))
			return 0;
	}

	/*
	 * CVT rounds the width up to cells of 8 pixels. The front porch absorbs the extra pixels.
	 */
	const uint32_t cells = (uint32_t)align_up(w, 8);
	struct libxcvt_mode_info *cvt =
		libxcvt_gen_mode_info((int)cells, (int)h, (float)hz, true, false);

	if (!cvt)
		return -ENOMEM;

	struct mode_timing timing = {
		.clock_khz = (uint32_t)cvt->dot_clock,
		.h = { w, cells - w + 48, 32, 80 },
		.v = { h, cvt->vsync_start - h, cvt->vsync_end - cvt->vsync_start,
		       cvt->vtotal - cvt->vsync_end },
		.hsync = DRM_MODE_FLAG_PHSYNC,
		.vsync = DRM_MODE_FLAG_NVSYNC,
	};

	/* CVT rounds the clock down to a multiple of 250 kHz, which gives 0 for a tiny mode. */
	if (timing.clock_khz == 0)
		timing.clock_khz = (uint32_t)(hz * (cells + 160) * cvt->vtotal / 1000) + 1;
	free(cvt);
	*mode = mode_from_timing(&timing);
	/*
	 * `vrefresh` reports the requested rate, which CVT's rounded clock may not reach exactly.
	 */
	mode->vrefresh = (uint32_t)(hz + 0.5);
	return 0;
}
