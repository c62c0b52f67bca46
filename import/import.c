#include "import/import.h"

#include <stdlib.h>

#include "io/json/read.h"
#include "io/png_file.h"
#include "io/text.h"
#include "scene/load/loader.h"
#include "scene/modifier.h"

/*
 * Returns a layer's name as a new string, changed only as needed to be a unique key of the scene's
 * "buffers".
 */
static char *unique_name(const struct import *import, size_t index, const char *wanted)
{
	char *name = text_format("%s%s", key_is_ignored(wanted) ? "layer " : "", wanted);

	for (size_t i = 0; name && i < index; i++) {
		if (strcmp(import->buffers[i].name, name) != 0)
			continue;

		char *numbered = text_format("%s (%zu)", name, index);

		free(name);
		name = numbered ? unique_name(import, index, numbered) : NULL;
		free(numbered);
		break;
	}
	return name;
}

/*
 * Returns a layer's source rectangle rounded to whole pixels, with its origin on a whole chroma
 * sample.
 */
static struct rect whole_crop(struct dump *dump, const struct dump_layer *layer)
{
	const bool swap = transform_swaps_axes(layer->transform);
	const int32_t hsub = layer->format->hsub, vsub = layer->format->vsub;
	const struct rect crop = {
		MAX(to_coordinate(layer->crop_x), 0) / hsub * hsub,
		MAX(to_coordinate(layer->crop_y), 0) / vsub * vsub,
		MAX(to_coordinate(layer->crop_w), 1),
		MAX(to_coordinate(layer->crop_h), 1),
	};

	if (layer->solid)
		return (struct rect){ 0, 0, MAX(swap ? layer->frame.h : layer->frame.w, 1),
				      MAX(swap ? layer->frame.w : layer->frame.h, 1) };
	if (crop.x != layer->crop_x || crop.y != layer->crop_y || crop.w != layer->crop_w ||
	    crop.h != layer->crop_h)
		dump_guess(dump, "%s: its crop, %gx%g at %g,%g, is rounded to %dx%d at %d,%d",
			   layer->name, layer->crop_w, layer->crop_h, layer->crop_x, layer->crop_y,
			   crop.w, crop.h, crop.x, crop.y);
	return crop;
}

static bool import_placeholder(struct import *import, struct scene_buffer *buffer,
			       struct adf_buffer_config *adf)
{
	const struct surface *surface = &buffer->storage.surface;
	const int handle = malidp_buffer_import(import->device, import, buffer->size);

	*adf = (struct adf_buffer_config){
		.w = surface->w,
		.h = surface->h,
		.format = format_fourcc(surface->format),
		.n_planes = surface->format->n_planes,
		.acquire_fence = -1,
	};
	for (uint32_t plane = 0; plane < adf->n_planes; plane++) {
		adf->fd[plane] = handle;
		adf->offset[plane] = (uint32_t)surface->planes[plane].offset;
		adf->pitch[plane] = (uint32_t)surface->planes[plane].pitch;
	}
	return handle >= 0;
}

/*
 * Works out the placeholder buffer of a layer. Returns false, and sets the layer's `gpu_reasons`,
 * if no scene could hold the buffer.
 */
