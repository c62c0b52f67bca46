#include "kms/fields.h"

#include <inttypes.h>
#include <stdio.h>

#include "io/text.h"
#include "kms/format.h"

// clang-format off
#define FB_FIELDS(base, list, whole, prefix, w, h, format, modifier, memory, pitch, offset) \
	[KMS_FB_FIELD(base, FB_WHOLE)] = { (list), (whole), false }, \
	[KMS_FB_FIELD(base, FB_W)] = { (list), prefix w, false }, \
	[KMS_FB_FIELD(base, FB_H)] = { (list), prefix h, false }, \
	[KMS_FB_FIELD(base, FB_FORMAT)] = { (list), prefix format, false }, \
	[KMS_FB_FIELD(base, FB_MODIFIER)] = { (list), prefix modifier, false }, \
	[KMS_FB_FIELD(base, FB_MEMORY_SIZE)] = { (list), prefix memory, true }, \
	[KMS_FB_FIELD(base, FB_PITCH)] = { (list), prefix pitch, true }, \
	[KMS_FB_FIELD(base, FB_OFFSET)] = { (list), prefix offset, true }
#define SCENE_FB(base, list, key) \
	FB_FIELDS(base, list, key, key ".", "w", "h", "format", "modifier", "fd", "pitch", "offset")
#define PROGRAM_FB(base, list, key) \
	FB_FIELDS(base, list, key, key ".", "width", "height", "pixel_format", "modifier", "handles", \
		  "pitches", "offsets")
#define KEY(property, list, key) [KMS_PROPERTY_FIELD(PROP_##property)] = { (list), (key), false }
#define NAMED(property, list) KEY(property, list, #property)

static const struct field_name scene_fields[N_KMS_FIELDS] = {
	[KMS_PLANE] = { "planes", "", false },
	[KMS_PLANE_ID] = { "planes", "plane", false },
	KEY(CRTC_X, "planes", "crtc[0]"), KEY(CRTC_Y, "planes", "crtc[1]"),
	KEY(CRTC_W, "planes", "crtc[2]"), KEY(CRTC_H, "planes", "crtc[3]"),
	KEY(SRC_X, "planes", "src[0]"), KEY(SRC_Y, "planes", "src[1]"),
	KEY(SRC_W, "planes", "src[2]"), KEY(SRC_H, "planes", "src[3]"),
	KEY(ALPHA, "planes", "alpha"), KEY(BLEND, "planes", "blend"),
	KEY(ROTATION, "planes", "rotation"),
	KEY(COLOR_ENCODING, "planes", "color_encoding"), KEY(COLOR_RANGE, "planes", "color_range"),
	KEY(CTM, NULL, "ctm"), KEY(GAMMA_LUT, NULL, "gamma_lut"),
	SCENE_FB(KMS_PLANE_FB, "planes", "fb"),
	SCENE_FB(KMS_WRITEBACK_FB, NULL, "writeback"),
};

static const struct field_name program_fields[N_KMS_FIELDS] = {
	[KMS_PLANE] = { "plane", "", false },
	[KMS_PLANE_ID] = { "plane", "", false },
	NAMED(TYPE, "plane"), NAMED(FB_ID, "plane"), NAMED(IN_FENCE_FD, "plane"), NAMED(CRTC_ID, "plane"),
	NAMED(CRTC_X, "plane"), NAMED(CRTC_Y, "plane"), NAMED(CRTC_W, "plane"), NAMED(CRTC_H, "plane"),
	NAMED(SRC_X, "plane"), NAMED(SRC_Y, "plane"), NAMED(SRC_W, "plane"), NAMED(SRC_H, "plane"),
	NAMED(IN_FORMATS, "plane"), KEY(ALPHA, "plane", "alpha"), KEY(BLEND, "plane", "pixel blend mode"),
	KEY(ROTATION, "plane", "rotation"), NAMED(COLOR_ENCODING, "plane"), NAMED(COLOR_RANGE, "plane"),
	NAMED(ACTIVE, NULL), NAMED(MODE_ID, NULL), NAMED(OUT_FENCE_PTR, NULL), NAMED(VRR_ENABLED, NULL),
	NAMED(CTM, NULL), NAMED(GAMMA_LUT, NULL), NAMED(GAMMA_LUT_SIZE, NULL),
	NAMED(EDID, NULL), NAMED(DPMS, NULL), KEY(LINK_STATUS, NULL, "link-status"),
	KEY(NON_DESKTOP, NULL, "non-desktop"), NAMED(TILE, NULL), NAMED(WRITEBACK_OUT_FENCE_PTR, NULL),
	NAMED(WRITEBACK_FB_ID, NULL), NAMED(WRITEBACK_PIXEL_FORMATS, NULL),
	PROGRAM_FB(KMS_PLANE_FB, "plane", "FB_ID"),
	PROGRAM_FB(KMS_WRITEBACK_FB, NULL, "WRITEBACK_FB_ID"),
	PROGRAM_FB(KMS_NEW_FB, NULL, "ADDFB2"),
	[KMS_COMMIT] = { NULL, "commit", false },
};
// clang-format on

