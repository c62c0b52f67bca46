/*
 * Cases on atomic commits: flags, property values, modesets, events, planes and colour management.
 */
#include <inttypes.h>
#include <stdio.h>

#include "tests/conformance/drmdiff/atomic.h"
#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/buffer.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/property.h"

/* Commits a request for one object that has no arrays of property ids and values. */
static void probe_missing_arrays(const char *label, uint32_t flags, const uint32_t *object,
				 const uint32_t *property_count)
{
	struct drm_mode_atomic atomic = {
		.flags = flags,
		.count_objs = 1,
		.objs_ptr = user_ptr(object),
		.count_props_ptr = user_ptr(property_count),
	};

	PROBE(MODE_ATOMIC, &atomic, label);
}

static void case_atomic_flags(void)
{
	static const uint32_t flag_sets[] = {
		0,
		TEST_ONLY,
		MODESET,
		EVENT,
		NONBLOCK | EVENT,
		TEST_ONLY | NONBLOCK,
		TEST_ONLY | EVENT,
		DRM_MODE_PAGE_FLIP_ASYNC,
		DRM_MODE_PAGE_FLIP_TARGET_ABSOLUTE,
		0x800,
	};
	static const uint32_t zero = 0, one = 1;

	for (size_t i = 0; i < ARRAY_SIZE(flag_sets); i++) {
		const uint32_t flags = flag_sets[i];

		commit(flags);
		commit_property(flags, card.crtc, "ACTIVE", 1);

		/*
		 * The commit's flags are also used as the plane's alpha value, so that each
		 * accepted commit changes the state.
		 */
		commit_property(flags, card.planes[0], "alpha", flags);
		commit_property(flags, card.planes[1], "alpha", flags);
		commit_property(flags, card.hdmi, "CRTC_ID", card.crtc);
		commit_property(flags, card.writeback, "CRTC_ID", 0);
	}

	PROBE(MODE_ATOMIC, &(struct drm_mode_atomic){ .reserved = 1 }, "reserved");
	probe_missing_arrays("NULL objects", 0, NULL, NULL);
	probe_missing_arrays("NULL counts", 0, &card.crtc, NULL);
	probe_missing_arrays("NULL properties", 0, &card.crtc, &one);
	probe_missing_arrays("no properties", 0, &card.crtc, &zero);
	probe_missing_arrays("no properties, event", EVENT, &card.crtc, &zero);

	add_property(card.planes[1], "CRTC_ID", card.crtc);
	add_property(card.planes[1], "CRTC_ID", 0);
	commit(EVENT);

	set_client_cap(DRM_CLIENT_CAP_ATOMIC, 0);
	submit(0);
}

static void probe_values(uint32_t object, uint32_t property)
{
	static const int64_t values[] = {
		0,
		1,
		2,
		3,
		17,
		48,
		65,
		65535,
		65536,
		INT32_MAX,
		INT32_MAX + 1LL,
		UINT32_MAX,
		UINT32_MAX + 1LL,
		INT32_MIN,
		INT32_MIN - 1LL,
		-1,
	};
	const bool takes_id =
		property_info(property)->flags & (DRM_MODE_PROP_BLOB | DRM_MODE_PROP_OBJECT);

	for (size_t i = 0; i < ARRAY_SIZE(values); i++) {
		const uint64_t value = values[i];

		/*
		 * Small values are skipped, since one may be the id of a KMS object, and ids differ
		 * from device to device.
		 */
		if (takes_id && value != 0 && value <= BAD_ID)
			continue;
		printf("%#" PRIx64 " ", value);
		add_property_by_id(object, property, value);
		submit(TEST_ONLY | MODESET);
	}
}

