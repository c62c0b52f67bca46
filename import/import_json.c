/*
 * Writes the imported layers, as assigned to overlay engines, as a scene that a person can read and
 * edit.
 */
#include "import/import.h"
#include "io/text.h"
#include "replay/report/report.h"
#include "scene/write/json.h"

static void add_content(cJSON *json, const struct scene_buffer *buffer)
{
	const struct pattern *pattern = &buffer->pattern;
	char color[16];

	if (pattern->kind == PATTERN_SOLID) {
		snprintf(color, sizeof(color), "#%02x1020%s", pattern->variant * 8 % 256,
			 buffer->storage.premultiply ? "80" : "ff");
		json_add_text(json, "color", color);
		return;
	}
	json_add_text(json, "pattern", pattern_names[pattern->kind]);
	if (pattern->kind == PATTERN_TESTCARD)
		json_add_integer(json, "variant", pattern->variant);
	if (pattern->translucent)
		cJSON_AddTrueToObject(json, "translucent");
}

static void add_buffer(cJSON *buffers, const struct scene_buffer *buffer)
{
	const struct storage *storage = &buffer->storage;
	const struct surface *surface = &storage->surface;
	cJSON *json = cJSON_AddObjectToObject(buffers, buffer->name);
	uint32_t pitches[FORMAT_MAX_PLANES];
	bool own_pitch = false;

	add_content(json, buffer);
	json_add_text(json, "format", surface->format->name);
	json_add_integer(json, "w", surface->w);
	json_add_integer(json, "h", surface->h);
	for (uint32_t plane = 0; plane < surface->format->n_planes; plane++) {
		pitches[plane] = (uint32_t)surface->planes[plane].pitch;
		own_pitch |= pitches[plane] !=
			     align_up(format_row_bytes(surface->format, plane, surface->w), 64);
	}
	if (storage->afbc)
		cJSON_AddTrueToObject(json, "afbc");
	else if (own_pitch)
		json_add_integers(json, "pitch", pitches, surface->format->n_planes);
	if (storage->premultiply)
		cJSON_AddTrueToObject(json, "premultiply");
	if (storage->yuv != YUV_BT601_NARROW)
		json_add_text(json, "yuv", yuv_encoding_names[storage->yuv]);
}

static void add_entry(cJSON *json, const struct import *import, const struct scene_buffer *buffer,
		      const struct adf_buffer_config *adf)
{
	const struct surface *surface = &buffer->storage.surface;
	const struct format_plane *block = &surface->format->planes[0];

	scene_json_add_engine(json, import->device->state.config.product, adf->overlay_engine);
	json_add_text(json, "fd", buffer->name);
	if (adf->w == surface->w && adf->h == surface->h)
		return;
	if (buffer->storage.afbc) {
		json_add_integer(json, "w", adf->w);
		json_add_integer(json, "h", adf->h);
		return;
	}
	json_add_integers(json, "crop",
			  (const uint32_t[]){ adf->offset[0] % adf->pitch[0] / block->block_bytes *
						      block->block_w,
					      adf->offset[0] / adf->pitch[0] * block->block_h,
					      adf->w, adf->h },
			  4);
}

/*
 * Lists the layers that got no overlay engine. The list goes under a key that the loader ignores,
 * because other JSON tools would drop a comment.
 */
static void add_left_out(cJSON *scene, const struct import *import)
{
	const struct dump *dump = import->dump;
	cJSON *left_out = NULL;

	for (size_t i = 0; i < dump->n_layers; i++) {
		const struct malidp_placement placement = import_placement(import, i);

		if (placement.kind == MALIDP_PLACED_ENGINE)
			continue;
		if (!left_out)
			left_out = cJSON_AddArrayToObject(scene, "_not_on_an_engine");

		cJSON *item = json_append_object(left_out);

		json_add_text(item, "name", dump->layers[i].name);
		json_add_text(item, "why",
			      placement.kind == MALIDP_PLACED_GPU ? placement.rule
								  : "not on screen");
	}
}

static const struct scene_buffer *buffer_of_entry(const struct import *import, size_t entry)
{
	size_t layer = 0;

	if ((int32_t)entry == import->plan->gpu_buffer)
		return &import->buffers[import->dump->n_layers];
	while (malidp_plan_get_placement(import->plan, layer)->buffer != (int32_t)entry)
		layer++;
	return &import->buffers[layer];
}

cJSON *import_start_scene(const struct dump *dump, const struct malidp_device *device,
			  const char *dump_name)
{
	cJSON *scene = scene_json_create(device);
	char comment[512] = "";

	text_append(comment, sizeof(comment),
		    "Imported from %s, a %s. The pictures are placeholders.", dump_name,
		    dump->kind);
	json_add_text(scene, "comment", comment);

	cJSON *guesses = dump->n_guesses ? cJSON_AddArrayToObject(scene, "_guessed") : NULL;

	for (size_t i = 0; guesses && i < dump->n_guesses; i++)
		json_add_text(json_append_object(guesses), "guess", dump->guesses[i]);
	if (dump->notes.count > 0)
		report_add_notes(cJSON_AddArrayToObject(scene, "_notes"), &dump->notes, NULL);
	return scene;
}

cJSON *import_scene_json(const struct import *import, const char *dump_name)
{
	const struct malidp_plan *plan = import->plan;
	cJSON *scene = import_start_scene(import->dump, import->device, dump_name);

	add_left_out(scene, import);

	cJSON *buffers = cJSON_AddObjectToObject(scene, "buffers");
	cJSON *entries = cJSON_AddArrayToObject(scene, "adf_buffers"),
	      *configs = cJSON_AddArrayToObject(scene, "malidp_buffers");

	for (size_t i = 0; i < plan->n_buffers; i++) {
		add_buffer(buffers, buffer_of_entry(import, i));
		add_entry(json_append_object(entries), import, buffer_of_entry(import, i),
			  &plan->buffers[i]);
		scene_json_add_config(configs, &plan->custom_data->buffers[i]);
	}
	return scene;
}
