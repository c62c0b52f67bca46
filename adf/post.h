/* An ADF post, and how it reaches the device. */
#ifndef ADF_POST_H
#define ADF_POST_H

#include <malidp-sim/device.h>

#include "driver/diagnostic.h"
#include "driver/observer.h"

struct post {
	const struct adf_buffer_config *buffers;
	const struct malidp_buffer_config *configs;
	uint32_t n_buffers, n_configs;
};

/* Told of each post: first while its buffers are still untouched, then with its outcome. */
struct post_observer {
	struct observer base;
	void (*before_post)(struct observer *observer, const struct post *post);
	void (*after_post)(struct observer *observer);
};

/* The rectangle on screen that a place in a post belongs to; empty if it has none. */
struct rect post_rect_at(const struct post *post, struct location location);

/* Where an ADF buffer's pixels are, without the memory. */
struct surface adf_surface(const struct adf_buffer_config *adf, const struct format *format);

/* A config's rectangle, after rotation. */
static inline struct rect config_rect(const struct malidp_buffer_config *config)
{
	const bool swap = transform_swaps_axes(config->transform);

	return (struct rect){ config->display_left, config->display_top,
			      swap ? config->display_height : config->display_width,
			      swap ? config->display_width : config->display_height };
}

#endif