static bool describe_buffer_of(struct import *import, size_t index, struct rect crop)
{
	const struct dump_layer *layer = &import->dump->layers[index];
	struct scene_buffer *buffer = &import->buffers[index];
	struct surface *surface = &buffer->storage.surface;
	const bool blended =
		format_has_alpha(layer->format) && (layer->alpha_mode & MALIDP_ALPHA_MODE_PIXEL);
	char *reason = import->gpu_reasons[index];
	enum layout layout = LAYOUT_LINEAR;
	struct error unused;

	if (!modifier_layout(layer->modifier, &layout, &unused) || layout > LAYOUT_AFBC ||
	    (layout == LAYOUT_AFBC && !afbc_can_pack(layer->format))) {
		char name[160];

		modifier_name(layer->modifier, name, sizeof(name));
		text_append(reason, sizeof(*import->gpu_reasons),
			    "Mali-DP cannot read %s with the modifier %s", layer->format->name,
			    name);
		return false;
	}

	*surface = (struct surface){ .format = layer->format,
				     .w = MAX(layer->buffer_w, (uint32_t)(crop.x + crop.w)),
				     .h = MAX(layer->buffer_h, (uint32_t)(crop.y + crop.h)) };
	buffer->storage.afbc = layout == LAYOUT_AFBC || !format_is_linear(layer->format);
	buffer->storage.premultiply = blended && (layer->alpha_mode & MALIDP_ALPHA_MODE_PREMULT);
	buffer->storage.yuv = format_is_yuv(layer->format) ? layer->yuv : YUV_BT601_NARROW;
	buffer->pattern = (struct pattern){ .kind = layer->solid ? PATTERN_SOLID : PATTERN_TESTCARD,
					    .variant = (uint32_t)index,
					    .translucent = blended && index > 0 };
	for (uint32_t plane = 0; plane < layer->format->n_planes && !buffer->storage.afbc;
	     plane++) {
		/* A DRM pitch counts one row of pixels, but an ADF pitch counts a row of tiles. */
		const uint64_t pitch = (uint64_t)layer->pitch[plane] *
				       (plane == 0 ? layer->format->planes[0].block_h : 1);

		if (pitch >= format_row_bytes(layer->format, plane, surface->w))
			surface->planes[plane].pitch = pitch;
	}
	buffer->size = lay_out_buffer(buffer, LAYOUT_ALIGN);
	/*
	 * A buffer may take half of the usual maximum size, so that the buffers of seven layers fit
	 * within a scene's limit on resident memory.
	 */
	if (MAX(surface->w, surface->h) <= MAX_IMAGE_SIDE &&
	    buffer->size <= SCENE_MAX_BUFFER_BYTES / 2)
		return true;
	import->gpu_rules[index] = RULE_SIZE_RANGE;
	text_append(reason, sizeof(*import->gpu_reasons), "its buffer, %ux%u, is too large",
		    surface->w, surface->h);
	return false;
}

static void crop_layer(struct malidp_plan_layer *out, const struct dump_layer *layer,
		       const struct storage *storage, struct rect crop)
{
	struct malidp_buffer_config *config = &out->config;

	config->flags = flags_as_stored(storage);
	out->buffer.w = crop.w;
	out->buffer.h = crop.h;
	if (!storage->afbc) {
		for (uint32_t plane = 0; plane < out->buffer.n_planes; plane++)
			out->buffer.offset[plane] =
				(uint32_t)surface_address(&storage->surface, plane, crop.x, crop.y);
		return;
	}
	config->flags |= (layer->modifier & AFBC_FORMAT_MOD_YTR ? MALIDP_FLAG_AFBC_YTR : 0) |
			 (layer->modifier & AFBC_FORMAT_MOD_SPLIT ? MALIDP_FLAG_AFBC_SPLITBLK : 0);
	config->afbc_crop_l = (uint16_t)crop.x;
	config->afbc_crop_t = (uint16_t)crop.y;
	config->afbc_crop_r =
		(uint16_t)(align_up(storage->surface.w, AFBC_BLOCK) - crop.x - crop.w);
	config->afbc_crop_b =
		(uint16_t)(align_up(storage->surface.h, AFBC_BLOCK) - crop.y - crop.h);
}

static uint32_t alpha_mode_of(const struct dump_layer *layer)
{
	if (layer->layer_alpha < 255)
		return MALIDP_ALPHA_MODE_LAYER;
	return layer->format && format_has_alpha(layer->format) ? layer->alpha_mode
								: MALIDP_ALPHA_MODE_NONE;
}

