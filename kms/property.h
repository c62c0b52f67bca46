/*
 * The table of KMS properties: each property's type and range, the objects that have the property,
 * and its key in a scene file.
 */
#ifndef KMS_PROPERTY_H
#define KMS_PROPERTY_H

#include <drm_mode.h>

#include "io/names.h"
#include "sim/product.h"

enum kms_property_id {
	PROP_TYPE,
	PROP_FB_ID,
	PROP_IN_FENCE_FD,
	PROP_CRTC_ID, /* Both planes and connectors have the CRTC_ID property. */
	PROP_CRTC_X,
	PROP_CRTC_Y,
	PROP_CRTC_W,
	PROP_CRTC_H,
	PROP_SRC_X,
	PROP_SRC_Y,
	PROP_SRC_W,
	PROP_SRC_H,
	PROP_IN_FORMATS,
	PROP_ALPHA,
	PROP_BLEND,
	PROP_ROTATION,
	PROP_COLOR_ENCODING,
	PROP_COLOR_RANGE,

	PROP_ACTIVE,
	PROP_MODE_ID,
	PROP_OUT_FENCE_PTR,
	PROP_VRR_ENABLED,
	PROP_CTM,
	PROP_GAMMA_LUT,
	PROP_GAMMA_LUT_SIZE,

	PROP_EDID,
	PROP_DPMS,
	PROP_LINK_STATUS,
	PROP_NON_DESKTOP,
	PROP_TILE,
	PROP_WRITEBACK_OUT_FENCE_PTR,
	PROP_WRITEBACK_FB_ID,
	PROP_WRITEBACK_PIXEL_FORMATS,
	N_PROPERTIES,

	N_PLANE_PROPERTIES = PROP_ACTIVE,
};

/*
 * A bit for each kind of KMS object that can have a property. The bits for planes follow enum
 * engine_kind.
 */
enum kms_owner {
	ON_VIDEO = 1 << ENGINE_VIDEO,
	ON_GRAPHICS = 1 << ENGINE_GRAPHICS,
	ON_SMART = 1 << ENGINE_SMART,
	ON_CRTC = 1 << 3,
	ON_DISPLAY = 1 << 4,
	ON_WRITEBACK = 1 << 5,
	ON_PLANES = ON_VIDEO | ON_GRAPHICS | ON_SMART,
	ON_CONNECTORS = ON_DISPLAY | ON_WRITEBACK,
};

enum kms_blend {
	KMS_BLEND_PREMULTIPLIED,
	KMS_BLEND_COVERAGE,
	KMS_BLEND_NONE,
};

enum kms_encoding {
	KMS_BT601,
	KMS_BT709,
	KMS_BT2020,
};

enum {
	KMS_OPAQUE = 65535,
	KMS_GAMMA_SIZE = 4096,
	KMS_PIXEL = 65536, /* One pixel in the 16.16 fixed point of the SRC_* properties. */
};

struct kms_property {
	const char *name; /* The property's name in DRM. */
	uint32_t flags;	  /* The property's DRM_MODE_PROP_* flags. */
	uint32_t owners;  /* Mask of the enum kms_owner objects that have the property. */
	/* Limits of a range property. In an unsigned range, a `max` of -1 stands for 2^64 - 1. */
	int64_t min, max;
	/* DRM's names for an enum or bitmask property. A bitmask's values are masks, not bit
	 * numbers. */
	const struct name_list *names;
	uint32_t object_type; /* The DRM_MODE_OBJECT_* type that an object property refers to. */
	uint64_t initial;
	/*
	 * Where a scene file sets the property, such as "alpha" or "src[2]", or NULL if a scene
	 * cannot set the property. The key of a plane property is relative to an item of "planes",
	 * and the key of a CRTC property is relative to the commit.
	 */
	const char *scene_key;
	/*
	 * Names that a scene file accepts for an enum property besides DRM's names, or NULL. The
	 * first name for each value is the preferred spelling.
	 */
	const struct name_list *scene_names;
};

extern const struct kms_property kms_properties[N_PROPERTIES];

static inline enum kms_owner kms_plane_owner(const struct engine *plane)
{
	return 1 << plane->kind;
}

/*
 * Returns whether a value is within a property's range. For an object or blob property, any 32-bit
 * id passes.
 */
bool kms_property_takes(enum kms_property_id id, uint64_t value);
/*
 * Formats a property's value as people write it: "Coverage", "rotate-90 | reflect-x", "-8", or
 * "31.5" for SRC_H. Returns `text`.
 */
const char *kms_property_text(enum kms_property_id id, uint64_t value,
			      char text[static NAME_TEXT_SIZE]);
/*
 * Returns a scene file's preferred name for a value of an enum property, such as "bt709", or NULL
 * if the property's `scene_names` has no name for the value.
 */
const char *kms_property_scene_name(enum kms_property_id id, uint64_t value);

#endif
