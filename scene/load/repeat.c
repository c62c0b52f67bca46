/*
 * Loads a post that has "repeat". The scene keeps the post's first repetition and its JSON. At load
 * time every other repetition is loaded only to check it, and is then freed. A replay loads each
 * repetition again when it is needed.
 *
 * Every repetition uses the same scene buffers in the same places. A buffer that the post does not
 * share with other posts is called a slot, and each later repetition has its own description of
 * every slot.
 */
#include <assert.h>
#include <stdlib.h>

#include "io/text.h"
#include "scene/load/foreign_word.h"
#include "scene/load/loader.h"
#include "util/scratch.h"

void repeat_destroy(struct repeat *repeat)
{
	if (!repeat)
		return;
	cJSON_Delete(repeat->json);
	free(repeat->indices);
	free(repeat);
}

int32_t repeat_next_buffer(struct loader *loader)
{
	assert(loader->later && loader->n_loaded < loader->repeat->max_indices);
	return loader->repeat->indices[loader->n_loaded++];
}

int32_t repeat_remember_buffer(struct loader *loader, const struct json_node *node, int32_t index)
{
	struct repeat *repeat = loader->repeat;

	if (!repeat)
		return index;

	int32_t *indices = array_grow(repeat->indices, &repeat->max_indices, loader->n_loaded,
				      sizeof(*indices));

	if (!indices) {
		node_fail(node, "out of memory");
		return NO_BUFFER;
	}
	repeat->indices = indices;
	indices[loader->n_loaded++] = index;
	return index;
}

/*
 * Loads a repetition of a post, other than the first, into `post`. The caller has replaced the
 * {"from", "to"} ranges in `node` with the repetition's values.
 */
static void load_later(struct loader *loader, const struct json_node *node,
		       const struct scene_post *first, uint32_t index, struct scene_post *post)
{
	*post = (struct scene_post){ .first = first->first, .count = first->count };
	post->slots = node_alloc(node, first->repeat->n_slots, sizeof(*post->slots));
	post->n_slots = post->slots ? first->repeat->n_slots : 0;
	loader->post = index;
	loader->later = post;
	loader->n_loaded = 0;
	if (post->slots)
		load_post(loader, node, post);
	loader->later = NULL;
}

static void load_repetitions(struct loader *loader, const struct json_node *node, cJSON *json,
			     struct scene_post *first)
{
	struct number_ranges ranges = { 0 };
	uint32_t repetition = 0;

	ranges_extract(&ranges, node, json);
	if (!node_ok(node)) {
		ranges_finish(&ranges);
		return;
	}
	first->repeat->varies = ranges.count > 0;
	loader->repeat = first->repeat;
	loader->ranges = &ranges;
	loader->n_loaded = 0;
	ranges_set(&ranges, 0, first->count);
	load_post(loader, node, first);
	while (node_ok(node) && first->repeat->varies && ++repetition < first->count) {
		struct scene_post post;

		if (!ranges_set(&ranges, repetition, first->count))
			continue;
		load_later(loader, node, first, first->first + repetition, &post);
		scene_post_finish(&post);
	}

	struct error *error = node->file->error;

	if (!node_ok(node) && repetition > 0)
		text_append(error->text, sizeof(error->text),
			    " (in repetition %u of %u, counted from 0, which is post %u)",
			    repetition, first->count, first->first + repetition);
	loader->repeat = NULL;
	loader->ranges = NULL;
	ranges_finish(&ranges);
}

/*
 * Returns a copy of a post's JSON without its "repeat" key, or NULL. Only the keys that belong to a
 * post are copied, because a scene with a single post mixes them with its own top-level keys.
 */
static cJSON *copy_post(const struct json_node *node)
{
	cJSON *copy = cJSON_CreateObject();

	for (const char *const *key = post_keys; *key && copy; key++) {
		const struct json_node item = node_member(node, *key);
		cJSON *value = cJSON_Duplicate(item.json, true);

		if (item.json && !cJSON_AddItemToObject(copy, *key, value)) {
			cJSON_Delete(value);
			cJSON_Delete(copy);
			return NULL;
		}
	}
	cJSON_DeleteItemFromObjectCaseSensitive(copy, "repeat");
	return copy;
}

void load_repeated_post(struct loader *loader, const struct json_node *node,
			struct scene_post *first)
{
	struct json_node copy = *node;
	cJSON *json = copy_post(node);

	copy.json = json;
	first->repeat = node_alloc(node, 1, sizeof(*first->repeat));
	if (first->repeat)
		first->repeat->json = cJSON_Duplicate(json, true);
	if (first->repeat && first->repeat->json)
		load_repetitions(loader, &copy, json, first);
	else
		node_fail(node, "out of memory");
	cJSON_Delete(json);
}

/*
 * Returns a copy of a repeated post's JSON with the values that it has as post number `index`, or
 * NULL after an error. The caller deletes the copy.
 */
static cJSON *write_out(const struct scene_post *first, uint32_t index, struct json_file *file,
			struct number_ranges *ranges)
{
	cJSON *json = cJSON_Duplicate(first->repeat->json, true);
	const struct json_node node = { .file = file, .json = json };

	if (!json) {
		node_fail(&node, "out of memory");
		return NULL;
	}
	ranges_extract(ranges, &node, json);
	ranges_set(ranges, index - first->first, first->count);
	if (node_ok(&node))
		return json;
	cJSON_Delete(json);
	return NULL;
}

cJSON *scene_write_out(const struct scene *scene, uint32_t index)
{
	struct error error;
	struct json_file file = { .name = scene->path, .error = &error };
	struct number_ranges ranges = { 0 };
	cJSON *json = write_out(scene_post(scene, index), index, &file, &ranges);

	ranges_finish(&ranges);
	return json;
}

const struct scene_post *scene_make_post(const struct scene *scene, uint32_t index,
					 struct scene_post *room, struct error *error)
{
	const struct scene_post *first = scene_post(scene, index);

	*room = (struct scene_post){ 0 };
	if (index == first->first || !first->repeat->varies)
		return first;

	/*
	 * The loader needs a mutable scene, so it gets a shallow copy. It changes nothing that the
	 * copy points to.
	 */
	struct scene copy = *scene;
	struct notes notes = { 0 };
	struct json_file file = {
		.name = scene->path,
		.error = error,
		.notes = &notes,
		.advise = advise_word,
	};
	struct number_ranges ranges = { 0 };
	struct loader loader = {
		.scene = &copy,
		.path = scene->beside,
		.repeat = first->repeat,
		.ranges = &ranges,
		.replaying = true,
	};
	cJSON *json = write_out(first, index, &file, &ranges);
	const struct json_node node = { .file = &file, .json = json };

	if (json)
		load_later(&loader, &node, first, index, room);
	ranges_finish(&ranges);
	notes_finish(&notes);
	cJSON_Delete(json);
	if (!file.failed)
		return room;
	scene_post_finish(room);
	return NULL;
}
