#include "import/commit.h"

#include <math.h>

#include "import/import.h"
#include "io/png_file.h"
#include "io/text.h"
#include "kms/format.h"
#include "scene/write/plane.h"

uint32_t commit_plane_of(const struct dump *dump, size_t layer)
{
	return dump->keeps_plane_numbers ? (uint32_t)dump->layers[layer].plane.index
					 : (uint32_t)layer;
}

static bool check_planes(const struct dump *dump, const struct product *product,
			 struct error *error)
{
	const size_t top = dump->n_layers - 1;

	if (!dump->is_drm)
		return fail_with(error,
				 "it is a %s, which holds layers and not KMS planes; leave out "
				 "--driver kms, or run `drm_info` or `cat "
				 "/sys/kernel/debug/dri/0/state` on the device",
				 dump->kind);
	if (dump->n_layers > product->n_engines)
		return fail_with(error,
				 "%zu planes are on, but %s has only %u, so no commit can show %s; "
				 "take planes out of the dump, or leave out --driver kms to have "
				 "some drawn by the GPU",
				 dump->n_layers, product->name, product->n_engines,
				 dump->layers[product->n_engines].name);
	if (commit_plane_of(dump, top) >= product->n_engines)
		return fail_with(error,
				 "%s is on, but %s has only %u planes; give another --product",
				 dump->layers[top].name, product->name, product->n_engines);
	return true;
}

/*
 * Returns the size in bytes of one plane of a framebuffer. A DRM pitch counts one row of pixels,
 * even in a tiled format.
 */
static uint64_t plane_bytes(const struct dump_layer *layer, uint32_t plane, uint32_t h)
{
	return (uint64_t)layer->pitch[plane] * (plane ? h / layer->format->vsub : h);
}

/*
 * Returns whether a framebuffer's planes must have had a buffer each, because they would overlap in
 * a single buffer.
 */
static bool has_own_buffers(const struct dump_layer *layer, uint32_t n_planes, uint32_t h)
{
	for (uint32_t a = 0; a < n_planes; a++) {
		for (uint32_t b = 0; b < n_planes; b++) {
			if (a != b && layer->offset[a] <= layer->offset[b] &&
			    layer->offset[a] + plane_bytes(layer, a, h) > layer->offset[b])
				return true;
		}
	}
	return false;
}

static void add_own_buffers(cJSON *fb, struct dump *dump, struct dump_layer *layer, uint32_t w)
{
	cJSON *list = cJSON_AddArrayToObject(fb, "fd");
	char yuv[24] = "";

	text_append(yuv, sizeof(yuv), "%s-%s",
		    kms_property_scene_name(PROP_COLOR_ENCODING, layer->plane.encoding),
		    layer->plane.full_range ? "wide" : "narrow");
	for (uint32_t plane = 0; plane < layer->format->n_planes; plane++) {
		cJSON *buffer = json_append_object(list);

		json_add_text(buffer, "pattern", "testcard");
		json_add_integer(buffer, "variant", (uint64_t)(layer - dump->layers));
		if (layer->pitch[plane] >= format_row_bytes(layer->format, plane, w))
			json_add_integer(buffer, "pitch", layer->pitch[plane]);
		if (format_is_yuv(layer->format))
			json_add_text(buffer, "yuv", yuv);
		if (layer->offset[plane])
			dump_guess(dump,
				   "%s: its planes have a buffer each, and are put at offset 0",
				   layer->name);
		layer->offset[plane] = 0;
	}
}

/* Returns one side of a framebuffer: the dump's `size`, or else where the source rectangle ends. */
static uint32_t fb_side(uint32_t size, double source_end)
{
	return size ? size : (uint32_t)to_coordinate(ceil(source_end));
}

static bool add_framebuffer(cJSON *json, struct dump *dump, struct dump_layer *layer,
			    struct error *error)
{
	const uint32_t w = fb_side(layer->buffer_w, layer->crop_x + layer->crop_w);
	const uint32_t h = fb_side(layer->buffer_h, layer->crop_y + layer->crop_h);
	const uint32_t n_planes = layer->format ? layer->format->n_planes : 1;
	cJSON *fb = cJSON_AddObjectToObject(json, "fb");
	uint32_t n_pitches = 0;

	for (; n_pitches < n_planes && layer->pitch[n_pitches]; n_pitches++) {
		if (layer->offset[n_pitches] + plane_bytes(layer, n_pitches, h) >
		    SCENE_MAX_BUFFER_BYTES)
			return fail_with(error,
					 "%s: its framebuffer is above a scene's limit of 1 GiB",
					 layer->name);
	}
	if (!layer->format && !skip_prefix(layer->format_text, "0x"))
		return fail_with(error, "%s: its format, \"%s\", is not known", layer->name,
				 layer->format_text);
	if (MAX(w, h) > MAX_IMAGE_SIDE)
		return fail_with(error, "%s: its framebuffer, %ux%u, is too large for a scene",
				 layer->name, w, h);
	if (!layer->buffer_w || !layer->buffer_h)
		dump_guess(dump, "%s: its framebuffer has no size, and ends where its source does",
			   layer->name);
	if (n_pitches < n_planes)
		dump_guess(dump, "%s: its framebuffer lacks a pitch, and gets aligned rows",
			   layer->name);
	else if (layer->format && has_own_buffers(layer, n_planes, h))
		add_own_buffers(fb, dump, layer, w);