static const char *value_text(const struct product *product, uint32_t field, uint64_t value,
			      char text[static NAME_TEXT_SIZE])
{
	const uint32_t of_fb =
		field >= KMS_PLANE_FB ? (field - KMS_PLANE_FB) % N_FB_FIELDS : FB_WHOLE;

	(void)product;
	if (field >= KMS_PROPERTY && field < KMS_PLANE_FB)
		return kms_property_text(field - KMS_PROPERTY, value, text);
	if (of_fb == FB_FORMAT && kms_format((uint32_t)value))
		return kms_format_name(kms_format((uint32_t)value));
	if (of_fb == FB_MODIFIER && value == DRM_FORMAT_MOD_LINEAR)
		return "LINEAR";
	snprintf(text, NAME_TEXT_SIZE, of_fb == FB_MODIFIER ? "0x%016" PRIx64 : "%" PRIu64, value);
	return text;
}

/* Hints for a running program show SRC_* values in 16.16 fixed point, as the program sets them. */
static const char *program_value_text(const struct product *product, uint32_t field, uint64_t value,
				      char text[static NAME_TEXT_SIZE])
{
	if (field < KMS_PROPERTY_FIELD(PROP_SRC_X) || field > KMS_PROPERTY_FIELD(PROP_SRC_H))
		return value_text(product, field, value, text);
	if (value % KMS_PIXEL == 0 && value != 0)
		snprintf(text, NAME_TEXT_SIZE, "%" PRIu64 " << 16", value / KMS_PIXEL);
	else
		snprintf(text, NAME_TEXT_SIZE, "%#" PRIx64, value);
	return text;
}

static const char *transform_text(uint32_t transform, char text[static NAME_TEXT_SIZE])
{
	return kms_property_text(PROP_ROTATION,
				 1U << (transform & HW_ROTATE_MASK) |
					 (transform & HW_HFLIP ? DRM_MODE_REFLECT_X : 0) |
					 (transform & HW_VFLIP ? DRM_MODE_REFLECT_Y : 0),
				 text);
}

static const char *blend_text(const struct hw_layer *layer, char text[static NAME_TEXT_SIZE])
{
	static const char *const names[] = { "opaque", "alpha", "Coverage", "Pre-multiplied" };

	snprintf(text, NAME_TEXT_SIZE, "%s", names[layer->blend]);
	if (layer->blend == BLEND_CONSTANT)
		text_append(text, NAME_TEXT_SIZE, " %u/255", layer->layer_alpha);
	return text;
}

const struct driver kms_driver = {
	.name = "kms",
	.fields = scene_fields,
	.layer_field = KMS_PLANE,
	.output_field = KMS_WRITEBACK_FB,
	.value_text = value_text,
	.format_name = kms_format_name,
	.transform_text = transform_text,
	.blend_text = blend_text,
};

const struct driver kms_program_driver = {
	.name = "kms",
	.fields = program_fields,
	.layer_field = KMS_PLANE,
	.output_field = KMS_WRITEBACK_FB,
	.value_text = program_value_text,
	.format_name = kms_format_name,
	.transform_text = transform_text,
	.blend_text = blend_text,
};
