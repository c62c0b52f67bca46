#include "sim/mode.h"

#include <errno.h>
#include <libxcvt/libxcvt.h>
#include <stdio.h>
#include <stdlib.h>

enum {
	NN = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC,
	PP = DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_PVSYNC,
	PN = DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_NVSYNC,
	MAX_SIDE = 16384,
	MAX_HZ = 1000,
};

struct mode_timing {
	uint32_t hz, clock_khz;
	uint32_t h[4], v[4]; /* active, front porch, sync, back porch */
	uint32_t flags;
};

/* From CTA-861 and VESA DMT; 2560x1440 is CVT reduced blanking. */
static const struct mode_timing standard_modes[] = {
	{ 60, 25175, { 640, 16, 96, 48 }, { 480, 10, 2, 33 }, NN },
	{ 60, 40000, { 800, 40, 128, 88 }, { 600, 1, 4, 23 }, PP },
	{ 60, 65000, { 1024, 24, 136, 160 }, { 768, 3, 6, 29 }, NN },
	{ 60, 74250, { 1280, 110, 40, 220 }, { 720, 5, 5, 20 }, PP },
	{ 60, 148500, { 1920, 88, 44, 148 }, { 1080, 4, 5, 36 }, PP },
	{ 60, 241500, { 2560, 48, 32, 80 }, { 1440, 3, 5, 33 }, PN },
	{ 30, 297000, { 3840, 176, 88, 296 }, { 2160, 8, 10, 72 }, PP },
	{ 60, 594000, { 3840, 176, 88, 296 }, { 2160, 8, 10, 72 }, PP },
};

static void fill_mode(const struct mode_timing *t, struct drm_mode_modeinfo *mode)
{
	*mode = (struct drm_mode_modeinfo){
		.clock = t->clock_khz,
		.hdisplay = (uint16_t)t->h[0],
		.hsync_start = (uint16_t)(t->h[0] + t->h[1]),
		.hsync_end = (uint16_t)(t->h[0] + t->h[1] + t->h[2]),
		.htotal = (uint16_t)(t->h[0] + t->h[1] + t->h[2] + t->h[3]),
		.vdisplay = (uint16_t)t->v[0],
		.vsync_start = (uint16_t)(t->v[0] + t->v[1]),
		.vsync_end = (uint16_t)(t->v[0] + t->v[1] + t->v[2]),
		.vtotal = (uint16_t)(t->v[0] + t->v[1] + t->v[2] + t->v[3]),
		.vrefresh = t->hz,
		.flags = t->flags,
	};
	snprintf(mode->name, sizeof(mode->name), "%ux%u", t->h[0], t->v[0]);
}

int mode_from_size(uint32_t w, uint32_t h, double hz, struct drm_mode_modeinfo *mode)
{
	if (w == 0 || h == 0 || w > MAX_SIDE || h > MAX_SIDE || !(hz >= 1 && hz <= MAX_HZ))
		return -EINVAL;

	for (size_t i = 0; i < ARRAY_SIZE(standard_modes); i++) {
		const struct mode_timing *t = &standard_modes[i];

		if (t->h[0] == w && t->v[0] == h && t->hz == hz) {
			fill_mode(t, mode);
			return 0;
		}
	}

	/* CVT counts in cells of 8 pixels; the front porch takes up the difference. */
	const uint32_t cells = (uint32_t)align_up(w, 8);
	struct libxcvt_mode_info *cvt =
		libxcvt_gen_mode_info((int)cells, (int)h, (float)hz, true, false);

	if (!cvt)
		return -ENOMEM;

	struct mode_timing t = {
		.hz = (uint32_t)(hz + 0.5),
		.clock_khz = (uint32_t)cvt->dot_clock,
		.h = { w, cells - w + 48, 32, 80 },
		.v = { h, cvt->vsync_start - h, cvt->vsync_end - cvt->vsync_start,
		       cvt->vtotal - cvt->vsync_end },
		.flags = PN,
	};

	/* CVT rounds the clock down to 250 kHz, which leaves nothing of a tiny mode's. */
	if (t.clock_khz == 0)
		t.clock_khz = (uint32_t)(hz * (cells + 160) * cvt->vtotal / 1000) + 1;
	free(cvt);
	fill_mode(&t, mode);
	return 0;
}

/* Reads digits after any spaces, in any locale. `scale` gets 10 to the power of their count. */
static bool read_digits(const char **text, uint32_t *value, double *scale)
{
	const char *start = *text + strspn(*text, " ");

	*value = 0;
	*scale = 1;
	for (*text = start; **text >= '0' && **text <= '9' && *text - start < 9; (*text)++) {
		*value = *value * 10 + (uint32_t)(**text - '0');
		*scale *= 10;
	}

	const bool found = *text != start;

	*text += strspn(*text, " ");
	return found;
}

static bool skip(const char **text, const char *either)
{
	if (**text == '\0' || !strchr(either, **text))
		return false;
	(*text)++;
	return true;
}

int mode_from_name(const char *name, struct drm_mode_modeinfo *mode)
{
	uint32_t w, h, hz = 60, fraction = 0;
	double unused, scale = 1;

	if (!read_digits(&name, &w, &unused) || !skip(&name, "xX") ||
	    !read_digits(&name, &h, &unused))
		return -EINVAL;
	if (skip(&name, "@")) {
		if (!read_digits(&name, &hz, &unused) ||
		    (skip(&name, ".") && !read_digits(&name, &fraction, &scale)) ||
		    (skip(&name, "hH") && !skip(&name, "zZ")))
			return -EINVAL;
	}
	return *name ? -EINVAL : mode_from_size(w, h, hz + fraction / scale, mode);
}