static bool add_layer(struct import *import, size_t index)
{
	struct dump *dump = import->dump;
	struct dump_layer *layer = &dump->layers[index];
	struct malidp_plan_layer *out = &import->layers[index];
	struct scene_buffer *buffer = &import->buffers[index];
	const struct drm_mode_modeinfo *mode = &import->device->state.mode;

	*buffer = (struct scene_buffer){ .name = unique_name(import, index, layer->name),
					 .only_plane = ALL_PLANES };
	if (!buffer->name)
		return false;
	if (layer->solid) {
		dump_guess(dump,
			   "%s: it is a solid colour, which the dump does not give; it gets a "
			   "buffer of a dark one",
			   layer->name);
		layer->frame = rect_intersect(
			layer->frame, (struct rect){ 0, 0, mode->hdisplay, mode->vdisplay });
	}
	*out = (struct malidp_plan_layer){
		.config = { .transform = layer->transform,
			    .layer_alpha = layer->layer_alpha,
			    .alpha_mode = alpha_mode_of(layer) },
		.x = layer->frame.x,
		.y = layer->frame.y,
		.w = layer->frame.w,
		.h = layer->frame.h,
		.force_gpu = true,
	};
	import->gpu_rules[index] = RULE_OVERLAY_FORMAT;
	if (!layer->format) {
		text_append(import->gpu_reasons[index], sizeof(*import->gpu_reasons),
			    "its format, \"%s\", is a vendor's own or not known",
			    layer->format_text);
		return true;
	}

	if (layer->layer_alpha < 255 && format_has_alpha(layer->format) &&
	    (layer->alpha_mode & MALIDP_ALPHA_MODE_PIXEL)) {
		import->gpu_rules[index] = RULE_ALPHA_IGNORED;
		text_append(import->gpu_reasons[index], sizeof(*import->gpu_reasons),
			    "the hardware cannot combine its alpha of %d with pixel alpha",
			    layer->plane.alpha);
		return true;
	}
	if (format_is_yuv(layer->format) && layer->plane.encoding == KMS_BT2020)
		notes_add(&dump->notes, at_line(layer->line).text,
			  "%s is BT.2020, which the ADF driver lacks, so it is taken as BT.709; "
			  "--driver kms keeps it",
			  layer->name);

	const struct rect crop = whole_crop(dump, layer);

	out->force_gpu = !describe_buffer_of(import, index, crop);
	if (out->force_gpu)
		return true;
	if (!import_placeholder(import, buffer, &out->buffer))
		return false;
	crop_layer(out, layer, &buffer->storage, crop);
	return true;
}

static bool make_plan(struct import *import, struct error *error)
{
	const size_t n = import->dump->n_layers;
	const struct drm_mode_modeinfo *mode = &import->device->state.mode;
	struct scene_buffer *gpu = &import->buffers[n];
	struct adf_buffer_config gpu_buffer;

	for (size_t i = 0; i < n; i++) {
		if (!add_layer(import, i))
			return fail_memory(error);
	}
	*gpu = (struct scene_buffer){
		.name = unique_name(import, n, "GPU composition"),
		.pattern = { .kind = PATTERN_CHECKER, .translucent = true },
		.storage = { .surface = { .format = format_from_fourcc(DRM_FORMAT_ABGR8888),
					  .w = mode->hdisplay,
					  .h = mode->vdisplay },
			     .premultiply = true },
		.only_plane = ALL_PLANES,
	};
	gpu->size = lay_out_buffer(gpu, LAYOUT_ALIGN);
	if (!gpu->name || !import_placeholder(import, gpu, &gpu_buffer))
		return fail_memory(error);

	const int err = malidp_plan_create(import->device, import->layers, n,
					   sizeof(*import->layers), &gpu_buffer, &import->plan);

	if (err)
		return fail_with(error, "%s", malidp_device_get_error(import->device));
	return true;
}

struct import *import_create(struct dump *dump, struct malidp_device *device, struct error *error)
{
	struct import *import = calloc(1, sizeof(*import));

	if (!import) {
		fail_memory(error);
		return NULL;
	}
	import->dump = dump;
	import->device = device;
	if (make_plan(import, error))
		return import;
	import_destroy(import);
	return NULL;
}

void import_destroy(struct import *import)
{
	if (!import)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(import->buffers); i++)
		scene_buffer_finish(&import->buffers[i]);
	malidp_plan_destroy(import->plan);
	free(import);
}

struct malidp_placement import_placement(const struct import *import, size_t layer)
{
	struct malidp_placement placement = *malidp_plan_get_placement(import->plan, layer);

	if (placement.kind == MALIDP_PLACED_GPU && import->layers[layer].force_gpu) {
		placement.rule = rule_table[import->gpu_rules[layer]].name;
		placement.reason = import->gpu_reasons[layer];
	}
	return placement;
}
