/* The edits of a post's JSON that change one of its layers. Each returns a new object. */
#ifndef REPLAY_REMEDY_EDITS_H
#define REPLAY_REMEDY_EDITS_H

#include "replay/remedy/search.h"

/* A layer, and where the post speaks of it. */
struct subject {
	struct search *search;
	uint32_t index;
	const struct hw_layer *layer;
	const cJSON *json; /* its ADF entry, or its framebuffer */
	char path[48];	   /* of that */
	char name[160];
};

struct subject subject_of(struct search *search, uint32_t index);
/* As AFBC at a ratio in hundredths, or with 0 as a linear buffer. */
cJSON *edits_to_store(const struct subject *subject, const struct format *format, uint32_t percent);
cJSON *edits_to_remove(const struct subject *subject);

#endif
