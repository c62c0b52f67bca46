/*
 * Builds the edits of a post's JSON that change one of its layers. A set of edits is a JSON object
 * that maps paths within the post to new values, where null removes the path.
 */
#ifndef REPLAY_REMEDY_EDITS_H
#define REPLAY_REMEDY_EDITS_H

#include "replay/remedy/search.h"

/*
 * The layer that a remedy for an underrun changes, and where the post's JSON describes that layer.
 */
struct remedy_target {
	struct search *search;
	uint32_t index;
	const struct hw_layer *layer;
	const cJSON *json; /* The layer's entry in `adf_buffers`, or its KMS plane's `fb`. */
	/* The JSON path of the layer within the scene's post, such as "planes[0].fb". */
	char path[48];
	char name[160];
};

struct remedy_target remedy_target_of(struct search *search, uint32_t index);
/*
 * Returns new JSON edits of a scene's post that store a layer's picture in `format`: as AFBC that
 * compresses to `percent` of the raw size or, if `percent` is 0, as a linear buffer. The caller
 * deletes the edits.
 */
cJSON *edits_to_convert(const struct remedy_target *target, const struct format *format,
			uint32_t percent);
/* Returns new JSON edits that remove a layer from a scene's post. The caller deletes the edits. */
cJSON *edits_to_remove(const struct remedy_target *target);

#endif
