#include "import/commit.h"

#include <inttypes.h>
#include <math.h>

#include "import/import.h"
#include "io/png_file.h"
#include "io/text.h"
#include "scene/write/json.h"

static const char *const encoding_names[] = { "bt601", "bt709", "bt2020" };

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

static void add_numbers(cJSON *object, const char *key, const double numbers[4])
{
	cJSON *list = cJSON_AddArrayToObject(object, key);

	for (size_t i = 0; list && i < 4; i++)
		cJSON_AddItemToArray(list, cJSON_CreateNumber(numbers[i]));
}

/* The bytes of one plane of a framebuffer. A DRM pitch is for one row of pixels, also in tiles. */
static uint64_t plane_bytes(const struct dump_layer *layer, uint32_t plane, uint32_t h)
{
	return (uint64_t)layer->pitch[plane] * (plane ? h / layer->format->vsub : h);
}

/* Planes that would overlap in one buffer were in a buffer each. */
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

	text_append(yuv, sizeof(yuv), "%s-%s", encoding_names[layer->plane.encoding],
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

static void add_format(cJSON *fb, const struct dump_layer *layer)
{
	const struct format *format = layer->format;

	json_add_text(fb, "format",
		      !format		 ? layer->format_text
		      : format->drm_name ? format->drm_name
					 : format->name);
}

static bool add_framebuffer(cJSON *json, struct dump *dump, struct dump_layer *layer,
			    struct error *error)
{
	const uint32_t w = layer->buffer_w
				   ? layer->buffer_w
				   : (uint32_t)to_coordinate(ceil(layer->crop_x + layer->crop_w));
	const uint32_t h = layer->buffer_h
				   ? layer->buffer_h
				   : (uint32_t)to_coordinate(ceil(layer->crop_y + layer->crop_h));
	const uint32_t n_planes = layer->format ? layer->format->n_planes : 1;
	cJSON *fb = cJSON_AddObjectToObject(json, "fb");
	uint32_t n_pitches = 0;
	char modifier[24] = "";

	for (; n_pitches < n_planes && layer->pitch[n_pitches]; n_pitches++) {
		if (layer->offset[n_pitches] + plane_bytes(layer, n_pitches, h) >
		    SCENE_MAX_BUFFER_BYTES)
			return fail_with(error,
					 "%s: its framebuffer is above a scene's limit of 1 GiB",
					 layer->name);
	}
	if (!layer->format && !after(layer->format_text, "0x"))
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

	add_format(fb, layer);
	text_append(modifier, sizeof(modifier), "0x%016" PRIx64, layer->modifier);
	if (layer->modifier)
		json_add_text(fb, "modifier", modifier);
	json_add_integer(fb, "w", w);
	json_add_integer(fb, "h", h);
	if (n_pitches > 0) {
		json_add_integers(fb, "pitch", layer->pitch, n_pitches);
		json_add_integers(fb, "offset", layer->offset, n_pitches);
	}
	return true;
}

/* Not every plane has `rotation` or the colour properties, so they are set only if they matter. */
static void add_properties(cJSON *json, const struct dump_layer *layer)
{
	static const char *const turns[] = { "rotate-0",   "rotate-90", "rotate-180",
					     "rotate-270", "reflect-x", "reflect-y" };
	static const char *const blends[] = { "Pre-multiplied", "Coverage", "None" };
	const struct plane_properties *set = &layer->plane;
	char rotation[80] = "";

	for (size_t i = 0; i < ARRAY_SIZE(turns); i++) {
		if (set->rotation & 1U << i)
			text_append(rotation, sizeof(rotation), "%s%s", *rotation ? " | " : "",
				    turns[i]);
	}
	if (set->rotation > DRM_MODE_ROTATE_0)
		json_add_text(json, "rotation", rotation);
	if (set->alpha >= 0)
		json_add_integer(json, "alpha", (uint64_t)set->alpha);
	if (set->blend >= 0)
		json_add_text(json, "blend", blends[set->blend]);
	if (layer->format && format_is_yuv(layer->format)) {
		json_add_text(json, "color_encoding", encoding_names[set->encoding]);
		json_add_text(json, "color_range", set->full_range ? "full" : "limited");
	}
}

static bool add_plane(cJSON *json, struct dump *dump, size_t index, struct error *error)
{
	struct dump_layer *layer = &dump->layers[index];
	const double src[] = { layer->crop_x, layer->crop_y, layer->crop_w, layer->crop_h };
	const struct rect frame = layer->frame;

	for (size_t i = 0; i < ARRAY_SIZE(src); i++) {
		if (src[i] < 0 || src[i] >= 65536)
			return fail_with(error, "%s: %g is not a value that SRC_%c can have",
					 layer->name, src[i], "XYWH"[i]);
	}
	json_add_text(json, "_name", layer->name);
	json_add_integer(json, "plane", commit_plane_of(dump, index));
	if (!add_framebuffer(json, dump, layer, error))
		return false;
	add_numbers(json, "src", src);
	add_numbers(json, "crtc", (const double[]){ frame.x, frame.y, frame.w, frame.h });
	add_properties(json, layer);
	return true;
}

cJSON *commit_scene_json(struct dump *dump, const struct malidp_device *device,
			 const char *dump_name, struct error *error)
{
	cJSON *planes = cJSON_CreateArray();
	bool ok = check_planes(dump, device->state.config.product, error);

	for (size_t i = 0; ok && i < dump->n_layers; i++) {
		ok = add_plane(json_append_object(planes), dump, i, error);
		if (dump->layers[i].plane.index != (int32_t)commit_plane_of(dump, i))
			dump_guess(dump,
				   "nothing shows that the dump is a Mali-DP's, so its planes "
				   "are numbered from 0 in their stacking order");
	}

	cJSON *scene = ok ? import_start_scene(dump, device, dump_name) : NULL;

	if (cJSON_AddItemToObject(scene, "planes", planes))
		return scene;
	if (ok)
		fail_memory(error);
	cJSON_Delete(planes);
	cJSON_Delete(scene);
	return NULL;
}
