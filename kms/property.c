#include "kms/property.h"

#include <inttypes.h>
#include <stdio.h>
#include <xf86drmMode.h>

static const struct name types[] = {
	{ "Overlay", DRM_PLANE_TYPE_OVERLAY },
	{ "Primary", DRM_PLANE_TYPE_PRIMARY },
	{ "Cursor", DRM_PLANE_TYPE_CURSOR },
};

static const struct name blends[] = {
	{ "None", KMS_BLEND_NONE },
	{ "Pre-multiplied", KMS_BLEND_PREMULTIPLIED },
	{ "Coverage", KMS_BLEND_COVERAGE },
};

static const struct name scene_blends[] = {
	{ "None", KMS_BLEND_NONE },
	{ "Pre-multiplied", KMS_BLEND_PREMULTIPLIED },
	{ "Coverage", KMS_BLEND_COVERAGE },
	{ "premultiplied", KMS_BLEND_PREMULTIPLIED },
	{ "premult", KMS_BLEND_PREMULTIPLIED },
};

static const struct name rotations[] = {
	{ "rotate-0", DRM_MODE_ROTATE_0 },     { "rotate-90", DRM_MODE_ROTATE_90 },
	{ "rotate-180", DRM_MODE_ROTATE_180 }, { "rotate-270", DRM_MODE_ROTATE_270 },
	{ "reflect-x", DRM_MODE_REFLECT_X },   { "reflect-y", DRM_MODE_REFLECT_Y },
};

static const struct name encodings[] = {
	{ "ITU-R BT.601 YCbCr", KMS_BT601 },
	{ "ITU-R BT.709 YCbCr", KMS_BT709 },
	{ "ITU-R BT.2020 YCbCr", KMS_BT2020 },
};

static const struct name scene_encodings[] = {
	{ "bt601", KMS_BT601 },
	{ "bt709", KMS_BT709 },
	{ "bt2020", KMS_BT2020 },
};

static const struct name ranges[] = { { "YCbCr limited range", 0 }, { "YCbCr full range", 1 } };

static const struct name scene_ranges[] = {
	{ "limited", 0 }, { "full", 1 }, { "narrow", 0 }, { "wide", 1 }
};

static const struct name power_states[] = {
	{ "On", DRM_MODE_DPMS_ON },
	{ "Standby", DRM_MODE_DPMS_STANDBY },
	{ "Suspend", DRM_MODE_DPMS_SUSPEND },
	{ "Off", DRM_MODE_DPMS_OFF },
};

static const struct name link_states[] = { { "Good", DRM_MODE_LINK_STATUS_GOOD },
					   { "Bad", DRM_MODE_LINK_STATUS_BAD } };

/* Only clients that set DRM_CLIENT_CAP_ATOMIC see a property with the ATOMIC flag. */
#define ATOMIC DRM_MODE_PROP_ATOMIC
#define IMMUTABLE DRM_MODE_PROP_IMMUTABLE

// clang-format off
#define NAMES(list) (&(const struct name_list)NAME_LIST("", list, UINT32_MAX))
#define COMMON(name_, owners_, flags_) .name = (name_), .owners = (owners_), .flags = (uint32_t)(flags_)
#define RANGE(name, owners, flags, low, high, initial_) \
	COMMON(name, owners, DRM_MODE_PROP_RANGE | (flags)), .min = (low), .max = (high), .initial = (initial_)
#define SIGNED(name, low, high, initial_) \
	COMMON(name, ON_PLANES, DRM_MODE_PROP_SIGNED_RANGE | ATOMIC), .min = (low), .max = (high), \
	.initial = (uint64_t)(initial_)
#define ENUM(name, owners, flags, list) COMMON(name, owners, DRM_MODE_PROP_ENUM | (flags)), .names = NAMES(list)
#define OBJECT(name, owners, type) COMMON(name, owners, DRM_MODE_PROP_OBJECT | ATOMIC), .object_type = (type)
#define BLOB(name, owners, flags) COMMON(name, owners, DRM_MODE_PROP_BLOB | (flags))

