/* Cases on the legacy ioctls for planes, page flips, gamma, the cursor, DPMS and properties. */
#include <stdio.h>

#include "tests/conformance/drmdiff/atomic.h"
#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/buffer.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/legacy.h"
#include "tests/conformance/drmdiff/property.h"
#include "tests/conformance/drmdiff/state.h"

static void probe_setplane_ids(const char *label, uint32_t plane_id, uint32_t crtc, uint32_t fb)
{
	struct drm_mode_set_plane set = { .plane_id = plane_id, .crtc_id = crtc, .fb_id = fb };

	PROBE(MODE_SETPLANE, &set, label);
}

/* Returns `geometry` with its source rectangle moved to start at column `src_x`. */
static struct plane_geometry from_column(uint32_t src_x, struct plane_geometry geometry)
{
	geometry.src_x = src_x;
	return geometry;
}

static void case_legacy_plane(void)
{
	const struct plane_geometry whole = unscaled(0, 0, 64, 64), empty = unscaled(0, 0, 0, 0);
	const struct plane_geometry enlarged = {
		.x = 8, .y = 8, .w = 128, .h = 128, .src_x = 2, .src_w = 32, .src_h = 32
	};
	const struct plane_geometry arbitrary = {
		.x = 1, .y = 2, .w = 3, .h = 4, .src_x = 5, .src_w = 6, .src_h = 7
	};
	const uint32_t rgb = create_fb("a", 64, 64, XR24);
	const uint32_t yuv = create_fb("yuv", 64, 64, NV12);

	probe_setplane_ids("unknown plane", BAD_ID, card.crtc, rgb);
	probe_setplane_ids("unknown crtc", card.planes[1], BAD_ID, rgb);
	probe_setplane_ids("no crtc", card.planes[1], 0, rgb);
	probe_setplane_ids("off, unknown crtc", card.planes[1], BAD_ID, 0);

	set_plane(1, BAD_ID, whole);
	set_plane(1, rgb, from_column(1, whole));
	set_plane(1, yuv, from_column(1, whole));
	set_plane(1, rgb, from_column(1, unscaled(INT32_MAX, 0, 64, 64)));
	set_plane(1, rgb, scaled(64, 64, UINT32_MAX, 64));
	set_plane(1, yuv, scaled(64, 64, UINT32_MAX, 64));
	set_plane(1, rgb, empty);
	set_plane(1, rgb, unscaled(0, 0, 1, 1));
	set_plane(3, rgb, scaled(64, 64, 32, 32));

	set_plane(1, rgb, unscaled(-10, 450, 64, 64));
	set_plane(1, rgb, unscaled(700, 0, 64, 64));
	set_plane(2, yuv, enlarged);
	set_plane(2, 0, arbitrary);
	set_plane(0, rgb, from_column(16, unscaled(8, 8, 32, 32)));
	set_plane(0, 0, empty);

	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_OFF);
	set_plane(2, yuv, whole);
	disable_crtc();
	set_plane(3, rgb, whole);
	set_plane(1, 0, empty);
}

static void probe_flip_fields(const char *label, uint32_t crtc, uint32_t fb, uint32_t flags,
			      uint32_t reserved)
{
	struct drm_mode_crtc_page_flip flip = {
		.crtc_id = crtc,
		.fb_id = fb,
		.flags = flags,
		.reserved = reserved,
	};

	PROBE(MODE_PAGE_FLIP, &flip, label);
}

