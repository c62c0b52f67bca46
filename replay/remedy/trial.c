/* Copies one post of a scene into a scene of its own, so that the post can be edited and played. */
#include <stdlib.h>

#include "io/json/parse.h"
#include "replay/remedy/search.h"

struct scene *scene_load_with_source(struct scene_source *source, struct error *error)
{
	char *text = file_read_text(source->path, SCENE_MAX_BYTES, error);
	struct scene *scene = NULL;

	source->json = NULL;
	if (!text)
		return NULL;

	/*
	 * Parsing changes the scene's JSON text in place, so the second parse needs its own copy.
	 */
	char *copy = strdup(text);

	if (!copy) {
		fail_memory(error);
		goto out;
	}
	scene = scene_parse(text, source->path, source->overrides, error);
	if (!scene)
		goto out;
	source->json = json_parse(copy, scene->path, error);
	if (!source->json) {
		fail_memory(error);
		scene_destroy(scene);
		scene = NULL;
		goto out;
	}
	overrides_apply(source->overrides, source->json);
out:
	free(copy);
	free(text);
	return scene;
}

/*
 * Copies a named buffer into the one-post scene in which underrun remedies are tried. A buffer may
 * have taken its format and size from an earlier post, so the copy states them.
 */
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

	search->position = scene_post_position(scene, index);
	if (scene_post(scene, index)->repeat)
		return scene_write_out(scene, index);
	return cJSON_Duplicate(posts ? cJSON_GetArrayItem(posts, (int)search->position) : whole,
			       true);
}

bool trial_prepare(struct search *search)
{
	static const char *const settings[] = { "device", "mode", "display", "memory" };
	const struct scene *scene = search->replay->scene;
	const struct scene_post *loaded = replay_post(search->replay);
	cJSON *post = copy_post(search);

	search->scene = cJSON_CreateObject();
	search->post = post;
	/*
	 * A scene file with no `posts` list is a single JSON object that is both the scene and its
	 * one post. The device and memory settings are then moved out of the copy of that post, in
	 * which any per-repetition ranges in `memory` have been resolved.
	 */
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

/*
 * Applies one edit to a post. The edit's path has the form `list[index]`, followed by any number of
 * `.key`. A null value removes what is at the path.
 */
static void apply_edit(cJSON *post, const cJSON *edit)
{
	char path[128], *rest;

	snprintf(path, sizeof(path), "%s", edit->string);

	cJSON *list = cJSON_GetObjectItemCaseSensitive(post, strtok_r(path, "[", &rest));
	const int index = (int)strtol(rest, &rest, 10);
	cJSON *parent = cJSON_GetArrayItem(list, index);
	const char *key = strtok_r(NULL, "].", &rest);

	if (!key) {
		cJSON_DeleteItemFromArray(list, index);
		return;
	}
	for (const char *next; (next = strtok_r(NULL, ".", &rest)); key = next)
		parent = cJSON_GetObjectItemCaseSensitive(parent, key);
	cJSON_DeleteItemFromObjectCaseSensitive(parent, key);
	if (parent && !cJSON_IsNull(edit))
		cJSON_AddItemToObject(parent, key, cJSON_Duplicate(edit, true));
}

bool trial_play(struct remedy_trial *trial, const struct search *search, const cJSON *edits,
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

	*trial = (struct remedy_trial){ 0 };
	cJSON_Delete(json);
	if (!text)
		return false;
	trial->scene = scene_parse(text, search->source->path, &overrides, &ignored);
	cJSON_free(text);
	if (!trial->scene)
		return false;
	trial->replay = replay_create(trial->scene, &ignored);
	if (!trial->replay)
		return false;
	/* The replay of the full scene has already checked that the buffers' files can be read. */
	for (size_t i = 0; i < trial->scene->n_buffers; i++)
		trial->replay->resident[i].checked = true;
	if (!replay_step(trial->replay, depth, &ignored))
		return false;
	return trial->replay->outcome.error == 0;
}

void trial_finish(struct remedy_trial *trial)
{
	replay_destroy(trial->replay);
	scene_destroy(trial->scene);
}
