/* The table of the driver's properties: their types and ranges, and which objects have them. */
#ifndef KMS_PROPERTY_H
#define KMS_PROPERTY_H

#include <drm_mode.h>

#include "io/names.h"
#include "sim/product.h"

enum kms_property_id {
	PROP_TYPE,
	PROP_FB_ID,
	PROP_IN_FENCE_FD,
	PROP_CRTC_ID, /* connectors have it too */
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

/* The kinds of object, each a bit. The planes' follow enum engine_kind. */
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
	KMS_PIXEL = 65536, /* in the SRC properties */
};

struct kms_property {
	const char *name;
	uint32_t flags;		       /* DRM_MODE_PROP_* */
	uint32_t owners;	       /* enum kms_owner */
	int64_t min, max;	       /* of a range; an unsigned one has -1 for 2^64 - 1 */
	const struct name_list *names; /* of an enum or a bitmask, whose values are masks */
	uint32_t object_type;	       /* DRM_MODE_OBJECT_* */
	uint64_t initial;
};

extern const struct kms_property kms_properties[N_PROPERTIES];

static inline enum kms_owner kms_plane_owner(const struct engine *plane)
{
	return 1 << plane->kind;
}

/* Whether a value is in a property's range. Any id passes for an object or a blob. */
bool kms_property_takes(enum kms_property_id id, uint64_t value);
/* A value as people write it: "Coverage", "rotate-90 | reflect-x", "-8", or "31.5" for SRC_H. */
const char *kms_property_text(enum kms_property_id id, uint64_t value,
			      char text[static NAME_TEXT_SIZE]);

#endif
