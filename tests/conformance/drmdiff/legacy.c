#include "tests/conformance/drmdiff/legacy.h"

#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/property.h"
#include "tests/conformance/drmdiff/state.h"

enum {
	/* The user_data of every PAGE_FLIP, which identifies its event in the transcript. */
	FLIP_USER_DATA = 8,
};

static void print_effects(void)
{
	print_events(0);
	print_state_changes();
}

void set_property(uint32_t object, const char *name, uint64_t value)
{
	struct drm_mode_obj_set_property set = {
		.value = value,
		.prop_id = property_id(object, name),
		.obj_id = object,
	};
	const char *label =
		format_text("%s.%s=%s", object_name(object), name, value_text(set.prop_id, value));

	PROBE(MODE_OBJ_SETPROPERTY, &set, label);
	print_effects();
}

void set_crtc(uint32_t fb, uint32_t x, uint32_t y, const struct drm_mode_modeinfo *mode,
	      uint32_t first_connector, uint32_t second_connector)
{
	const uint32_t connectors[] = { first_connector, second_connector };
	struct drm_mode_crtc crtc = {
		.set_connectors_ptr = user_ptr(connectors),
		.count_connectors = (first_connector != 0) + (second_connector != 0),
		.crtc_id = card.crtc,
		.fb_id = fb,
		.x = x,
		.y = y,
		.mode_valid = mode != NULL,
		.mode = mode ? *mode : vga_mode,
	};
	const char *label =
		format_text("%s+%u+%u %s %s %s", fb == SAME_FB ? "same" : object_name(fb), x, y,
			    mode ? mode_text(mode) : "none", object_name(first_connector),
			    object_name(second_connector));

	PROBE(MODE_SETCRTC, &crtc, label);
	print_effects();
}

void enable_crtc(uint32_t fb, const struct drm_mode_modeinfo *mode)
{
	set_crtc(fb, 0, 0, mode, card.hdmi, 0);
}

void disable_crtc(void)
{
	set_crtc(0, 0, 0, NULL, 0, 0);
}

void set_plane(uint32_t plane, uint32_t fb, struct plane_geometry geometry)
{
	struct drm_mode_set_plane set = {
		.plane_id = card.planes[plane],
		.crtc_id = card.crtc,
		.fb_id = fb,
		.crtc_x = geometry.x,
		.crtc_y = geometry.y,
		.crtc_w = geometry.w,
		.crtc_h = geometry.h,
		.src_x = geometry.src_x << 16,
		.src_w = geometry.src_w << 16,
		.src_h = geometry.src_h << 16,
	};
	const char *label = format_text(
		"plane%u %s %ux%u+%u to %ux%u%+d%+d", plane, object_name(fb), geometry.src_w,
		geometry.src_h, geometry.src_x, geometry.w, geometry.h, geometry.x, geometry.y);

	PROBE(MODE_SETPLANE, &set, label);
	print_effects();
}

int submit_page_flip(uint32_t fb, uint32_t flags)
{
	struct drm_mode_crtc_page_flip flip = {
		.crtc_id = card.crtc,
		.fb_id = fb,
		.flags = flags,
		.user_data = FLIP_USER_DATA,
	};

	return PROBE(MODE_PAGE_FLIP, &flip, format_text("%s flags=%#x", object_name(fb), flags));
}

void page_flip(uint32_t fb)
{
	const int err = submit_page_flip(fb, DRM_MODE_PAGE_FLIP_EVENT);

	print_events(err ? 0 : 1);
	print_state_changes();
}

void set_gamma(uint32_t size, uint32_t step, uint32_t blue_offset)
{
	uint16_t ramp[LUT_SIZE], blue_ramp[LUT_SIZE];

	for (uint32_t i = 0; i < LUT_SIZE; i++) {
		ramp[i] = (uint16_t)(i * step);
		blue_ramp[i] = (uint16_t)(i * step + blue_offset);
	}

	struct drm_mode_crtc_lut lut = {
		.crtc_id = card.crtc,
		.gamma_size = size,
		.red = user_ptr(ramp),
		.green = user_ptr(ramp),
		.blue = user_ptr(blue_ramp),
	};

	PROBE(MODE_SETGAMMA, &lut, format_text("size=%u step=%u tint=%u", size, step, blue_offset));
	print_effects();
}

int remove_fb(uint32_t fb)
{
	const int err = PROBE(MODE_RMFB, &fb, object_name(fb));

	print_effects();
	return err;
}
