/* Cases on the legacy SETCRTC ioctl, and on which display modes the kernel accepts. */
#include <stdio.h>
#include <string.h>

#include "tests/conformance/drmdiff/atomic.h"
#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/buffer.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/legacy.h"
#include "tests/conformance/drmdiff/property.h"
#include "tests/conformance/drmdiff/state.h"

static void probe_connector_list(const char *label, uint32_t fb, const uint32_t *connectors,
				 uint32_t count)
{
	struct drm_mode_crtc crtc = {
		.set_connectors_ptr = user_ptr(connectors),
		.count_connectors = count,
		.crtc_id = card.crtc,
		.fb_id = fb,
		.mode_valid = 1,
		.mode = vga_mode,
	};

	PROBE(MODE_SETCRTC, &crtc, label);
}

static void case_legacy_crtc(void)
{
	const uint32_t big = create_fb("big", 800, 600, XR24);
	const uint32_t small = create_fb("small", 64, 64, XR24);
	const uint32_t three_connectors[] = { card.hdmi, card.hdmi, card.hdmi };

	/* SETCRTC calls with two faults show which fault the kernel checks for first. */
	enable_crtc(SAME_FB, &vga_mode);
	enable_crtc(0, &vga_mode);
	enable_crtc(BAD_ID, &vga_mode);
	set_crtc(big, 0, 0, &vga_mode, 0, 0);
	set_crtc(big, 0, 0, NULL, card.hdmi, 0);
	set_crtc(big, 0, 0, &vga_mode, BAD_ID, 0);
	enable_crtc(small, &vga_mode);
	set_crtc(big, 161, 0, &vga_mode, card.hdmi, 0);
	set_crtc(big, 65536, 0, &vga_mode, card.hdmi, 0);
	set_crtc(small, 0, 0, &vga_mode, BAD_ID, 0);
	set_crtc(small, 0, 0, &vga_mode, 0, 0);
	set_crtc(create_fb("r8", 640, 480, DRM_FORMAT_R8), 1, 0, &vga_mode, card.hdmi, 0);
	probe_connector_list("three", big, three_connectors, 3);
	probe_connector_list("NULL list", big, NULL, 1);
	PROBE(MODE_SETCRTC, &(struct drm_mode_crtc){ .crtc_id = BAD_ID }, "unknown");

	set_crtc(big, 160, 120, &vga_mode, card.hdmi, 0);
	set_crtc(SAME_FB, 0, 0, &svga_mode, card.hdmi, card.hdmi);
	set_plane(1, small, unscaled(0, 0, 64, 64));
	enable_crtc(big, &vga_mode);
	set_crtc(BAD_ID, 0, 0, NULL, 0, 0);
	disable_crtc();

	set_property(card.planes[0], "rotation", DRM_MODE_ROTATE_90);
	enable_crtc(big, &vga_mode);
	enable_crtc(create_fb("tall", 480, 640, XR24), &vga_mode);
}

/* Shows whether a SETCRTC that does not change the mode replaces the CRTC's MODE_ID blob. */
static void case_legacy_mode_blob(void)
{
	enable_crtc(card.screen_fb, &vga_mode);

	const uint64_t first_blob = get_property(card.crtc, "MODE_ID");

	printf("  the program's blob=%d\n", first_blob == card.vga_blob);
	enable_crtc(card.screen_fb, &vga_mode);
	printf("  same blob=%d\n", get_property(card.crtc, "MODE_ID") == first_blob);
}

/* Tries to go from 640x480 to `mode`: by MODE_ID without and with ALLOW_MODESET, and by SETCRTC. */
static void probe_mode(const char *label, const struct drm_mode_modeinfo *mode)
{
	const uint32_t blob = create_mode_blob(mode);

	puts(label);
	commit_property(TEST_ONLY, card.crtc, "MODE_ID", blob);
	commit_property(MODESET, card.crtc, "MODE_ID", blob);
	set_quiet(true);
	commit_property(MODESET, card.crtc, "MODE_ID", card.vga_blob);
	set_quiet(false);

	enable_crtc(card.screen_fb, mode);
	set_quiet(true);
	enable_crtc(card.screen_fb, &vga_mode);
	set_quiet(false);
}

/*
 * PROBE_MODE() sets the caller's variable `m` to the 640x480 mode, evaluates `change`, and calls
 * probe_mode(). The transcript quotes `change` as it is spelled.
 */
#define PROBE_MODE(change) (m = vga_mode, (change), probe_mode(#change, &m))

static void case_modes_bad(void)
{
	struct drm_mode_modeinfo m;

	PROBE_MODE(m.clock = 0);
	PROBE_MODE(m.clock = 1U << 31);
	PROBE_MODE(m.hdisplay = 0);
	PROBE_MODE(m.hsync_start = 600);
	PROBE_MODE(m.htotal = 700);
	PROBE_MODE(m.vdisplay = 0);
	PROBE_MODE(m.vsync_end = 480);
	PROBE_MODE(m.flags |= 1 << 30);
	PROBE_MODE(m.flags |= 9 << 14);
	PROBE_MODE(m.flags |= 9 << 19);
}

/* Changes the fields of a mode that describe the mode without affecting its timing. */
static void case_modes_labels(void)
{
	struct drm_mode_modeinfo m;

	PROBE_MODE(m.vrefresh = 0);
	PROBE_MODE(m.vrefresh = 75);
	PROBE_MODE(m.vrefresh = 1U << 31);
	PROBE_MODE(m.type = 0);
	PROBE_MODE(m.type = 0xffff);
	PROBE_MODE(*m.name = 0);
	PROBE_MODE(memset(m.name, 'x', 32));
}

static void case_modes_timing(void)
{
	struct drm_mode_modeinfo m;

	PROBE_MODE(m.clock++);
	PROBE_MODE(m.htotal++);
	PROBE_MODE(m.hskew = 1);
	PROBE_MODE(m.vscan = 1);
	PROBE_MODE(m.vscan = 2);
	PROBE_MODE(m.flags = 5);
	PROBE_MODE(m.flags = 0);
	PROBE_MODE(m.flags = 15);
	PROBE_MODE(m.hsync_start = m.hsync_end = m.htotal = 640);
	PROBE_MODE(m.clock = 600001);
}

static void case_modes_aspect(void)
{
	struct drm_mode_modeinfo m;

	PROBE_MODE(m.flags |= DRM_MODE_FLAG_PIC_AR_4_3);
	commit_property(MODESET, card.crtc, "MODE_ID", create_mode_blob(&m));
	print_result(set_client_cap(DRM_CLIENT_CAP_ASPECT_RATIO, 0),
		     "without the aspect ratio capability");
	print_state_changes();
	enable_crtc(card.screen_fb, &m);
}

const struct transcript_case modeset_cases[] = {
	{ .name = "legacy_crtc", .run = case_legacy_crtc, .starts_off = true },
	CASE(legacy_mode_blob),
	CASE(modes_bad),
	CASE(modes_labels),
	CASE(modes_timing),
	CASE(modes_aspect),
	{ 0 },
};