static void case_legacy_flip(void)
{
	const uint32_t a = create_fb("a", 640, 480, XR24);
	const uint32_t small = create_fb("small", 64, 64, XR24);

	page_flip(a);
	page_flip(a);
	page_flip(0);
	page_flip(BAD_ID);
	page_flip(small);
	page_flip(create_fb("big", 800, 600, XR24));
	page_flip(create_fb("alpha", 640, 480, AR24));
	page_flip(create_fb("small-alpha", 64, 64, AR24));

	submit_page_flip(a, DRM_MODE_PAGE_FLIP_ASYNC);
	submit_page_flip(a, DRM_MODE_PAGE_FLIP_TARGET_ABSOLUTE);
	submit_page_flip(a, DRM_MODE_PAGE_FLIP_TARGET_RELATIVE);
	submit_page_flip(a, DRM_MODE_PAGE_FLIP_TARGET);
	submit_page_flip(a, 0x10);
	probe_flip_fields("reserved", card.crtc, a, 0, 1);
	probe_flip_fields("unknown crtc", BAD_ID, a, 0, 0);
	probe_flip_fields("unknown crtc, async", BAD_ID, a, DRM_MODE_PAGE_FLIP_ASYNC, 0);

	/* A blocking commit follows a page flip that has no event, and must wait for that flip. */
	submit_page_flip(card.screen_fb, 0);
	commit_property(0, card.crtc, "ACTIVE", 1);

	enable_crtc(create_fb("linear", 640, 480, AB24), &vga_mode);
	page_flip(create_fb_with_modifier("afbc", 640, 480, AB24, AFBC_RGB));
	set_plane(0, a, unscaled(0, 0, 64, 64));
	page_flip(small);

	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_OFF);
	page_flip(a);
	submit_page_flip(a, 0);
	disable_crtc();
	page_flip(a);
	page_flip(BAD_ID);
}

static void case_legacy_flip_inactive(void)
{
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_OFF);
	page_flip(create_fb("small", 64, 64, XR24));
}

static void probe_getgamma(uint32_t crtc, uint32_t size)
{
	uint16_t red[LUT_SIZE] = { 0 }, green[LUT_SIZE] = { 0 }, blue[LUT_SIZE] = { 0 };
	struct drm_mode_crtc_lut lut = {
		.crtc_id = crtc,
		.gamma_size = size,
		.red = user_ptr(red),
		.green = user_ptr(green),
		.blue = user_ptr(blue),
	};

	if (PROBE(MODE_GETGAMMA, &lut, format_text("%s %u", object_name(crtc), size)) == 0)
		printf("  %u %u %u %u\n", red[1], green[255], green[256], blue[LUT_SIZE - 1]);
}

static void case_legacy_gamma(void)
{
	struct drm_mode_crtc_lut null_tables = { .crtc_id = card.crtc, .gamma_size = LUT_SIZE };
	struct drm_mode_crtc_lut unknown_crtc = { .crtc_id = BAD_ID, .gamma_size = LUT_SIZE };

	commit_property(0, card.crtc, "CTM", create_ctm_blob(CTM_HALF));
	set_gamma(256, 1, 0);
	set_gamma(LUT_SIZE, 16, 0);
	probe_getgamma(card.crtc, LUT_SIZE);
	probe_getgamma(card.crtc, 256);
	probe_getgamma(BAD_ID, LUT_SIZE);

	commit_property(MODESET, card.crtc, "GAMMA_LUT", create_lut_blob(LUT_SIZE, 3, 0));
	probe_getgamma(card.crtc, LUT_SIZE);
	set_gamma(LUT_SIZE, 8, 1);
	probe_getgamma(card.crtc, LUT_SIZE);

	disable_crtc();
	set_gamma(LUT_SIZE, 4, 0);
	probe_getgamma(card.crtc, LUT_SIZE);
	PROBE(MODE_SETGAMMA, &null_tables, "NULL");
	PROBE(MODE_SETGAMMA, &unknown_crtc, "unknown");
}

static void probe_cursor(uint32_t crtc, uint32_t flags, uint32_t handle)
{
	/* struct drm_mode_cursor2 starts with the fields of struct drm_mode_cursor. */
	struct drm_mode_cursor2 cursor = {
		.flags = flags,
		.crtc_id = crtc,
		.x = 1,
		.y = 1,
		.width = 64,
		.height = 64,
		.handle = handle,
	};

	PROBE(MODE_CURSOR, &cursor,
	      format_text("%s flags=%u handle=%u", object_name(crtc), flags, handle));
	PROBE(MODE_CURSOR2, &cursor, "");
}

