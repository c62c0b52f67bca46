/* The table of rules that a post or commit can break. Rule names are a stable public interface. */
#ifndef DRIVER_RULE_H
#define DRIVER_RULE_H

#include "util/util.h"

/* If an ADF post breaks several rules, the one that comes first in this enum decides the errno. */
enum rule_id {
	RULE_CUSTOM_DATA,
	RULE_BAD_HANDLE,
	RULE_UNKNOWN_BITS,
	RULE_POST_EMPTY,
	RULE_OVERLAY_UNKNOWN,
	RULE_INTERFACE_UNKNOWN,
	RULE_BUFFER_INDEX,
	RULE_BUFFER_UNUSED,
	RULE_NO_INPUT,
	RULE_CONFIG_DUPLICATE,
	RULE_CONFIG_MISMATCH,
	RULE_OVERLAY_FORMAT,
	RULE_OVERLAY_FEATURE,
	RULE_OVERLAY_FULL,
	RULE_PLANE_COUNT,
	RULE_SUBSAMPLING,
	RULE_PITCH_SHORT,
	RULE_BUFFER_SMALL,
	RULE_PITCH_ALIGN,
	RULE_OFFSET_ALIGN,
	RULE_CHROMA_PITCH,
	RULE_AFBC_SIZE,
	RULE_AFBC_CROP,
	RULE_AFBC_FORMAT,
	RULE_AFBC_FLAG,
	RULE_TRANSFORM_FORMAT,
	RULE_SIZE_RANGE,
	RULE_OFF_SCREEN,
	RULE_ALPHA_PREMULT,
	RULE_ALPHA_FORMAT,
	RULE_SRGB,
	RULE_SMART_UNIFORM,
	RULE_SMART_OVERLAP,
	RULE_SMART_ORDER,
	RULE_SMART_BBOX,
	RULE_ROTATION_MEMORY,
	RULE_SCALER_COUNT,
	RULE_SCALER_CLOCK,
	RULE_OUTPUT_COUNT,
	RULE_OUTPUT_INTERFACE,
	RULE_OUTPUT_LAYOUT,
	RULE_OUTPUT_FORMAT,
	RULE_WRITEBACK_NO_OUTPUT,
	RULE_WRITEBACK_NO_INPUT,
	RULE_WRITEBACK_PARTIAL,
	RULE_WRITEBACK_SIZE,
	RULE_WRITEBACK_LAYER,
	RULE_WRITEBACK_LAYOUT,
	RULE_WRITEBACK_ALPHA,
	RULE_WRITEBACK_UPSCALE,
	RULE_WRITEBACK_SPECIAL_CASE,
	RULE_WRITEBACK_PATH_BUSY,
	RULE_OUTPUT_OVERLAY,
	RULE_MEMORY_ONLY_LAYER,
	RULE_ALPHA_IGNORED,
	RULE_OUTPUT_RECT,
	RULE_SRGB_NO_GAMMA,

	/* The warnings from the AFBC decoder and the timing model, which ADF and KMS share. */
	RULE_AFBC_OPAQUE,
	RULE_AFBC_LAYOUT,
	RULE_UNDERRUN,
	RULE_OVERRUN,

	RULE_KMS_FB_FLAGS,
	RULE_KMS_FB_SIZE,
	RULE_KMS_FB_FORMAT,
	RULE_KMS_AFBC_ONLY,
	RULE_KMS_FB_HANDLE,
	RULE_KMS_FB_RANGE,
	RULE_KMS_PITCH_SHORT,
	RULE_KMS_FB_SLOTS,
	RULE_KMS_FB_MODIFIER,
	RULE_KMS_AFBC_OFFSET,
	RULE_KMS_AFBC_SIZE,
	RULE_KMS_AFBC_PITCH,
	RULE_KMS_BUFFER_SMALL,
	RULE_KMS_HANDLE_UNKNOWN,
	RULE_KMS_COMMIT_FLAGS,
	RULE_KMS_PROPERTY_UNKNOWN,
	RULE_KMS_PROPERTY_VALUE,
	RULE_KMS_PLANE_INCOMPLETE,
	RULE_KMS_PLANE_FORMAT,
	RULE_KMS_CRTC_RANGE,
	RULE_KMS_SRC_OUTSIDE,
	RULE_KMS_CRTC_STATE,
	RULE_KMS_MODE_BAD,
	RULE_KMS_WRITEBACK_FB_SIZE,
	RULE_KMS_WRITEBACK_MODIFIER,
	RULE_KMS_OUTPUT_FORMAT,
	RULE_KMS_PITCH_ALIGN,
	RULE_KMS_TILE_SIZE,
	RULE_KMS_TILE_CROP,
	RULE_KMS_CRTC_SIZE,
	RULE_KMS_SRC_EMPTY,
	RULE_KMS_CHROMA_PITCH,
	RULE_KMS_PLANE_SCALING,
	RULE_KMS_PLANE_ROTATION,
	RULE_KMS_ROTATION_FORMAT,
	RULE_KMS_PLANE_AFBC,
	RULE_KMS_ALPHA_BLEND,
	RULE_KMS_ROTATION_MEMORY,
	RULE_KMS_GAMMA_LUT,
	RULE_KMS_CTM_RANGE,
	RULE_KMS_SCALER_COUNT,
	RULE_KMS_SCALER_CLOCK,
	RULE_KMS_MODESET,
	RULE_KMS_FLIP,
	RULE_KMS_BUSY,
	RULE_KMS_PLANE_CUT,
	RULE_KMS_BT2020,
	RULE_KMS_CHROMA_SWAP,
	N_RULES,
};

enum rule_flag {
	RULE_FOR_ADF = 1 << 0,
	RULE_FOR_KMS = 1 << 1,
	RULE_FOR_BOTH = RULE_FOR_ADF | RULE_FOR_KMS,
	/*
	 * If a post or commit is first rejected by a rule with this flag, it is left out of a
	 * recording, because a scene file could not express it, or its replay would be rejected for
	 * a different reason.
	 */
	RULE_NOT_RECORDED = 1 << 2,
};

struct rule {
	const char *name;
	uint32_t flags; /* The rule's flags, a bitmask of enum rule_flag. */
	int error;	/* The errno of a rejection, or 0 if the rule is only a warning. */
	/*
	 * The texts that `malidp-sim explain` prints: when the rule is broken, and how to fix that.
	 */
	const char *when;
	const char *fix;
};

extern const struct rule rule_table[N_RULES];

/* Returns whether a rule belongs to the KMS driver or, if `kms` is false, to the ADF driver. */
bool rule_applies(const struct rule *rule, bool kms);
/*
 * Finds a validation rule by name, ignoring case and accepting _ for -. If the ADF and KMS drivers
 * both have a rule with the name, returns the ADF rule. Returns NULL for an unknown name.
 */
const struct rule *rule_from_name(const char *name);
/* Returns the name, such as "EINVAL", of a positive errno that a post or commit can fail with. */
const char *errno_name(int error);

#endif
