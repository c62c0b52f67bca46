#include "replay/remedy/edits.h"

#include <stdio.h>

static const cJSON *member(const cJSON *object, const char *key)
{
	return cJSON_GetObjectItemCaseSensitive(object, key);
}

struct subject subject_of(struct search *search, uint32_t index)
{
	const bool kms = search->replay->scene->kms;
	const struct hw_layer *layer = &search->state->layers[index];
	const cJSON *item = cJSON_GetArrayItem(member(search->post, kms ? "planes" : "adf_buffers"),
					       (int)layer->buffer_index);
	struct subject subject = { .search = search,
				   .index = index,
				   .layer = layer,
				   .json = kms ? member(item, "fb") : item };

	snprintf(subject.path, sizeof(subject.path), kms ? "planes[%u].fb" : "adf_buffers[%u]",
		 layer->buffer_index);
	snprintf(subject.name, sizeof(subject.name), "%s (%.100s)",
		 layer_engine(search->state, layer)->name,
		 search->replay->outcome.origins[index].name);
	return subject;
}

static void edit(cJSON *edits, const char *path, const char *key, cJSON *value)
{
	char whole[96];

	snprintf(whole, sizeof(whole), "%s%s%s", path, *key ? "." : "", key);
	if (!cJSON_AddItemToObject(edits, whole, value))
		cJSON_Delete(value);
}

static void remove_keys(const struct subject *subject, cJSON *edits, const char *const *keys)
{
	for (; *keys; keys++) {
		if (member(subject->json, *keys))
			edit(edits, subject->path, *keys, cJSON_CreateNull());
	}
}

static const struct malidp_custom_data *custom_of(const struct subject *subject)
{
	return replay_post(subject->search->replay)->custom;
}

/* The same picture in another form. A raw file cannot be converted, so a test card stands in. */
static cJSON *new_buffer(const struct subject *subject, const char *format)
{
	static const char *const kept[] = { "png",     "y4m",	      "color",	     "pattern",
					    "variant", "translucent", "premultiply", "yuv" };
	const struct surface *whole =
		&subject->search->replay->outcome.origins[subject->index].whole;
	const cJSON *old = member(subject->json, "fd");
	cJSON *buffer = cJSON_CreateObject();

	if (cJSON_IsString(old))
		old = member(member(subject->search->scene, "buffers"), old->valuestring);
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
	} else if (!custom_of(subject)) {
		cJSON_AddItemToObject(buffer, "w",
				      cJSON_Duplicate(member(subject->json, "w"), true));
		cJSON_AddItemToObject(buffer, "h",
				      cJSON_Duplicate(member(subject->json, "h"), true));
	}
	return buffer;
}

/* Flags that a config gives are taken literally, so they must say AFBC too. */
static void add_afbc_flags(const struct subject *subject, cJSON *edits)
{
	const cJSON *config = member(subject->search->post, "malidp_buffers")->child;

	for (uint32_t i = 0; config; i++, config = config->next) {
		const cJSON *flags = member(config, "flags");
		char path[48], text[256];

		if (!flags || cJSON_GetNumberValue(member(config, "adf_buffer_index")) !=
				      subject->layer->buffer_index)
			continue;
		snprintf(path, sizeof(path), "malidp_buffers[%u]", i);
		snprintf(text, sizeof(text), "%s | AFBC",
			 cJSON_IsString(flags) ? flags->valuestring : "");

		cJSON *value = cJSON_IsArray(flags) ? cJSON_Duplicate(flags, true)
						    : cJSON_CreateString(text);

		if (cJSON_IsArray(value))
			cJSON_AddItemToArray(value, cJSON_CreateString("AFBC"));
		edit(edits, path, "flags", value);
	}
}

cJSON *edits_to_store(const struct subject *subject, const struct format *format, uint32_t percent)
{
	const char *name = subject->search->replay->outcome.driver->format_name(format);
	cJSON *edits = cJSON_CreateObject(), *buffer = new_buffer(subject, name);

	if (percent) {
		cJSON_AddTrueToObject(buffer, "afbc");
		cJSON_AddNumberToObject(buffer, "afbc_ratio", percent / 100.0);
	}
	edit(edits, subject->path, "fd", buffer);
	if (member(subject->json, "format"))
		edit(edits, subject->path, "format", cJSON_CreateString(name));
	remove_keys(subject, edits,
		    (const char *const[]){ "pitch", "offset", "n_planes", "modifier", NULL });
	if (!member(buffer, "y4m"))
		remove_keys(subject, edits, (const char *const[]){ "frame", NULL });
	if (percent && custom_of(subject))
		add_afbc_flags(subject, edits);
	else if (percent)
		remove_keys(subject, edits, (const char *const[]){ "w", "h", NULL });
	return edits;
}

/* Removals come last, and from the end, so that every path counts in the post as it was. */
cJSON *edits_to_remove(const struct subject *subject)
{
	const cJSON *configs = member(subject->search->post, "malidp_buffers");
	const uint32_t entry = subject->layer->buffer_index;
	cJSON *edits = cJSON_CreateObject();
	char path[48];

	for (int removing = 0; removing <= 1; removing++) {
		for (int i = cJSON_GetArraySize(configs); i-- > 0;) {
			const double index = cJSON_GetNumberValue(
				member(cJSON_GetArrayItem(configs, i), "adf_buffer_index"));

			snprintf(path, sizeof(path), "malidp_buffers[%d]", i);
			if (!removing && index > entry)
				edit(edits, path, "adf_buffer_index",
				     cJSON_CreateNumber(index - 1));
			else if (removing && index == entry)
				edit(edits, path, "", cJSON_CreateNull());
		}
	}
	snprintf(path, sizeof(path), "%s[%u]", configs ? "adf_buffers" : "planes", entry);
	edit(edits, path, "", cJSON_CreateNull());
	return edits;
}
