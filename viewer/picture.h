/* The picture that each view shows of a post. */
#ifndef VIEWER_PICTURE_H
#define VIEWER_PICTURE_H

#include "sim/timing/afbc_cost.h"
#include "viewer/document.h"
#include "viewer/viewer.h"

struct picture {
	struct image image; /* 8 bits; no data if there is nothing to show. It may be borrowed. */
	bool premultiplied;
	struct rect crop;  /* in the source view */
	char caption[512]; /* what it shows, or why it shows nothing */

	struct image own;
	struct afbc_cost_cache afbc_costs;
};

struct picture_request {
	enum view_kind view;
	const struct hw_state
		*state; /* without the layers that are hidden; NULL for a rejected post */
	bool filtered;	/* some are */
	uint32_t layer; /* for the source view */
	uint32_t n_threads;
};

void picture_make(struct picture *picture, struct document *document,
		  const struct picture_request *request);
void picture_finish(struct picture *picture);

/* As 0xRRGGBB: for 0 to 4 layers, and for a share of the raw size from 0 to 1. */
uint32_t overdraw_color(uint32_t n_layers);
uint32_t heat_color(double share);

#endif
