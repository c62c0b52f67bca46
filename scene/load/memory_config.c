/*
 * In a scene, a malidp_buffer_config with "adf_intf_id": "BOTH" stands for two: one for the screen
 * (PRIMARY) and a copy for write-back (MEMORY). This file fits the copies to the post's write-back
 * buffer.
 */
#include "adf/post.h"
#include "scene/load/loader.h"

/* Scales a size from the screen to the write-back buffer. A size above 0 never becomes 0. */
static uint16_t scale_size(uint16_t size, uint32_t output, uint32_t screen)
{
	return (uint16_t)clamp((int64_t)size * output / screen, size > 0, UINT16_MAX);
}

static uint16_t scale_position(uint16_t location, uint32_t output, uint32_t screen)
{
	return (uint16_t)clamp((int64_t)location * output / screen, 0, UINT16_MAX);
}

static bool is_input(const struct malidp_buffer_config *config)
{
	return config->flags != MALIDP_FLAG_SMART_BBOX &&
	       !(config->flags & MALIDP_FLAG_BUFFER_OUTPUT);
}

/*
 * Returns whether `copy` is the only input layer that is written back to memory, while other layers
 * go only to the screen.
 */
static bool is_only_input_to_memory(const struct malidp_custom_data *custom,
				    const struct malidp_buffer_config *copy)
{
	bool others = false;

	for (uint32_t i = 0; i < custom->n_malidp_buffer_configs; i++) {
		const struct malidp_buffer_config *config = &custom->buffers[i];

		if (!is_input(config) || config->adf_buffer_index == copy->adf_buffer_index)
			continue;
		if (config->adf_intf_id == MALIDP_INTERFACE_MEMORY)
			return false;
		others = true;
	}
	return others && is_input(copy);
}

static const struct adf_buffer_config *find_output(const struct scene_post *post)
{
	for (uint32_t i = 0; i < post->custom->n_malidp_buffer_configs; i++) {
		const struct malidp_buffer_config *config = &post->custom->buffers[i];

		if ((config->flags & MALIDP_FLAG_BUFFER_OUTPUT) &&
		    config->adf_buffer_index < post->n_buffers)
			return &post->buffers[config->adf_buffer_index];
	}
	return NULL;
}

void fit_memory_configs(const struct drm_mode_modeinfo *mode, const struct scene_post *post,
			uint32_t first)
{
	const struct adf_buffer_config *output = find_output(post);

	/*
	 * If the post has no write-back buffer, the malidp_buffer_configs that were copied for
	 * write-back stay as they are, for the driver to check.
	 */
	for (uint32_t i = first; output && i < post->custom->n_malidp_buffer_configs; i++) {
		struct malidp_buffer_config *copy = &post->custom->buffers[i];
		const bool rotated = transform_swaps_axes(copy->transform);
		uint16_t *across = rotated ? &copy->display_height : &copy->display_width;
		uint16_t *down = rotated ? &copy->display_width : &copy->display_height;

		if (is_only_input_to_memory(post->custom, copy)) {
			copy->display_left = copy->display_top = 0;
			*across = (uint16_t)MIN(output->w, UINT16_MAX);
			*down = (uint16_t)MIN(output->h, UINT16_MAX);
			continue;
		}
		copy->display_left = scale_position(copy->display_left, output->w, mode->hdisplay);
		copy->display_top = scale_position(copy->display_top, output->h, mode->vdisplay);
		*across = scale_size(*across, output->w, mode->hdisplay);
		*down = scale_size(*down, output->h, mode->vdisplay);
	}
}
