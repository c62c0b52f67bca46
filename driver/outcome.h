/*
 * The result of one post or commit, with everything that reports, the test runner and the viewer
 * show about it. An outcome points into the device, and is valid until the device's next post,
 * commit or test.
 */
#ifndef DRIVER_OUTCOME_H
#define DRIVER_OUTCOME_H

#include "driver/diagnostic.h"
#include "sim/timing/timing.h"
#include "util/image.h"

/*
 * The name and the uncropped extent of a layer's buffer, which are supplied by the code that
 * submitted the layer.
 */
struct layer_origin {
	const char *name;
	/* The whole buffer that the layer is cropped from. Its format is NULL if it is unknown. */
	struct surface whole;
};

struct outcome {
	/* The caller of device_outcome() fills in the fields from `index` to `origins`. */
	uint32_t index;
	const char *name; /* The name of the ADF post or KMS commit, or NULL. */
	/* The path of the file that the post or commit came from, for use in error messages. */
	const char *file;
	/* Set if the post or commit comes from the "posts" array of a scene file. */
	bool listed;
	struct layer_origin origins[MAX_LAYERS];

	const struct driver *driver;
	const struct product *product;
	const struct drm_mode_modeinfo *mode;
	int error;	 /* A positive errno, or 0 if the post or commit was accepted. */
	const char *why; /* The message of the first error, or "" if there is none. */
	const struct diagnostic *diagnostics;
	uint32_t n_diagnostics;
	int64_t submit_ns;
	/*
	 * The frame on screen, or NULL. If the post or commit was rejected, this is an earlier
	 * frame.
	 */
	const struct malidp_image *frame;

	/*
	 * The pointers from `state` to `model` are NULL if the post or commit was rejected, or if
	 * they do not apply to it.
	 */
	const struct hw_state *state;
	const struct malidp_scaler *scaler;
	const struct malidp_writeback *writeback;
	const struct malidp_timing *timing;
	/* The timing model's detailed report, for each plane and each scanline. */
	const struct timing_report *model;
	const struct malidp_event *events;
	uint32_t n_events;
	int64_t frame_end_ns;
	/*
	 * Set if `timing` includes the minimum memory bandwidth and the maximum memory latency that
	 * avoid an underrun.
	 */
	bool has_headroom;
};

struct outcome device_outcome(const struct malidp_device *device);

extern const struct name_list writeback_names;

static inline const char *outcome_engine_name(const struct outcome *outcome, uint32_t id)
{
	return outcome->product->engines[id].name;
}

/* Wraps a public malidp_image as a struct image, which borrows the pixels. */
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
