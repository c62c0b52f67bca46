#include "replay/remedy/edits.h"

#include <stdio.h>

static const cJSON *member(const cJSON *object, const char *key)
{
	return cJSON_GetObjectItemCaseSensitive(object, key);
}

struct remedy_target remedy_target_of(struct search *search, uint32_t index)
{
	const bool kms = search->replay->scene->kms;
	const struct hw_layer *layer = &search->state->layers[index];
	const cJSON *item = cJSON_GetArrayItem(member(search->post, kms ? "planes" : "adf_buffers"),
					       (int)layer->buffer_index);
	struct remedy_target target = { .search = search,
					.index = index,
					.layer = layer,
					.json = kms ? member(item, "fb") : item };

	snprintf(target.path, sizeof(target.path), kms ? "planes[%u].fb" : "adf_buffers[%u]",
		 layer->buffer_index);
	snprintf(target.name, sizeof(target.name), "%s (%.100s)",
		 layer_engine(search->state, layer)->name,
		 search->replay->outcome.origins[index].name);
	return target;
}

static void add_edit(cJSON *edits, const char *path, const char *key, cJSON *value)
{
	char whole[96];

	snprintf(whole, sizeof(whole), "%s%s%s", path, *key ? "." : "", key);
	if (!cJSON_AddItemToObject(edits, whole, value))
		cJSON_Delete(value);
}

static void remove_keys(const struct remedy_target *target, cJSON *edits, const char *const *keys)
{
	for (; *keys; keys++) {
		if (member(target->json, *keys))
			add_edit(edits, target->path, *keys, cJSON_CreateNull());
	}
}

static const struct malidp_custom_data *adf_custom_data(const struct remedy_target *target)
{
	return replay_post(target->search->replay)->custom;
}

/*
 * Returns the JSON of a scene buffer that has the layer's picture in another format. A raw file
 * cannot be converted, so a test card replaces its content.
 */
static cJSON *new_buffer(const struct remedy_target *target, const char *format)
{
	static const char *const kept[] = { "png",     "y4m",	      "color",	     "pattern",
					    "variant", "translucent", "premultiply", "yuv" };
	const struct surface *whole = &target->search->replay->outcome.origins[target->index].whole;
	const cJSON *old = member(target->json, "fd");
	cJSON *buffer = cJSON_CreateObject();

	if (cJSON_IsString(old))
		old = member(member(target->search->scene, "buffers"), old->valuestring);
	for (size_t i = 0; i < ARRAY_SIZE(kept); i++)
		cJSON_AddItemToObject(buffer, kept[i], cJSON_Duplicate(member(old, kept[i]), true));
	cJSON_AddStringToObject(buffer, "format", format);
	if (member(old, "y4m"))
		cJSON_AddItemToObject(buffer, "frame", cJSON_Duplicate(member(old, "frame"), true));
	if (member(old, "png") || member(old, "y4m"))
		return buffer;
	if (!member(old, "color") && !member(old, "pattern"))
		cJSON_AddStringToObject(buffer, "pattern", "testcard");
	if (whole->format && old) {
		cJSON_AddNumberToObject(buffer, "w", whole->w);
		cJSON_AddNumberToObject(buffer, "h", whole->h);
	} else if (!adf_custom_data(target)) {
		cJSON_AddItemToObject(buffer, "w",
				      cJSON_Duplicate(member(target->json, "w"), true));
		cJSON_AddItemToObject(buffer, "h",
				      cJSON_Duplicate(member(target->json, "h"), true));
	}
	return buffer;
}

/*
 * If a `malidp_buffers` entry states its `flags`, the scene loader adds none of its own. So a layer
 * that becomes AFBC needs the AFBC flag added here.
 */
static void add_afbc_flags(const struct remedy_target *target, cJSON *edits)
{
	const cJSON *config = member(target->search->post, "malidp_buffers")->child;

	for (uint32_t i = 0; config; i++, config = config->next) {
		const cJSON *flags = member(config, "flags");
		char path[48], text[256];

		if (!flags || cJSON_GetNumberValue(member(config, "adf_buffer_index")) !=
				      target->layer->buffer_index)
			continue;
		snprintf(path, sizeof(path), "malidp_buffers[%u]", i);
		snprintf(text, sizeof(text), "%s | AFBC",
			 cJSON_IsString(flags) ? flags->valuestring : "");

		cJSON *value = cJSON_IsArray(flags) ? cJSON_Duplicate(flags, true)
						    : cJSON_CreateString(text);

		if (cJSON_IsArray(value))
			cJSON_AddItemToArray(value, cJSON_CreateString("AFBC"));
		add_edit(edits, path, "flags", value);
	}
}

cJSON *edits_to_convert(const struct remedy_target *target, const struct format *format,
			uint32_t percent)
{
	const char *name = target->search->replay->outcome.driver->format_name(format);
	cJSON *edits = cJSON_CreateObject(), *buffer = new_buffer(target, name);

	if (percent) {
		cJSON_AddTrueToObject(buffer, "afbc");
		cJSON_AddNumberToObject(buffer, "afbc_ratio", percent / 100.0);
	}
	add_edit(edits, target->path, "fd", buffer);
	if (member(target->json, "format"))
		add_edit(edits, target->path, "format", cJSON_CreateString(name));
	remove_keys(target, edits,
		    (const char *const[]){ "pitch", "offset", "n_planes", "modifier", NULL });
	if (!member(buffer, "y4m"))
		remove_keys(target, edits, (const char *const[]){ "frame", NULL });
	if (percent && adf_custom_data(target))
		add_afbc_flags(target, edits);
	else if (percent)
		remove_keys(target, edits, (const char *const[]){ "w", "h", NULL });
	return edits;
}

/*
 * Among a post's JSON edits, removals come last, and from the end of each array, so that the
 * indices in every JSON path refer to the unedited post.
 */
cJSON *edits_to_remove(const struct remedy_target *target)
{
	const cJSON *configs = member(target->search->post, "malidp_buffers");
	const uint32_t entry = target->layer->buffer_index;
	cJSON *edits = cJSON_CreateObject();
	char path[48];

	for (int removing = 0; removing <= 1; removing++) {
		for (int i = cJSON_GetArraySize(configs); i-- > 0;) {
			const double index = cJSON_GetNumberValue(
				member(cJSON_GetArrayItem(configs, i), "adf_buffer_index"));

			snprintf(path, sizeof(path), "malidp_buffers[%d]", i);
			if (!removing && index > entry)
				add_edit(edits, path, "adf_buffer_index",
					 cJSON_CreateNumber(index - 1));
			else if (removing && index == entry)
				add_edit(edits, path, "", cJSON_CreateNull());
		}
	}
	snprintf(path, sizeof(path), "%s[%u]", configs ? "adf_buffers" : "planes", entry);
	add_edit(edits, path, "", cJSON_CreateNull());
	return edits;
}
