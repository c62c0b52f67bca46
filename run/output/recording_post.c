#include "run/output/recording_post.h"

#include <stdlib.h>

#include "kms/format.h"
#include "scene/write/json.h"
#include "scene/write/plane.h"

/*
 * Stores a buffer snapshot as a file of the recording, unless it was stored recently. Returns the
 * file's name, which `writer` owns, or NULL on error.
 */
static const char *store_snapshot(struct post_writer *writer, const struct snapshot *bytes)
{
	for (size_t i = 0; i < POST_WRITER_NAMES && bytes->serial; i++) {
		if (writer->names[i].serial == bytes->serial)
			return writer->names[i].name;
	}

	struct stored_name *slot = &writer->names[writer->next_name++ % POST_WRITER_NAMES];

	free(slot->name);
	slot->serial = bytes->serial;
	slot->name = journal_store(writer->journal, bytes->data, bytes->size, true, &writer->error);
	writer->failed |= !slot->name;
	return slot->name;
}

static cJSON *store_buffer(void *context, int32_t handle)
{
	struct post_writer *writer = context;
	const struct snapshot *bytes = handle > 0 ? writer->captured->buffers[handle - 1] : NULL;
	cJSON *json = cJSON_CreateObject();

	if (bytes && !writer->failed) {
		json_add_text(json, "raw", store_snapshot(writer, bytes));
		json_add_text(json, "compression", "gzip");
		writer->bytes += bytes->size;
	}
	json_add_integer(json, "size", bytes ? bytes->size : 0);
	return json;
}

static void add_fb(struct post_writer *writer, cJSON *json, const struct kms_fb *fb)
{
	const struct format *format = kms_format(fb->fourcc);

	scene_json_add_fb(json, fb, kms_format_name(format), format->n_planes,
			  PLANE_STYLE_RECORDING);
	scene_json_add_fds(json, fb->handles, format->n_planes, store_buffer, writer);
}

static void add_plane(struct post_writer *writer, cJSON *json, const struct kms_plane *plane)
{
	const enum kms_owner owner = kms_plane_owner(&writer->product->engines[plane->id]);
	uint32_t mask = 0;

	for (uint32_t id = 0; id < N_PLANE_PROPERTIES; id++) {
		if (kms_properties[id].owners & owner)
			mask |= 1U << id;
	}
	json_add_integer(json, "plane", plane->id);
	scene_json_add_plane_properties(json, plane, mask, PLANE_STYLE_RECORDING);
	add_fb(writer, cJSON_AddObjectToObject(json, "fb"), &plane->fb);
}

static void add_blob(struct post_writer *writer, cJSON *post, enum kms_property_id id,
		     const struct snapshot *blob)
{
	const char *key = kms_properties[id].scene_key;

	if (!blob || writer->failed) {
		cJSON_AddFalseToObject(post, key);
		return;
	}

	char *name = journal_store(writer->journal, blob->data, blob->size, false, &writer->error);

	writer->failed = !name;
	json_add_text(cJSON_AddObjectToObject(post, key), "raw", name);
	free(name);
}

static void add_commit(struct post_writer *writer, const struct captured_commit *captured,
		       cJSON *post)
{
	cJSON *planes = cJSON_AddArrayToObject(post, "planes");

	for (uint32_t i = 0; i < captured->n_planes; i++)
		add_plane(writer, json_append_object(planes), &captured->planes[i]);
	if (captured->writeback.w)
		add_fb(writer, cJSON_AddObjectToObject(post, "writeback"), &captured->writeback);
	add_blob(writer, post, PROP_GAMMA_LUT, captured->gamma_lut);
	add_blob(writer, post, PROP_CTM, captured->ctm);
}

static void add_adf_post(struct post_writer *writer, const struct captured_commit *captured,
			 cJSON *post)
{
	cJSON *entries = cJSON_AddArrayToObject(post, "adf_buffers");
	cJSON *configs = cJSON_AddArrayToObject(post, "malidp_buffers");

	for (uint32_t i = 0; i < captured->n_entries; i++)
		scene_json_add_entry(entries, writer->product, &captured->entries[i], store_buffer,
				     writer);
	for (uint32_t i = 0; i < captured->custom->n_malidp_buffer_configs; i++)
		scene_json_add_config(configs, &captured->custom->buffers[i]);
}

/*
 * Records a blanked screen. An ADF post needs at least one layer, and the smallest black layer
 * gives the same frame as a screen that is off.
 */
static void add_blank(const struct product *product, cJSON *post)
{
	const struct malidp_buffer_config config = {
		.display_width = (uint16_t)product->min_size,
		.display_height = (uint16_t)product->min_size,
		.flags = MALIDP_FLAG_BUFFER_INPUT,
		.alpha_mode = MALIDP_ALPHA_MODE_NONE,
		.layer_alpha = UINT8_MAX,
	};

	json_add_text(post, "name", "blank");

	cJSON *entry = json_append_object(cJSON_AddArrayToObject(post, "adf_buffers"));

	scene_json_add_engine(entry, product, MALIDP_OVERLAY_GRAPHICS1);
	scene_json_add_format(entry, DRM_FORMAT_XRGB8888);
	json_add_integer(entry, "w", product->min_size);
	json_add_integer(entry, "h", product->min_size);
	json_add_text(cJSON_AddObjectToObject(entry, "fd"), "color", "#000000");
	scene_json_add_config(cJSON_AddArrayToObject(post, "malidp_buffers"), &config);
}

void post_writer_describe(struct post_writer *writer, const struct captured_commit *captured,
			  cJSON *post)
{
	writer->captured = captured;
	writer->bytes = 0;
	writer->adf |= captured->custom != NULL;
	if (captured->custom)
		add_adf_post(writer, captured, post);
	else if (writer->adf)
		add_blank(writer->product, post);
	else
		add_commit(writer, captured, post);
}

void post_writer_finish(struct post_writer *writer)
{
	for (size_t i = 0; i < POST_WRITER_NAMES; i++)
		free(writer->names[i].name);
	journal_destroy(writer->journal);
}

bool captured_commit_fits_properties(const struct captured_commit *captured)
{
	for (uint32_t i = 0; i < captured->n_planes; i++) {
		for (uint32_t id = PROP_CRTC_X; id <= PROP_SRC_H; id++) {
			if (!kms_property_takes(id, captured->planes[i].values[id]))
				return false;
		}
	}
	return true;
}