/* Tests values around each property's limits, on the CRTC, the connectors and a disabled plane. */
static void case_atomic_values(void)
{
	static const char *const names[] = {
		"ACTIVE",
		"MODE_ID",
		"VRR_ENABLED",
		"CTM",
		"GAMMA_LUT",
		"GAMMA_LUT_SIZE",
		"type",
		"FB_ID",
		"CRTC_ID",
		"CRTC_X",
		"CRTC_W",
		"SRC_X",
		"SRC_H",
		"IN_FORMATS",
		"rotation",
		"alpha",
		"pixel blend mode",
		"COLOR_ENCODING",
		"COLOR_RANGE",
		"DPMS",
		"link-status",
		"non-desktop",
		"TILE",
		"WRITEBACK_FB_ID",
	};
	const uint32_t objects[] = { card.crtc, card.planes[2], card.hdmi, card.writeback };

	for (size_t i = 0; i < ARRAY_SIZE(objects); i++) {
		const struct property_list list = list_properties(objects[i]);

		for (size_t j = 0; j < ARRAY_SIZE(names); j++) {
			const int index = find_property(&list, names[j]);

			if (index >= 0)
				probe_values(objects[i], list.ids[index]);
		}
	}
	commit_property(TEST_ONLY, card.planes[0], "FB_ID", card.vga_blob);
	commit_property(TEST_ONLY, card.planes[0], "CRTC_ID", card.hdmi);
	commit_property(TEST_ONLY, card.crtc, "none", 0);
	commit_property(TEST_ONLY, card.crtc, "alpha", 0);
}

/* Tests every mix of mode, ACTIVE, connector and primary plane, without and with ALLOW_MODESET. */
static void probe_modesets(const uint32_t *modes, size_t n_modes)
{
	static const uint32_t flag_sets[] = { TEST_ONLY, TEST_ONLY | MODESET };

	for (size_t i = 0; i < n_modes; i++) {
		for (uint32_t mix = 0; mix < 8; mix++) {
			const bool active = mix & 1, hdmi_attached = mix & 2, has_plane = mix & 4;

			for (size_t j = 0; j < ARRAY_SIZE(flag_sets); j++) {
				add_modeset(modes[i], active, hdmi_attached);
				add_plane(0, has_plane ? card.screen_fb : 0,
					  unscaled(0, 0, 640, 480));
				submit(flag_sets[j]);
			}
		}
	}
}

static void case_atomic_modeset(void)
{
	const uint32_t vga_copy = create_mode_blob(&vga_mode);
	const uint32_t svga = create_mode_blob(&svga_mode);
	const uint32_t modes[] = { 0, vga_copy, svga };

	puts("from off");
	reset_to_off();
	probe_modesets(modes, ARRAY_SIZE(modes));

	puts("from inactive");
	reset_to_active();
	commit_property(MODESET, card.crtc, "ACTIVE", 0);
	probe_modesets(modes, ARRAY_SIZE(modes));

	puts("from lit");
	reset_to_active();
	probe_modesets(modes, ARRAY_SIZE(modes));
}

/* Takes the CRTC from off to active and back in small steps, committing each step with `flags`. */
static void probe_events(uint32_t flags)
{
	reset_to_off();
	commit_property(flags, card.crtc, "ACTIVE", 0);
	add_modeset(card.vga_blob, false, true);
	commit(flags);
	add_modeset(card.vga_blob, true, true);
	commit(flags);
	add_plane(0, card.screen_fb, unscaled(0, 0, 640, 480));
	commit(flags);
	commit_property(flags, card.crtc, "MODE_ID", create_mode_blob(&svga_mode));
	commit_property(flags, card.crtc, "ACTIVE", 0);
	commit_property(flags, card.planes[0], "alpha", 1);
	commit_property(flags, card.crtc, "ACTIVE", 1);
	add_modeset(0, false, false);
	commit(flags);
}

static void case_atomic_events(void)
{
	probe_events(MODESET | EVENT);
	probe_events(MODESET | EVENT | NONBLOCK);
}

