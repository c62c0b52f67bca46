#include "replay/requested.h"

#include <assert.h>
#include <stdio.h>

#include "adf/post.h"
#include "driver/device.h"
#include "io/png_file.h"
#include "kms/format.h"
#include "replay/buffers.h"

/* Caps a coordinate at 65536, which is outside any picture, yet cannot overflow in a sum. */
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

/*
 * Finds the whole buffer that a layer is cropped from: as the scene stored it or, failing that, as
 * the ADF post or KMS commit describes it.
 */
static void find_whole_buffer(const struct submission *submission, const struct buffer_info *info,
			      const int32_t *handles, struct surface described,
			      struct requested_layer *layer)
{
	for (size_t plane = 0; plane < FORMAT_MAX_PLANES; plane++) {
		const struct object *object =
			handles_buffer(&submission->device->handles, handles[plane]);

		described.planes[plane].memory = object ? object->memory : NULL;
		described.planes[plane].size = object ? object->size : 0;
	}
	layer->name = info->name;
	layer->whole = info->stored;
	surface_attach(&layer->whole.surface, described.planes[0].memory, described.planes[0].size);
	if (can_decode(&layer->whole))
		return;
	layer->whole = (struct storage){ .surface = described, .yuv = info->stored.yuv };
	if (layer->afbc || !can_decode(&layer->whole))
		layer->whole.surface.format = NULL;
}

/*
 * Makes room in the sorted list for a layer on the overlay engine `engine`. Returns the new
 * element, or NULL if the list is full.
 */
static struct requested_layer *insert_layer(struct requested_layers *layers, uint32_t engine)
{
	if (layers->count == MAX_REQUESTED_LAYERS) {
		layers->n_left_out++;
		return NULL;
	}

	uint32_t index = layers->count++;

	for (; index > 0 && layers->items[index - 1].engine > engine; index--)
		layers->items[index] = layers->items[index - 1];
	return &layers->items[index];
}

static void add_kms_plane(const struct submission *submission, uint32_t index,
			  struct requested_layers *layers)
{
	const struct kms_plane *plane = &submission->kms.planes[index];
	struct requested_layer *layer = insert_layer(layers, plane->id);
	const struct kms_fb *fb = &plane->fb;
	const struct format *format = kms_format(fb->fourcc);
	const uint64_t *values = plane->values;
	const struct location location = at_layer(&submission->device->diagnostics, plane->label);
	struct surface described = { .format = format, .w = fb->w, .h = fb->h };
	char text[NAME_TEXT_SIZE];

	assert(layer);
	*layer = (struct requested_layer){
		.engine = plane->id,
		.index = plane->label,
		.afbc = modifier_is_arm(fb->modifiers[0]),
		.premultiplied = values[PROP_BLEND] != KMS_BLEND_COVERAGE,
		.crop = { bounded(values[PROP_SRC_X] >> 16), bounded(values[PROP_SRC_Y] >> 16),
			  bounded(values[PROP_SRC_W] >> 16), bounded(values[PROP_SRC_H] >> 16) },
		.dst = kms_rect_at(&submission->kms.commit, location),
	};
	snprintf(layer->format, sizeof(layer->format), "%s",
		 format ? kms_format_name(format) : fourcc_name(fb->fourcc, text));
	for (uint32_t i = 0; format && i < format->n_planes; i++) {
		described.planes[i].offset = fb->offsets[i];
		described.planes[i].pitch = (uint64_t)fb->pitches[i] << kms_is_tiled(format);
	}
	find_whole_buffer(submission, &submission->infos[index], fb->handles, described, layer);
}

/* ADF has no source position: a post crops a linear buffer by giving an offset into it. */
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

static void add_adf_config(const struct submission *submission,
			   const struct malidp_buffer_config *config,
			   struct requested_layers *layers)
{
	const struct adf_buffer_config *adf = &submission->adf.buffers[config->adf_buffer_index];
	struct requested_layer *layer = insert_layer(layers, adf->overlay_engine);
	const struct format *format = format_from_fourcc(adf->format);
	const bool afbc = config->flags & MALIDP_FLAG_AFBC;
	char text[NAME_TEXT_SIZE];

	if (!layer)
		return;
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
	find_whole_buffer(submission, &submission->infos[config->adf_buffer_index], adf->fd,
			  format ? adf_surface(adf, format) : (struct surface){ 0 }, layer);
	crop_by_offset(layer, adf->offset[0]);
}

/*
 * Whether a malidp_buffer_config describes an input layer. An input buffer that goes both to the
 * screen and to memory has two such structs, and only the one for the screen counts.
 */
static bool is_layer(const struct submission *submission, const struct malidp_buffer_config *config)
{
	const struct malidp_custom_data *custom = submission->adf.custom;

	if (config->adf_buffer_index >= submission->adf.n_buffers ||
	    (config->flags & (MALIDP_FLAG_BUFFER_OUTPUT | MALIDP_FLAG_SMART_BBOX)))
		return false;
	for (uint32_t i = 0; i < custom->n_malidp_buffer_configs; i++) {
		const struct malidp_buffer_config *other = &custom->buffers[i];

		if (config->adf_intf_id == MALIDP_INTERFACE_MEMORY &&
		    other->adf_intf_id == MALIDP_INTERFACE_PRIMARY &&
		    other->adf_buffer_index == config->adf_buffer_index)
			return false;
	}
	return true;
}

void submission_requested_layers(const struct submission *submission,
				 struct requested_layers *layers)
{
	layers->count = layers->n_left_out = 0;
	if (submission->kind == SUBMISSION_KMS_COMMIT) {
		for (uint32_t i = 0; i < submission->kms.commit.n_planes; i++)
			add_kms_plane(submission, i, layers);
		return;
	}
	for (uint32_t i = 0; i < submission->adf.custom->n_malidp_buffer_configs; i++) {
		const struct malidp_buffer_config *config = &submission->adf.custom->buffers[i];

		if (is_layer(submission, config))
			add_adf_config(submission, config, layers);
	}
}

bool replay_requested_layers(struct replay *replay, struct requested_layers *layers,
			     struct error *error)
{
	if (!replay_fill_buffers(replay, replay_post(replay), true, error))
		return false;
	submission_requested_layers(&replay->submission, layers);
	return true;
}