	const char *format = layer->format ? kms_format_name(layer->format) : layer->format_text;
	struct kms_fb layout = { .w = w, .h = h, .modifiers = { layer->modifier } };

	memcpy(layout.pitches, layer->pitch, sizeof(layer->pitch));
	memcpy(layout.offsets, layer->offset, sizeof(layer->offset));
	scene_json_add_fb(fb, &layout, format, n_pitches, PLANE_STYLE_IMPORT);
	return true;
}

/*
 * Not every plane has the rotation and colour properties, so a commit imported from a dump sets
 * them only where they change the picture.
 */
static void add_properties(cJSON *json, const struct dump_layer *layer)
{
	const struct plane_properties *set = &layer->plane;
	const struct kms_plane plane = { .values = {
		[PROP_CRTC_X] = layer->frame.x,
		[PROP_CRTC_Y] = layer->frame.y,
		[PROP_CRTC_W] = layer->frame.w,
		[PROP_CRTC_H] = layer->frame.h,
		[PROP_SRC_X] = (uint64_t)(layer->crop_x * (double)KMS_PIXEL),
		[PROP_SRC_Y] = (uint64_t)(layer->crop_y * (double)KMS_PIXEL),
		[PROP_SRC_W] = (uint64_t)(layer->crop_w * (double)KMS_PIXEL),
		[PROP_SRC_H] = (uint64_t)(layer->crop_h * (double)KMS_PIXEL),
		[PROP_ALPHA] = set->alpha,
		[PROP_BLEND] = set->blend,
		[PROP_ROTATION] = set->rotation,
		[PROP_COLOR_ENCODING] = set->encoding,
		[PROP_COLOR_RANGE] = set->full_range,
	}, };
	uint32_t mask = 0;

	if (set->rotation > DRM_MODE_ROTATE_0)
		mask |= 1U << PROP_ROTATION;
	if (set->alpha >= 0)
		mask |= 1U << PROP_ALPHA;
	if (set->blend >= 0)
		mask |= 1U << PROP_BLEND;
	if (layer->format && format_is_yuv(layer->format))
		mask |= 1U << PROP_COLOR_ENCODING | 1U << PROP_COLOR_RANGE;
	scene_json_add_plane_properties(json, &plane, mask, PLANE_STYLE_IMPORT);
}

static bool add_plane(cJSON *json, struct dump *dump, size_t index, struct error *error)
{
	struct dump_layer *layer = &dump->layers[index];
	const double src[] = { layer->crop_x, layer->crop_y, layer->crop_w, layer->crop_h };

	for (size_t i = 0; i < ARRAY_SIZE(src); i++) {
		if (src[i] < 0 || src[i] >= 65536)
			return fail_with(error, "%s: %g is not a value that SRC_%c can have",
					 layer->name, src[i], "XYWH"[i]);
	}
	json_add_text(json, "_name", layer->name);
	json_add_integer(json, "plane", commit_plane_of(dump, index));
	if (!add_framebuffer(json, dump, layer, error))
		return false;
	add_properties(json, layer);
	return true;
}

static bool add_planes(cJSON *planes, struct dump *dump, struct error *error)
{
	for (size_t i = 0; i < dump->n_layers; i++) {
		if (!add_plane(json_append_object(planes), dump, i, error))
			return false;
		if (dump->layers[i].plane.index != (int32_t)commit_plane_of(dump, i))
			dump_guess(dump,
				   "nothing shows that the dump is a Mali-DP's, so its planes "
				   "are numbered from 0 in their stacking order");
	}
	return true;
}

cJSON *commit_scene_json(struct dump *dump, const struct malidp_device *device,
			 const char *dump_name, struct error *error)
{
	if (!check_planes(dump, device->state.config.product, error))
		return NULL;

	/*
	 * The planes' JSON is built before the rest of the scene, because building it may add to
	 * the guesses that the scene lists in "_guessed".
	 */
	cJSON *planes = cJSON_CreateArray();

	if (!add_planes(planes, dump, error)) {
		cJSON_Delete(planes);
		return NULL;
	}

	cJSON *scene = import_start_scene(dump, device, dump_name);

	if (cJSON_AddItemToObject(scene, "planes", planes))
		return scene;
	fail_memory(error);
	cJSON_Delete(planes);
	cJSON_Delete(scene);
	return NULL;
}
