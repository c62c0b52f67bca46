/*
 * What became of one post: all that reports, the test runner and the viewer show of it. It points
 * into the device, and lasts until the next post or test.
 */
#ifndef DRIVER_OUTCOME_H
#define DRIVER_OUTCOME_H

#include "driver/diagnostic.h"
#include "sim/timing/timing.h"
#include "util/image.h"

/* What the poster knows of the buffer behind a layer. */
struct layer_origin {
	const char *name;
	struct surface whole; /* what it is cropped from; no format if that is not known */
};

struct outcome {
	/* The poster fills in these. */
	uint32_t index;
	const char *name; /* or NULL */
	const char *file; /* where it came from, for messages */
	bool listed;	  /* it is one of that file's "posts" */
	struct layer_origin origins[MAX_LAYERS];

	const struct driver *driver;
	const struct product *product;
	const struct drm_mode_modeinfo *mode;
	int error;	 /* an errno, or 0 if it was accepted */
	const char *why; /* the first error, as a sentence */
	const struct diagnostic *diagnostics;
	uint32_t n_diagnostics;
	int64_t submit_ns;
	const struct malidp_image *frame; /* on screen, so perhaps an earlier post's; or NULL */

	/* These are NULL for a rejected post, and where they do not apply. */
	const struct hw_state *state;
	const struct malidp_scaler *scaler;
	const struct malidp_writeback *writeback;
	const struct malidp_timing *timing;
	const struct timing_report *model; /* the timing by engine and by line */
	const struct malidp_event *events;
	uint32_t n_events;
	int64_t frame_end_ns;
	bool has_headroom; /* the timing's limits were searched for */
};

struct outcome device_outcome(const struct malidp_device *device);

extern const struct name_list writeback_names;

static inline const char *outcome_engine_name(const struct outcome *outcome, uint32_t id)
{
	return outcome->product->engines[id].name;
}

/* A view of a public image. It does not own the pixels. */
static inline struct image image_view(const struct malidp_image *image)
{
	union {
		const void *pixels;
		uint8_t *data;
	} unconst = { image->pixels };

	return (struct image){
		.w = image->w,
		.h = image->h,
		.channels = image->channels,
		.depth = image->depth,
		.data = unconst.data,
	};
}

#endif