const struct kms_property kms_properties[N_PROPERTIES] = {
	[PROP_TYPE] = { ENUM("type", ON_PLANES, IMMUTABLE, types) },
	[PROP_FB_ID] = { OBJECT("FB_ID", ON_PLANES, DRM_MODE_OBJECT_FB) },
	[PROP_IN_FENCE_FD] = { SIGNED("IN_FENCE_FD", -1, INT32_MAX, -1) },
	[PROP_CRTC_ID] = { OBJECT("CRTC_ID", ON_PLANES | ON_CONNECTORS, DRM_MODE_OBJECT_CRTC) },
	[PROP_CRTC_X] = { SIGNED("CRTC_X", INT32_MIN, INT32_MAX, 0), .scene_key = "crtc[0]" },
	[PROP_CRTC_Y] = { SIGNED("CRTC_Y", INT32_MIN, INT32_MAX, 0), .scene_key = "crtc[1]" },
	[PROP_CRTC_W] = { RANGE("CRTC_W", ON_PLANES, ATOMIC, 0, INT32_MAX, 0), .scene_key = "crtc[2]" },
	[PROP_CRTC_H] = { RANGE("CRTC_H", ON_PLANES, ATOMIC, 0, INT32_MAX, 0), .scene_key = "crtc[3]" },
	[PROP_SRC_X] = { RANGE("SRC_X", ON_PLANES, ATOMIC, 0, UINT32_MAX, 0), .scene_key = "src[0]" },
	[PROP_SRC_Y] = { RANGE("SRC_Y", ON_PLANES, ATOMIC, 0, UINT32_MAX, 0), .scene_key = "src[1]" },
	[PROP_SRC_W] = { RANGE("SRC_W", ON_PLANES, ATOMIC, 0, UINT32_MAX, 0), .scene_key = "src[2]" },
	[PROP_SRC_H] = { RANGE("SRC_H", ON_PLANES, ATOMIC, 0, UINT32_MAX, 0), .scene_key = "src[3]" },
	[PROP_IN_FORMATS] = { BLOB("IN_FORMATS", ON_PLANES, IMMUTABLE) },
	[PROP_ALPHA] = { RANGE("alpha", ON_PLANES, 0, 0, KMS_OPAQUE, KMS_OPAQUE), .scene_key = "alpha" },
	[PROP_BLEND] = { ENUM("pixel blend mode", ON_PLANES, 0, blends),
		.scene_key = "blend", .scene_names = NAMES(scene_blends) },
	[PROP_ROTATION] = { COMMON("rotation", ON_VIDEO | ON_GRAPHICS, DRM_MODE_PROP_BITMASK),
		.names = &(const struct name_list)NAME_LIST("", rotations, 0),
		.initial = DRM_MODE_ROTATE_0, .scene_key = "rotation" },
	[PROP_COLOR_ENCODING] = { ENUM("COLOR_ENCODING", ON_VIDEO, 0, encodings),
		.scene_key = "color_encoding", .scene_names = NAMES(scene_encodings) },
	[PROP_COLOR_RANGE] = { ENUM("COLOR_RANGE", ON_VIDEO, 0, ranges),
		.scene_key = "color_range", .scene_names = NAMES(scene_ranges) },

	[PROP_ACTIVE] = { RANGE("ACTIVE", ON_CRTC, ATOMIC, 0, 1, 0) },
	[PROP_MODE_ID] = { BLOB("MODE_ID", ON_CRTC, ATOMIC) },
	[PROP_OUT_FENCE_PTR] = { RANGE("OUT_FENCE_PTR", ON_CRTC, ATOMIC, 0, -1, 0) },
	[PROP_VRR_ENABLED] = { RANGE("VRR_ENABLED", ON_CRTC, 0, 0, 1, 0) },
	[PROP_CTM] = { BLOB("CTM", ON_CRTC, 0), .scene_key = "ctm" },
	[PROP_GAMMA_LUT] = { BLOB("GAMMA_LUT", ON_CRTC, 0), .scene_key = "gamma_lut" },
	[PROP_GAMMA_LUT_SIZE] = { RANGE("GAMMA_LUT_SIZE", ON_CRTC, IMMUTABLE, 0, UINT32_MAX, KMS_GAMMA_SIZE) },

	[PROP_EDID] = { BLOB("EDID", ON_DISPLAY, IMMUTABLE) },
	[PROP_DPMS] = { ENUM("DPMS", ON_CONNECTORS, 0, power_states) },
	[PROP_LINK_STATUS] = { ENUM("link-status", ON_CONNECTORS, 0, link_states) },
	[PROP_NON_DESKTOP] = { RANGE("non-desktop", ON_CONNECTORS, IMMUTABLE, 0, 1, 0) },
	[PROP_TILE] = { BLOB("TILE", ON_CONNECTORS, IMMUTABLE) },
	[PROP_WRITEBACK_OUT_FENCE_PTR] = { RANGE("WRITEBACK_OUT_FENCE_PTR", ON_WRITEBACK, ATOMIC, 0, -1, 0) },
	[PROP_WRITEBACK_FB_ID] = { OBJECT("WRITEBACK_FB_ID", ON_WRITEBACK, DRM_MODE_OBJECT_FB) },
	[PROP_WRITEBACK_PIXEL_FORMATS] = { BLOB("WRITEBACK_PIXEL_FORMATS", ON_WRITEBACK, ATOMIC | IMMUTABLE) },
};
// clang-format on

static bool is_signed(const struct kms_property *property)
{
	return (property->flags & DRM_MODE_PROP_EXTENDED_TYPE) == DRM_MODE_PROP_SIGNED_RANGE;
}

bool kms_property_takes(enum kms_property_id id, uint64_t value)
{
	const struct kms_property *property = &kms_properties[id];

	if (is_signed(property))
		return (int64_t)value >= property->min && (int64_t)value <= property->max;
	if (property->flags & DRM_MODE_PROP_RANGE)
		return value <= (uint64_t)property->max;
	if (id == PROP_ROTATION)
		return value <= names_mask(property->names) &&
		       __builtin_popcountll(value & DRM_MODE_ROTATE_MASK) == 1;
	/* The values of every enum property run from 0 with no gap. */
	if (property->names)
		return value < property->names->count;
	return value <= UINT32_MAX;
}

const char *kms_property_text(enum kms_property_id id, uint64_t value,
			      char text[static NAME_TEXT_SIZE])
{
	const struct kms_property *property = &kms_properties[id];

	if (id == PROP_ROTATION && value <= UINT32_MAX)
		return names_format(property->names, (uint32_t)value, text);
	if (property->names && value < property->names->count)
		return names_format(property->names, (uint32_t)value, text);
	if (id >= PROP_SRC_X && id <= PROP_SRC_H)
		snprintf(text, NAME_TEXT_SIZE, "%.10g", (double)(int64_t)value / (double)KMS_PIXEL);
	else
		snprintf(text, NAME_TEXT_SIZE, "%" PRId64, (int64_t)value);
	return text;
}

const char *kms_property_scene_name(enum kms_property_id id, uint64_t value)
{
	const struct name_list *list = kms_properties[id].scene_names;

	for (size_t i = 0; list && i < list->count; i++) {
		if (list->names[i].value == value)
			return list->names[i].name;
	}
	return NULL;
}
