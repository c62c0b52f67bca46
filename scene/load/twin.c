/* "adf_intf_id": "BOTH": the MEMORY twins of a post's configs, which follow its own. */
#include "adf/post.h"
#include "scene/load/loader.h"

/* It is never 0 unless it was. */
static uint16_t scale_size(uint16_t size, uint32_t output, uint32_t screen)
{
	return (uint16_t)clamp((int64_t)size * output / screen, size > 0, UINT16_MAX);
}

static uint16_t scale_place(uint16_t place, uint32_t output, uint32_t screen)
{
	return (uint16_t)clamp((int64_t)place * output / screen, 0, UINT16_MAX);
}

static bool is_input(const struct malidp_buffer_config *config)
{
	return config->flags != MALIDP_FLAG_SMART_BBOX &&
	       !(config->flags & MALIDP_FLAG_BUFFER_OUTPUT);
}

/* Whether this input alone goes to memory, while others stay on the screen. */
static bool is_selected(const struct malidp_custom_data *custom,
			const struct malidp_buffer_config *twin)
{
	bool others = false;

	for (uint32_t i = 0; i < custom->n_malidp_buffer_configs; i++) {
		const struct malidp_buffer_config *config = &custom->buffers[i];

		if (!is_input(config) || config->adf_buffer_index == twin->adf_buffer_index)
			continue;
		if (config->adf_intf_id == MALIDP_INTERFACE_MEMORY)
			return false;
		others = true;
	}
	return others && is_input(twin);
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

void fit_twins(const struct drm_mode_modeinfo *mode, const struct scene_post *post, uint32_t first)
{
	const struct adf_buffer_config *output = find_output(post);

	/* With no output, the driver has the word. */
	for (uint32_t i = first; output && i < post->custom->n_malidp_buffer_configs; i++) {
		struct malidp_buffer_config *twin = &post->custom->buffers[i];
		const bool turned = transform_swaps_axes(twin->transform);
		uint16_t *across = turned ? &twin->display_height : &twin->display_width;
		uint16_t *down = turned ? &twin->display_width : &twin->display_height;

		if (is_selected(post->custom, twin)) {
			twin->display_left = twin->display_top = 0;
			*across = (uint16_t)MIN(output->w, UINT16_MAX);
			*down = (uint16_t)MIN(output->h, UINT16_MAX);
			continue;
		}
		twin->display_left = scale_place(twin->display_left, output->w, mode->hdisplay);
		twin->display_top = scale_place(twin->display_top, output->h, mode->vdisplay);
		*across = scale_size(*across, output->w, mode->hdisplay);
		*down = scale_size(*down, output->h, mode->vdisplay);
	}
}
