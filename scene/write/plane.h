/* Writes KMS planes and framebuffers as scene JSON, for `run --record` and `import --driver kms`.
 */
#ifndef SCENE_WRITE_PLANE_H
#define SCENE_WRITE_PLANE_H

#include "io/json/write.h"
#include "kms/commit.h"

/*
 * The style in which a KMS plane is written as JSON: the order of its keys and the spelling of its
 * values. The scene loader reads both styles alike.
 */
enum plane_style {
	/* A recording uses DRM's names for enum values, and always states the modifier. */
	PLANE_STYLE_RECORDING,
	/* An imported scene is for editing, so it uses short names and omits a linear modifier. */
	PLANE_STYLE_IMPORT,
};

/*
 * Adds "src" and "crtc" to a plane's JSON object, and then each of the plane's other properties
 * whose bit, 1 << enum kms_property_id, is set in `mask`.
 */
void scene_json_add_plane_properties(cJSON *json, const struct kms_plane *plane, uint32_t mask,
				     enum plane_style style);
/*
 * Adds a framebuffer's format name, modifier and size to its JSON object, with the pitches and
 * offsets of its first `n_planes` planes. The caller adds "fd".
 */
void scene_json_add_fb(cJSON *json, const struct kms_fb *fb, const char *format, uint32_t n_planes,
		       enum plane_style style);

#endif
