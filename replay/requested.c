#include "replay/requested.h"

#include <stdio.h>

#include "adf/post.h"
#include "io/png_file.h"
#include "kms/format.h"

/* Far enough to be off any picture, and near enough that sums cannot overflow. */
static int32_t bounded(uint64_t value)
{
	return (int32_t)MIN(value, 1U << 16);
}

static bool can_decode(const struct storage *storage)
{
	const struct surface *surface = &storage->surface;
	const struct surface_plane *first = &surface->planes[0];

	if (!surface->format || MIN(surface->w, surface->h) == 0 ||
	    MAX(surface->w, surface->h) > MAX_IMAGE_SIDE)
		return false;
	if (storage->afbc)
		return first->offset +
			       afbc_blocks_for(surface->w, surface->h) * AFBC_HEADER_BYTES <=
		       first->size;
	for (uint32_t plane = 0; plane < surface->format->n_planes; plane++) {
		if (!format_is_linear(surface->format) || surface->planes[plane].pitch == 0 ||
		    surface_plane_end(surface, plane) > surface->planes[plane].size)
			return false;
	}
	return true;
}

/* The buffer as it was stored, or failing that as the post describes it. */
static bool find_picture(struct replay *replay, const int32_t *buffers, struct surface described,
			 struct requested_layer *layer, struct error *error)
{
	const struct scene_buffer *first = replay_buffer(replay, buffers[0]);

	for (size_t plane = 0; plane < FORMAT_MAX_PLANES; plane++) {
		described.planes[plane].size = replay_buffer(replay, buffers[plane])->size;
		described.planes[plane].memory = replay_memory(replay, buffers[plane], error);
		if (!described.planes[plane].memory)
			return false;
	}
	layer->name = replay_buffer_name(&replay->scene->buffers[buffers[0]]);
	layer->whole = first->storage;
	surface_attach(&layer->whole.surface, described.planes[0].memory, first->size);
	if (!first->shapeless && first->only_plane == ALL_PLANES && can_decode(&layer->whole))
		return true;
	layer->whole = (struct storage){ .surface = described, .yuv = first->storage.yuv };
	if (layer->afbc || !can_decode(&layer->whole))
		layer->whole.surface.format = NULL;
	return true;
}

static bool ask_plane(struct replay *replay, uint32_t index, struct requested_layer *layer,
		      struct error *error)
{
	const struct scene_post *post = replay_post(replay);
	const struct kms_plane *plane = &post->commit->commit.planes[index];
	const struct kms_fb *fb = &plane->fb;
	const struct format *format = kms_format(fb->fourcc);
	const uint64_t *values = plane->values;
	const struct location location = { .field = replay->outcome.driver->layer_field,
					   .index = plane->label };
	struct surface described = { .format = format, .w = fb->w, .h = fb->h };
	char text[NAME_TEXT_SIZE];

	*layer = (struct requested_layer){
		.engine = plane->id,
		.index = plane->label,
		.afbc = fb->modifiers[0] >> 56 == DRM_FORMAT_MOD_VENDOR_ARM,
		.premultiplied = values[PROP_BLEND] != KMS_BLEND_COVERAGE,
		.crop = { bounded(values[PROP_SRC_X] >> 16), bounded(values[PROP_SRC_Y] >> 16),
			  bounded(values[PROP_SRC_W] >> 16), bounded(values[PROP_SRC_H] >> 16) },
		.dst = kms_rect_at(&post->commit->commit, location),
	};
	snprintf(layer->format, sizeof(layer->format), "%s",
		 format ? kms_format_name(format) : fourcc_name(fb->fourcc, text));
	for (uint32_t i = 0; format && i < format->n_planes; i++) {
		described.planes[i].offset = fb->offsets[i];
		described.planes[i].pitch = (uint64_t)fb->pitches[i] << kms_is_tiled(format);
	}
	return find_picture(replay, post->buffers[index].fd, described, layer, error);
}

/* ADF crops a linear buffer by its offset. */
static void crop_by_offset(struct requested_layer *layer, uint64_t offset)
{
	const struct surface *whole = &layer->whole.surface;
	const struct surface_plane *first = &whole->planes[0];

	if (!whole->format || layer->whole.afbc || layer->afbc || offset < first->offset)
		return;

	const struct format_plane *block = &whole->format->planes[0];

	offset -= first->offset;
	layer->crop.x = bounded(offset % first->pitch / block->block_bytes * block->block_w);
	layer->crop.y = bounded(offset / first->pitch * block->block_h);
}

static bool ask_config(struct replay *replay, const struct malidp_buffer_config *config,
		       struct requested_layer *layer, struct error *error)
{
	const struct adf_buffer_config *adf =
		&replay_post(replay)->buffers[config->adf_buffer_index];
	const struct format *format = format_from_fourcc(adf->format);
	const bool afbc = config->flags & MALIDP_FLAG_AFBC;
	char text[NAME_TEXT_SIZE];

	*layer = (struct requested_layer){
		.engine = adf->overlay_engine,
		.index = config->adf_buffer_index,
		.afbc = afbc,
		.premultiplied = config->alpha_mode & MALIDP_ALPHA_MODE_PREMULT,
		.crop = { afbc ? config->afbc_crop_l : 0, afbc ? config->afbc_crop_t : 0,
			  bounded(adf->w), bounded(adf->h) },
		.dst = config_rect(config),
	};
	snprintf(layer->format, sizeof(layer->format), "%s", fourcc_name(adf->format, text));
	if (!find_picture(replay, adf->fd,
			  format ? adf_surface(adf, format) : (struct surface){ 0 }, layer, error))
		return false;
	crop_by_offset(layer, adf->offset[0]);
	return true;
}

/* An input that also goes to memory has two configs, of which this picks the screen's. */
static bool is_layer(const struct scene_post *post, const struct malidp_buffer_config *config)
{
	if (config->adf_buffer_index >= post->n_buffers ||
	    (config->flags & (MALIDP_FLAG_BUFFER_OUTPUT | MALIDP_FLAG_SMART_BBOX)))
		return false;
	for (uint32_t i = 0; i < post->custom->n_malidp_buffer_configs; i++) {
		const struct malidp_buffer_config *other = &post->custom->buffers[i];

		if (config->adf_intf_id == MALIDP_INTERFACE_MEMORY &&
		    other->adf_intf_id == MALIDP_INTERFACE_PRIMARY &&
		    other->adf_buffer_index == config->adf_buffer_index)
			return false;
	}
	return true;
}

static void insert(struct requested_layers *layers, const struct requested_layer *layer)
{
	uint32_t location = layers->count++;

	for (; location > 0 && layers->items[location - 1].engine > layer->engine; location--)
		layers->items[location] = layers->items[location - 1];
	layers->items[location] = *layer;
}

bool replay_requested_layers(struct replay *replay, struct requested_layers *layers,
			     struct error *error)
{
	const struct scene_post *post = replay_post(replay);
	const uint32_t n = post->commit ? post->commit->commit.n_planes
					: post->custom->n_malidp_buffer_configs;
	struct requested_layer layer;

	layers->count = layers->n_left_out = 0;
	for (uint32_t i = 0; i < n; i++) {
		if (!post->commit && !is_layer(post, &post->custom->buffers[i]))
			continue;
		if (layers->count == MAX_REQUESTED_LAYERS)
			layers->n_left_out++;
		else if (post->commit
				 ? ask_plane(replay, i, &layer, error)
				 : ask_config(replay, &post->custom->buffers[i], &layer, error))
			insert(layers, &layer);
		else
			return false;
	}
	return true;
}
