#include "run/output/recording_post.h"

#include <inttypes.h>
#include <stdlib.h>

#include "kms/format.h"
#include "scene/write/json.h"

static const char *name_of(struct post_writer *writer, const struct snapshot *bytes)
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
		json_add_text(json, "raw", name_of(writer, bytes));
		json_add_text(json, "compression", "gzip");
		writer->bytes += bytes->size;
	}
	json_add_integer(json, "size", bytes ? bytes->size : 0);
	return json;
}

static void add_fb(struct post_writer *writer, cJSON *json, const struct kms_fb *fb)
{
	const struct format *format = kms_format(fb->fourcc);
	char modifier[24];

	snprintf(modifier, sizeof(modifier), "%#" PRIx64, fb->modifiers[0]);
	json_add_text(json, "format", kms_format_name(format));
	json_add_text(json, "modifier", fb->modifiers[0] ? modifier : "LINEAR");
	json_add_integer(json, "w", fb->w);
	json_add_integer(json, "h", fb->h);
	json_add_integers(json, "offset", fb->offsets, format->n_planes);
	json_add_integers(json, "pitch", fb->pitches, format->n_planes);
	scene_json_add_fds(json, fb->handles, format->n_planes, store_buffer, writer);
}

static void add_rect(cJSON *json, const char *key, const uint64_t values[static 4], double unit)
{
	cJSON *list = cJSON_AddArrayToObject(json, key);

	for (size_t i = 0; list && i < 4; i++)
		cJSON_AddItemToArray(list, cJSON_CreateNumber((double)(int64_t)values[i] / unit));
}

static void add_plane(struct post_writer *writer, cJSON *json, const struct kms_plane *plane)
{
	static const char *const keys[N_PLANE_PROPERTIES] = {
		[PROP_ALPHA] = "alpha",
		[PROP_BLEND] = "blend",
		[PROP_ROTATION] = "rotation",
		[PROP_COLOR_ENCODING] = "color_encoding",
		[PROP_COLOR_RANGE] = "color_range",
	};
	const enum kms_owner owner = kms_plane_owner(&writer->product->engines[plane->id]);
	char text[NAME_TEXT_SIZE];

	json_add_integer(json, "plane", plane->id);
	add_rect(json, "src", &plane->values[PROP_SRC_X], KMS_PIXEL);
	add_rect(json, "crtc", &plane->values[PROP_CRTC_X], 1);
	for (uint32_t id = 0; id < N_PLANE_PROPERTIES; id++) {
		if (!keys[id] || !(kms_properties[id].owners & owner))
			continue;
		if (kms_properties[id].names)
			json_add_text(json, keys[id],
				      kms_property_text(id, plane->values[id], text));
		else
			json_add_integer(json, keys[id], plane->values[id]);
	}
	add_fb(writer, cJSON_AddObjectToObject(json, "fb"), &plane->fb);
}

static void add_blob(struct post_writer *writer, cJSON *post, const char *key,
		     const struct snapshot *blob)
{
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
	add_blob(writer, post, "gamma_lut", captured->gamma_lut);
	add_blob(writer, post, "ctm", captured->ctm);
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

/* An ADF post needs a layer. The smallest black one gives the frame of a screen that is off. */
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
