#include "tests/conformance/drmdiff/state.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/property.h"

/* The properties that are compared, on each object that has them, in the order of printing. */
static const char *const watched_properties[] = {
	"ACTIVE",
	"MODE_ID",
	"VRR_ENABLED",
	"CTM",
	"GAMMA_LUT",
	"OUT_FENCE_PTR",
	"FB_ID",
	"CRTC_ID",
	"CRTC_X",
	"CRTC_Y",
	"CRTC_W",
	"CRTC_H",
	"SRC_X",
	"SRC_Y",
	"SRC_W",
	"SRC_H",
	"IN_FENCE_FD",
	"rotation",
	"alpha",
	"pixel blend mode",
	"COLOR_ENCODING",
	"COLOR_RANGE",
	"DPMS",
	"link-status",
	"WRITEBACK_FB_ID",
	"WRITEBACK_OUT_FENCE_PTR",
};

/*
 * The text of each property value when the KMS state was last read. The values are always read in
 * the same order.
 */
static char previous_values[256][200];

/* The changes found so far in one pass over the KMS state, and how many values have been read. */
struct state_diff {
	uint32_t n_values;
	char changes[8192];
};

static void compare_value(struct state_diff *diff, uint32_t object, const char *key,
			  const char *value)
{
	assert(diff->n_values < ARRAY_SIZE(previous_values));

	char *previous = previous_values[diff->n_values++];
	const size_t length = strlen(diff->changes);

	if (strcmp(previous, value) == 0)
		return;
	snprintf(diff->changes + length, sizeof(diff->changes) - length, " %s.%s=%s",
		 object_name(object), key, value);
	snprintf(previous, sizeof(previous_values[0]), "%s", value);
}

static void compare_properties(struct state_diff *diff, uint32_t object)
{
	const struct property_list list = list_properties(object);

	for (size_t i = 0; i < ARRAY_SIZE(watched_properties); i++) {
		const int index = find_property(&list, watched_properties[i]);

		if (index >= 0)
			compare_value(diff, object, watched_properties[i],
				      value_text(list.ids[index], list.values[index]));
	}
}

static void compare_legacy_crtc(struct state_diff *diff)
{
	struct drm_mode_crtc crtc = { .crtc_id = card.crtc };

	card_ioctl(DRM_IOCTL_MODE_GETCRTC, &crtc);
	compare_value(diff, card.crtc, "get",
		      format_text("%s+%u+%u", object_name(crtc.fb_id), crtc.x, crtc.y));
	compare_value(diff, card.crtc, "mode", crtc.mode_valid ? mode_text(&crtc.mode) : "none");
}

static void compare_legacy_plane(struct state_diff *diff, uint32_t id)
{
	struct drm_mode_get_plane plane = { .plane_id = id };

	card_ioctl(DRM_IOCTL_MODE_GETPLANE, &plane);
	compare_value(diff, id, "get",
		      format_text("%s@%s", object_name(plane.fb_id), object_name(plane.crtc_id)));
}

static void compare_legacy_connector(struct state_diff *diff, uint32_t id, uint32_t encoder_id)
{
	/* GETCONNECTOR with a count_modes of 0 would make the kernel probe the monitor again. */
	struct drm_mode_modeinfo mode = { 0 };
	struct drm_mode_get_connector connector = {
		.connector_id = id,
		.count_modes = 1,
		.modes_ptr = user_ptr(&mode),
	};
	struct drm_mode_get_encoder encoder = { .encoder_id = encoder_id };

	card_ioctl(DRM_IOCTL_MODE_GETCONNECTOR, &connector);
	card_ioctl(DRM_IOCTL_MODE_GETENCODER, &encoder);
	compare_value(diff, id, "get",
		      format_text("%s@%s", object_name(connector.encoder_id),
				  object_name(encoder.crtc_id)));
}

void print_state_changes(void)
{
	struct state_diff diff = { 0 };

	for (int i = 0; i < N_KMS_OBJECTS; i++)
		compare_properties(&diff, card.objects[i]);
	compare_legacy_crtc(&diff);
	for (int i = 0; i < N_PLANES; i++)
		compare_legacy_plane(&diff, card.planes[i]);
	compare_legacy_connector(&diff, card.hdmi, card.hdmi_encoder);
	compare_legacy_connector(&diff, card.writeback, card.writeback_encoder);
	if (diff.changes[0] && !is_quiet())
		printf("  =%s\n", diff.changes);
}
