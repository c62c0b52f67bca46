/* One post of a scene as a scene of its own, which can be edited and played. */
#include <stdlib.h>

#include "io/json/parse.h"
#include "replay/remedy/search.h"

struct scene *scene_load_with_source(struct scene_source *source, struct error *error)
{
	char *text = file_read_text(source->path, SCENE_MAX_BYTES, error),
	     *copy = text ? strdup(text) : NULL;
	struct scene *scene =
		copy ? scene_parse(text, source->path, source->overrides, error) : NULL;

	source->json = scene ? json_parse(copy, scene->path, error) : NULL;
	if (source->json) {
		overrides_apply(source->overrides, source->json);
	} else if (scene || (text && !copy)) {
		fail_memory(error);
		scene_destroy(scene);
		scene = NULL;
	}
	free(copy);
	free(text);
	return scene;
}

/* What a buffer leaves out may have come from an earlier post. */
static void copy_buffer(const struct search *search, const struct scene_buffer *buffer,
			cJSON *buffers)
{
	const cJSON *all = cJSON_GetObjectItemCaseSensitive(search->source->json, "buffers");
	const struct surface *surface = &buffer->storage.surface;

	if (!buffer->name || cJSON_GetObjectItemCaseSensitive(buffers, buffer->name))
		return;

	cJSON *copy = cJSON_Duplicate(cJSON_GetObjectItemCaseSensitive(all, buffer->name), true);

	cJSON_AddItemToObject(buffers, buffer->name, copy);
	if (buffer->shapeless || !surface->format ||
	    (!buffer->picked && buffer->first_post == search->replay->outcome.index))
		return;
	if (!cJSON_GetObjectItemCaseSensitive(copy, "format"))
		cJSON_AddStringToObject(copy, "format", surface->format->name);
	if (!cJSON_GetObjectItemCaseSensitive(copy, "w"))
		cJSON_AddNumberToObject(copy, "w", surface->w);
	if (!cJSON_GetObjectItemCaseSensitive(copy, "h"))
		cJSON_AddNumberToObject(copy, "h", surface->h);
}

static cJSON *copy_post(struct search *search)
{
	const struct scene *scene = search->replay->scene;
	const uint32_t index = search->replay->outcome.index;
	const cJSON *whole = search->source->json,
		    *posts = cJSON_GetObjectItemCaseSensitive(whole, "posts");

	search->item = scene_post_position(scene, index);
	if (scene_post(scene, index)->repeat)
		return scene_write_out(scene, index);
	return cJSON_Duplicate(posts ? cJSON_GetArrayItem(posts, (int)search->item) : whole, true);
}

bool trial_prepare(struct search *search)
{
	static const char *const settings[] = { "device", "mode", "display", "memory" };
	const struct scene *scene = search->replay->scene;
	const struct scene_post *loaded = replay_post(search->replay);
	cJSON *post = copy_post(search);

	search->scene = cJSON_CreateObject();
	search->post = post;
	/* A lone post's keys are among the scene's, and its `memory` may have had ranges. */
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		const cJSON *shared =
			cJSON_GetObjectItemCaseSensitive(search->source->json, settings[i]);
		cJSON *own = scene->posts_are_listed
				     ? NULL
				     : cJSON_DetachItemFromObjectCaseSensitive(post, settings[i]);

		cJSON_AddItemToObject(search->scene, settings[i],
				      own ? own : cJSON_Duplicate(shared, true));
	}
	cJSON_DeleteItemFromObjectCaseSensitive(post, "version");
	cJSON_DeleteItemFromObjectCaseSensitive(post, "buffers");
	cJSON_DeleteItemFromObjectCaseSensitive(post, "expect");

	cJSON *buffers = cJSON_AddObjectToObject(search->scene, "buffers");

	for (uint32_t i = 0; i < loaded->n_buffers * ADF_MAX_PLANES; i++) {
		const struct adf_buffer_config *entry = &loaded->buffers[i / ADF_MAX_PLANES];

		copy_buffer(search, &scene->buffers[entry->fd[i % ADF_MAX_PLANES]], buffers);
	}
	if (cJSON_AddItemToArray(cJSON_AddArrayToObject(search->scene, "posts"), post))
		return true;
	cJSON_Delete(post);
	return false;
}

/* Its path is list[index], and then any keys with a dot before each. Null removes what is there. */
static void apply_edit(cJSON *post, const cJSON *edit)
{
	char path[128], *rest;

	snprintf(path, sizeof(path), "%s", edit->string);

	cJSON *list = cJSON_GetObjectItemCaseSensitive(post, strtok_r(path, "[", &rest));
	const int index = (int)strtol(rest, &rest, 10);
	cJSON *holder = cJSON_GetArrayItem(list, index);
	const char *key = strtok_r(NULL, "].", &rest);

	if (!key) {
		cJSON_DeleteItemFromArray(list, index);
		return;
	}
	for (const char *next; (next = strtok_r(NULL, ".", &rest)); key = next)
		holder = cJSON_GetObjectItemCaseSensitive(holder, key);
	cJSON_DeleteItemFromObjectCaseSensitive(holder, key);
	if (holder && !cJSON_IsNull(edit))
		cJSON_AddItemToObject(holder, key, cJSON_Duplicate(edit, true));
}

bool trial_run(struct trial *trial, const struct search *search, const cJSON *edits,
	       const struct overrides *settings, enum replay_depth depth)
{
	struct overrides overrides = settings ? *settings : (struct overrides){ 0 };
	cJSON *json = cJSON_Duplicate(search->scene, true);
	struct error ignored;

	overrides.product = search->replay->scene->product;
	for (const cJSON *edit = edits ? edits->child : NULL; edit; edit = edit->next)
		apply_edit(cJSON_GetArrayItem(cJSON_GetObjectItemCaseSensitive(json, "posts"), 0),
			   edit);

	char *text = cJSON_PrintUnformatted(json);

	trial->scene = text ? scene_parse(text, search->source->path, &overrides, &ignored) : NULL;
	trial->replay = trial->scene ? replay_create(trial->scene, &ignored) : NULL;
	cJSON_free(text);
	cJSON_Delete(json);
	/* The scene's files have been read once already. */
	for (size_t i = 0; trial->replay && i < trial->scene->n_buffers; i++)
		trial->replay->resident[i].checked = true;
	return trial->replay && replay_step(trial->replay, depth, &ignored) &&
	       trial->replay->outcome.error == 0;
}

void trial_finish(struct trial *trial)
{
	replay_destroy(trial->replay);
	scene_destroy(trial->scene);
}
