#include "run/edid.h"

enum {
	FIRST_DESCRIPTOR = 54,
	DESCRIPTOR_BYTES = 18,
	MAX_TIMINGS = 3,
	TAG_NAME = 0xfc,
	TAG_DUMMY = 0x10,
};

/* Stores two 12-bit numbers as EDID does: both low bytes, then a byte with both high nibbles. */
static void put_pair(uint8_t *to, uint32_t first, uint32_t second)
{
	to[0] = (uint8_t)first;
	to[1] = (uint8_t)second;
	to[2] = (uint8_t)(first >> 8 << 4 | second >> 8);
}

static bool put_timing(uint8_t *to, const struct drm_mode_modeinfo *mode, const uint8_t size_cm[2])
{
	const uint32_t clock = (mode->clock + 5) / 10;
	const uint32_t h_blank = mode->htotal - mode->hdisplay,
		       v_blank = mode->vtotal - mode->vdisplay;
	const uint32_t h_front = mode->hsync_start - mode->hdisplay,
		       h_sync = mode->hsync_end - mode->hsync_start;
	const uint32_t v_front = mode->vsync_start - mode->vdisplay,
		       v_sync = mode->vsync_end - mode->vsync_start;

	/* EDID parsers treat a pixel clock below 10 MHz as a sign of a corrupt block. */
	if (clock < 1000 || clock > UINT16_MAX ||
	    (mode->hdisplay | mode->vdisplay | h_blank | v_blank) > 0xfff ||
	    (h_front | h_sync) > 0x3ff || (v_front | v_sync) > 0x3f)
		return false;
	to[0] = (uint8_t)clock;
	to[1] = (uint8_t)(clock >> 8);
	put_pair(to + 2, mode->hdisplay, h_blank);
	put_pair(to + 5, mode->vdisplay, v_blank);
	to[8] = (uint8_t)h_front;
	to[9] = (uint8_t)h_sync;
	to[10] = (uint8_t)((v_front & 15) << 4 | (v_sync & 15));
	to[11] = (uint8_t)(h_front >> 8 << 6 | h_sync >> 8 << 4 | v_front >> 4 << 2 | v_sync >> 4);
	put_pair(to + 12, 10U * size_cm[0], 10U * size_cm[1]);
	to[17] = 0x18 | (mode->flags & DRM_MODE_FLAG_PVSYNC ? 4 : 0) |
		 (mode->flags & DRM_MODE_FLAG_PHSYNC ? 2 : 0);
	return true;
}

void edid_build(const struct drm_mode_modeinfo *modes, uint32_t n_modes,
		uint8_t edid[static EDID_BYTES])
{
	// clang-format off
	static const uint8_t head[FIRST_DESCRIPTOR] = {
		0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00,
		/* Vendor LNX, as in Linux's EDIDs, and product 1. */
		0x31, 0xd8, 0x01, 0x00, 0, 0, 0, 0,
		0xff, 30, 1, 4,				/* Model year 2020, and EDID version 1.4. */
		/* An 8-bit HDMI input, the screen size in cm (set below), and gamma 2.2. */
		0xa2, 0, 0, 120,
		/*
		 * EDID features: the colour space is sRGB, and the first detailed timing is native.
		 */
		0x06,
		0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54,
		0, 0, 0,				/* No EDID established timings. */
		/* No EDID standard timings. */
		1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
	};
	// clang-format on
	static const char name[13] = { 'm', 'a', 'l', 'i',  'd', 'p', '-',
				       's', 'i', 'm', '\n', ' ', ' ' };
	uint8_t *const size_cm = edid + 21, *const first = edid + FIRST_DESCRIPTOR, *next = first;
	const struct drm_mode_modeinfo vga = mode_from_timing(mode_table);
	uint8_t sum = 0;

	memset(edid, 0, EDID_BYTES);
	memcpy(edid, head, sizeof(head));
	size_cm[0] = (uint8_t)edid_side_cm(modes->hdisplay);
	size_cm[1] = (uint8_t)edid_side_cm(modes->vdisplay);
	for (uint32_t i = 0; i < n_modes && next < first + MAX_TIMINGS * DESCRIPTOR_BYTES; i++) {
		if (put_timing(next, &modes[i], size_cm))
			next += DESCRIPTOR_BYTES;
	}
	/* An EDID must have a preferred timing, so 640x480 stands in if no mode fits. */
	if (next == first && put_timing(next, &vga, size_cm))
		next += DESCRIPTOR_BYTES;
	next[3] = TAG_NAME;
	memcpy(next + 5, name, sizeof(name));
	while ((next += DESCRIPTOR_BYTES) < edid + EDID_BYTES - 2)
		next[3] = TAG_DUMMY;
	for (size_t i = 0; i < EDID_BYTES - 1; i++)
		sum += edid[i];
	edid[EDID_BYTES - 1] = (uint8_t)-sum;
}
