#include "tests/conformance/drmdiff/atomic.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/property.h"
#include "tests/conformance/drmdiff/state.h"

enum {
	MAX_REQUEST_PROPERTIES = 128,
	/* The user_data of every atomic commit, which identifies its event in the transcript. */
	COMMIT_USER_DATA = 7,
};

/* The atomic request being built. Each property has an entry of its own in the object array. */
static struct {
	uint32_t count;
	uint32_t objects[MAX_REQUEST_PROPERTIES];
	uint32_t property_counts[MAX_REQUEST_PROPERTIES];
	uint32_t property_ids[MAX_REQUEST_PROPERTIES];
	uint64_t values[MAX_REQUEST_PROPERTIES];
	/* The text that describes the atomic request in the transcript. */
	char text[8192];
} request;

struct plane_geometry unscaled(int32_t x, int32_t y, uint32_t w, uint32_t h)
{
	return (struct plane_geometry){ .x = x, .y = y, .w = w, .h = h, .src_w = w, .src_h = h };
}

struct plane_geometry scaled(uint32_t src_w, uint32_t src_h, uint32_t w, uint32_t h)
{
	return (struct plane_geometry){ .w = w, .h = h, .src_w = src_w, .src_h = src_h };
}

void add_property_by_id(uint32_t object, uint32_t id, uint64_t value)
{
	const size_t length = strlen(request.text);

	assert(request.count < MAX_REQUEST_PROPERTIES);
	snprintf(request.text + length, sizeof(request.text) - length, " %s.%s=%s",
		 object_name(object), property_info(id)->name, value_text(id, value));
	request.objects[request.count] = object;
	request.property_counts[request.count] = 1;
	request.property_ids[request.count] = id;
	request.values[request.count] = value;
	request.count++;
}

void add_property(uint32_t object, const char *name, uint64_t value)
{
	add_property_by_id(object, property_id(object, name), value);
}

void add_plane(uint32_t plane, uint32_t fb, struct plane_geometry geometry)
{
	const uint32_t id = card.planes[plane];
	const size_t length = strlen(request.text);

	add_property(id, "FB_ID", fb);
	add_property(id, "CRTC_ID", fb ? card.crtc : 0);
	add_property(id, "CRTC_X", geometry.x);
	add_property(id, "CRTC_Y", geometry.y);
	add_property(id, "CRTC_W", geometry.w);
	add_property(id, "CRTC_H", geometry.h);
	add_property(id, "SRC_X", (uint64_t)geometry.src_x << 16);
	add_property(id, "SRC_Y", 0);
	add_property(id, "SRC_W", (uint64_t)geometry.src_w << 16);
	add_property(id, "SRC_H", (uint64_t)geometry.src_h << 16);

	/*
	 * In the transcript, one short summary replaces a plane's ten framebuffer, CRTC and
	 * rectangle properties.
	 */
	snprintf(request.text + length, sizeof(request.text) - length,
		 " plane%u(%s %ux%u to %ux%u%+d%+d)", plane, object_name(fb), geometry.src_w,
		 geometry.src_h, geometry.w, geometry.h, geometry.x, geometry.y);
}

void add_modeset(uint32_t mode_blob, bool active, bool hdmi_attached)
{
	add_property(card.crtc, "MODE_ID", mode_blob);
	add_property(card.crtc, "ACTIVE", active);
	add_property(card.hdmi, "CRTC_ID", hdmi_attached ? card.crtc : 0);
}

static const char *flags_text(uint32_t flags)
{
	const bool has_other_flags = flags & ~(uint32_t)(TEST_ONLY | NONBLOCK | MODESET | EVENT);

	return format_text("%s%s%s%s%s", flags & TEST_ONLY ? "T" : "", flags & NONBLOCK ? "N" : "",
			   flags & MODESET ? "M" : "", flags & EVENT ? "E" : "",
			   has_other_flags ? format_text("%#x", flags) : "");
}

int submit(uint32_t flags)
{
	struct drm_mode_atomic atomic = {
		.flags = flags,
		.count_objs = request.count,
		.objs_ptr = user_ptr(request.objects),
		.count_props_ptr = user_ptr(request.property_counts),
		.props_ptr = user_ptr(request.property_ids),
		.prop_values_ptr = user_ptr(request.values),
		.user_data = COMMIT_USER_DATA,
	};
	const int err = card_ioctl(DRM_IOCTL_MODE_ATOMIC, &atomic);

	print_result(err, "MODE_ATOMIC %s%s", flags_text(flags), request.text);
	request.count = 0;
	request.text[0] = '\0';
	return err;
}

void commit(uint32_t flags)
{
	const int err = submit(flags);

	/* A blocking commit must have queued its event by the time the ioctl returns. */
	const bool event_comes_later = !err && (flags & EVENT) && (flags & NONBLOCK);

	print_events(event_comes_later ? 1 : 0);
	print_state_changes();
}

void commit_property(uint32_t flags, uint32_t object, const char *name, uint64_t value)
{
	add_property(object, name, value);
	commit(flags);
}

static void add_plane_defaults(uint32_t plane)
{
	const uint32_t id = card.planes[plane];
	const bool is_smart = plane == 3, is_video = plane == 0 || plane == 2;

	add_plane(plane, 0, unscaled(0, 0, 0, 0));
	add_property(id, "alpha", 0xffff);
	add_property(id, "pixel blend mode", 0);
	if (!is_smart)
		add_property(id, "rotation", DRM_MODE_ROTATE_0);
	if (is_video) {
		add_property(id, "COLOR_ENCODING", 0);
		add_property(id, "COLOR_RANGE", 0);
	}
}

static void reset(bool active)
{
	set_quiet(true);
	for (uint32_t i = 0; i < N_PLANES; i++)
		add_plane_defaults(i);
	add_property(card.crtc, "CTM", 0);
	add_property(card.crtc, "GAMMA_LUT", 0);
	add_property(card.crtc, "VRR_ENABLED", 0);

	/* Turning both connectors on and then off leaves their DPMS properties in a known state. */
	add_modeset(card.vga_blob, true, true);
	add_property(card.writeback, "CRTC_ID", card.crtc);
	submit(MODESET);
	add_modeset(0, false, false);
	add_property(card.writeback, "CRTC_ID", 0);
	submit(MODESET);

	if (active) {
		add_modeset(card.vga_blob, true, true);
		add_plane(0, card.screen_fb, unscaled(0, 0, 640, 480));
		submit(MODESET);
	}
	print_state_changes();
	set_quiet(false);
}

void reset_to_off(void)
{
	reset(false);
}

void reset_to_active(void)
{
	reset(true);
}