static void case_cursor(void)
{
	const uint32_t crtcs[] = { card.crtc, BAD_ID };
	const uint32_t handle = create_dumb(16384);

	for (size_t i = 0; i < ARRAY_SIZE(crtcs); i++) {
		for (uint32_t flags = 0; flags <= DRM_MODE_CURSOR_FLAGS + 1; flags++) {
			probe_cursor(crtcs[i], flags, 0);
			probe_cursor(crtcs[i], flags, handle);
		}
	}
}

static void case_dpms(void)
{
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_ON);
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_STANDBY);
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_SUSPEND);
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_ON);
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_OFF);
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_OFF + 1);

	enable_crtc(card.screen_fb, &vga_mode);
	commit_property(MODESET, card.hdmi, "DPMS", DRM_MODE_DPMS_OFF);
	commit_property(MODESET, card.crtc, "ACTIVE", 0);
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_ON);

	disable_crtc();
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_OFF);
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_ON);
	enable_crtc(card.screen_fb, &vga_mode);
}

static void case_dpms_writeback(void)
{
	set_property(card.writeback, "DPMS", DRM_MODE_DPMS_ON);
	set_property(card.writeback, "DPMS", DRM_MODE_DPMS_OFF);
	commit_property(MODESET, card.writeback, "CRTC_ID", card.crtc);
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_OFF);
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_ON);
	set_property(card.hdmi, "DPMS", DRM_MODE_DPMS_OFF);
	set_property(card.writeback, "DPMS", DRM_MODE_DPMS_OFF);
	set_property(card.writeback, "DPMS", DRM_MODE_DPMS_ON);
}

static void case_legacy_properties(void)
{
	struct drm_mode_obj_set_property set_active = {
		.value = 1,
		.prop_id = property_id(card.crtc, "ACTIVE"),
		.obj_id = card.crtc,
	};

	set_property(card.planes[0], "alpha", 9);
	set_property(card.planes[0], "alpha", 65536);
	set_property(card.planes[1], "rotation", DRM_MODE_ROTATE_180);
	set_property(card.planes[1], "rotation", DRM_MODE_ROTATE_0 | DRM_MODE_ROTATE_90);
	set_property(card.planes[3], "rotation", DRM_MODE_ROTATE_0);
	set_property(card.planes[0], "type", 1);
	set_property(card.planes[0], "none", 1);
	set_property(card.planes[0], "CRTC_X", -5);
	set_property(card.planes[0], "FB_ID", 0);
	set_property(card.planes[0], "FB_ID", BAD_ID);

	set_property(card.hdmi, "link-status", DRM_MODE_LINK_STATUS_BAD);
	set_property(card.hdmi, "non-desktop", 0);
	set_property(card.hdmi, "CRTC_ID", 0);

	set_property(card.crtc, "CTM", create_ctm_blob(CTM_HALF));
	set_property(card.crtc, "GAMMA_LUT", create_lut_blob(LUT_SIZE, 3, 0));
	set_property(card.crtc, "GAMMA_LUT", 0);
	set_property(card.crtc, "VRR_ENABLED", 1);
	set_property(card.crtc, "MODE_ID", create_mode_blob(&svga_mode));
	set_property(card.crtc, "ACTIVE", 0);

	set_client_cap(DRM_CLIENT_CAP_ATOMIC, 0);
	puts("without the atomic capability");
	PROBE(MODE_OBJ_SETPROPERTY, &set_active, "ACTIVE");
	set_client_cap(DRM_CLIENT_CAP_ATOMIC, 1);
	print_state_changes();
}

const struct transcript_case legacy_cases[] = {
	CASE(legacy_plane),
	CASE(legacy_flip),
	CASE(legacy_flip_inactive),
	CASE(legacy_gamma),
	CASE(cursor),
	CASE(dpms),
	CASE(dpms_writeback),
	CASE(legacy_properties),
	{ 0 },
};
