/* An ADF post: the Android Display Framework's equivalent of a KMS atomic commit. */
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

/*
 * Watches a device's posts. before_post() runs before write-back can change any buffer, and
 * after_post() runs once the post's result is known.
 */
struct post_observer {
	struct observer base;
	void (*before_post)(struct observer *observer, const struct post *post);
	void (*after_post)(struct observer *observer);
};

/*
 * Returns the on-screen rectangle of the layer that a diagnostic's location refers to, or an empty
 * rectangle if there is no such layer.
 */
struct rect post_rect_at(const struct post *post, struct location location);

/*
 * Returns a struct surface with an ADF buffer's size, offsets and pitches, but with no memory
 * attached.
 */
struct surface adf_surface(const struct adf_buffer_config *adf, const struct format *format);

/*
 * Returns the destination rectangle of a malidp_buffer_config, with the width and height after
 * rotation.
 */
static inline struct rect config_rect(const struct malidp_buffer_config *config)
{
	const bool swap = transform_swaps_axes(config->transform);

	return (struct rect){ config->display_left, config->display_top,
			      swap ? config->display_height : config->display_width,
			      swap ? config->display_width : config->display_height };
}

#endif
