/* Builds the picture that each of the viewer's views shows for a post. */
#ifndef VIEWER_PICTURE_H
#define VIEWER_PICTURE_H

#include "sim/timing/afbc_cost.h"
#include "viewer/document.h"
#include "viewer/viewer.h"

struct picture {
	/*
	 * The 8-bit image that the viewer shows, which has no data if there is nothing to show. Its
	 * pixels are those of `own`, or are borrowed from the current frame or write-back.
	 */
	struct image image;
	bool premultiplied;
	/* In the view of a layer's source buffer, the part of the buffer that the layer reads. */
	struct rect crop;
	/*
	 * The viewer's caption, which says what the picture shows, or why there is nothing to show.
	 */
	char caption[512];

	struct image own;
	struct afbc_cost_cache afbc_costs;
};

struct picture_request {
	enum view_kind view;
	/* The post's hardware state without the hidden layers, or NULL for a rejected post. */
	const struct hw_state *state;
	bool filtered; /* Whether the user has hidden any layers. */
	/* The index of the layer to show in the viewer's view of a source buffer. */
	uint32_t layer;
	uint32_t n_threads;
};

/*
 * Rebuilds the viewer's picture, which may be zeroed or already in use, from the current post. The
 * picture is valid until `document->outcome` changes.
 */
void picture_make(struct picture *picture, struct document *document,
		  const struct picture_request *request);
void picture_finish(struct picture *picture);

/* Returns the overdraw view's colour, as 0xRRGGBB, for a pixel that 0 to 4 layers cover. */
uint32_t overdraw_color(uint32_t n_layers);
/*
 * Returns the AFBC view's colour, as 0xRRGGBB, for a compressed size from 0 to 1 of the raw size.
 */
uint32_t heat_color(double share);

#endif
