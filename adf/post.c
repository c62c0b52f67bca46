#include "adf/post.h"

#include "adf/fields.h"

struct surface adf_surface(const struct adf_buffer_config *adf, const struct format *format)
{
	struct surface surface = { .format = format, .w = adf->w, .h = adf->h };

	for (uint32_t plane = 0; plane < format->n_planes; plane++) {
		surface.planes[plane].offset = adf->offset[plane];
		surface.planes[plane].pitch = adf->pitch[plane];
	}
	return surface;
}

struct rect post_rect_at(const struct post *post, struct location location)
{
	if (location.field >= FIELD_CONFIG &&
	    post->configs[location.index].adf_intf_id != MALIDP_INTERFACE_MEMORY)
		return config_rect(&post->configs[location.index]);
	for (uint32_t i = 0; i < post->n_configs; i++) {
		const struct malidp_buffer_config *config = &post->configs[i];

		if (location.buffer >= 0 && config->adf_buffer_index == (uint32_t)location.buffer &&
		    config->adf_intf_id == MALIDP_INTERFACE_PRIMARY &&
		    config->flags != MALIDP_FLAG_SMART_BBOX)
			return config_rect(config);
	}
	return (struct rect){ 0 };
}