static void case_atomic_planes(void)
{
	const uint32_t plane = card.planes[1];
	const uint32_t fb = create_fb("a", 64, 32, AR24);

	commit_property(0, plane, "FB_ID", fb);
	commit_property(0, plane, "CRTC_ID", card.crtc);
	add_property(plane, "FB_ID", fb);
	commit_property(0, plane, "CRTC_ID", card.crtc);

	add_plane(1, fb, unscaled(0, 0, 64, 32));
	commit(0);
	commit_property(0, plane, "FB_ID", 0);
	commit_property(0, plane, "CRTC_ID", 0);
	commit_property(0, plane, "SRC_X", 1);
	commit_property(0, plane, "CRTC_X", INT32_MAX);
	commit_property(0, plane, "CRTC_X", INT32_MIN);
	commit_property(0, plane, "CRTC_X", 0);
	commit_property(0, plane, "alpha", 9);
	add_property(plane, "alpha", 9);
	commit_property(0, plane, "pixel blend mode", 2);
	commit_property(0, plane, "rotation", DRM_MODE_ROTATE_90);

	/* Two scaled planes compete for the DP550's only scaler. */
	add_plane(1, fb, scaled(64, 32, 128, 128));
	add_plane(2, fb, scaled(64, 32, 128, 128));
	commit(0);

	/* An atomic request may set the same property twice. */
	add_property(plane, "CRTC_X", 1);
	commit_property(0, plane, "CRTC_X", 2);
	add_property(plane, "FB_ID", BAD_ID);
	commit_property(0, plane, "FB_ID", fb);

	add_property(plane, "FB_ID", 0);
	commit_property(0, plane, "CRTC_ID", 0);

	/*
	 * The primary plane is shrunk to two rows, first on an active CRTC and then on a disabled
	 * one.
	 */
	add_plane(0, card.screen_fb, scaled(640, 480, 640, 2));
	commit(TEST_ONLY);
	add_modeset(0, false, false);
	add_plane(0, card.screen_fb, scaled(640, 480, 640, 2));
	commit(TEST_ONLY | MODESET);
}

static void case_atomic_colour(void)
{
	const uint64_t one = 2 * CTM_HALF, negative = UINT64_C(1) << 63;
	const uint64_t diagonals[] = {
		one, 4 * one, 17 * CTM_HALF, negative, negative | 4 * one, negative | 5 * one
	};
	const uint32_t valid_lut = create_lut_blob(LUT_SIZE, 16, 0);
	const uint32_t short_lut = create_lut_blob(256, 1, 0);
	const uint32_t tinted_lut = create_lut_blob(LUT_SIZE, 1, 1);
	const uint32_t not_a_lut = create_blob("abc", 3);
	const uint32_t luts[] = { valid_lut, short_lut, tinted_lut, not_a_lut, BAD_ID };

	for (size_t i = 0; i < ARRAY_SIZE(luts); i++) {
		commit_property(0, card.crtc, "GAMMA_LUT", luts[i]);
		commit_property(MODESET, card.crtc, "GAMMA_LUT", luts[i]);
	}
	commit_property(0, card.crtc, "GAMMA_LUT", valid_lut);
	commit_property(0, card.crtc, "GAMMA_LUT", create_lut_blob(LUT_SIZE, 16, 0));
	commit_property(0, card.crtc, "GAMMA_LUT", 0);

	for (size_t i = 0; i < ARRAY_SIZE(diagonals); i++)
		commit_property(0, card.crtc, "CTM", create_ctm_blob(diagonals[i]));
	commit_property(0, card.crtc, "CTM", valid_lut);
	commit_property(0, card.crtc, "CTM", 0);
	commit_property(0, card.crtc, "VRR_ENABLED", 1);

	reset_to_off();
	commit_property(0, card.crtc, "GAMMA_LUT", valid_lut);
	commit_property(MODESET, card.crtc, "GAMMA_LUT", valid_lut);
	commit_property(0, card.crtc, "CTM", create_ctm_blob(1));
}

const struct transcript_case atomic_cases[] = {
	CASE(atomic_flags),
	CASE(atomic_values),
	CASE(atomic_modeset),
	CASE(atomic_events),
	CASE(atomic_planes),
	CASE(atomic_colour),
	{ 0 },
};
