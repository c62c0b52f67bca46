/* Loads the top level of a scene, checks the limits on the whole scene, and frees a scene. */
#include "scene/scene.h"

#include <inttypes.h>
#include <stdlib.h>

#include "scene/load/foreign_word.h"
#include "scene/load/loader.h"

#define POST_KEYS                                                                                  \
	"memory", "name", "adf_buffers", "malidp_buffers", "planes", "writeback", "gamma_lut",     \
		"ctm", "at_ms", "expect", "repeat"

const char *const post_keys[] = { POST_KEYS, NULL };
static const char *const scene_keys[] = { "version", "device", "mode",	  "display",
					  "buffers", "posts",  POST_KEYS, NULL };

static bool is_commit(const struct json_node *post)
{
	return node_has(post, "planes");
}

/*
 * Checks that a post has only ADF keys or only KMS keys. The first post decides which kind all of
 * the scene's posts are.
 */
static void check_kind(struct loader *loader, const struct json_node *node)
{
	static const char *const adf_keys[] = { "adf_buffers", "malidp_buffers", NULL };
	static const char *const kms_keys[] = { "planes", "writeback", "gamma_lut", "ctm", NULL };

	if (loader->post == 0)
		loader->scene->kms = is_commit(node);
	for (const char *const *key = loader->scene->kms ? adf_keys : kms_keys; *key; key++) {
		const struct json_node stray = node_member(node, *key);

		if (stray.json && loader->scene->kms)
			node_fail(&stray, "this key is for an ADF post, and this scene's posts are "
					  "KMS commits");
		else if (stray.json && loader->post > 0)
			node_fail(&stray, "this key is for a KMS commit, and this scene's posts "
					  "are ADF posts");
		else if (stray.json)
			node_fail(&stray, "this key is for a KMS commit, which needs \"planes\", "
					  "even if that is empty");
	}
}

void load_post(struct loader *loader, const struct json_node *node, struct scene_post *post)
{
	const struct json_node memory = node_member(node, "memory"),
			       expect = node_member(node, "expect");
	const char *name = get_string(node, "name");

	check_kind(loader, node);
	if (loader->scene->kms)
		load_commit(loader, node, post);
	else
		load_adf_post(loader, node, post);
	post->name = name ? strdup(name) : NULL;
	post->at_ns = get_time_ns(node, "at_ms");
	memcpy(post->memory, &loader->scene->params.values[FIRST_MEMORY_PARAM],
	       sizeof(post->memory));
	load_memory(loader, &memory, post->memory);
	if (node_is_null(node, "expect"))
		node_note(&expect, "null counts as left out, so this checks nothing");
	post->expect = load_expect(loader, &expect);
}

static void load_listed_post(struct loader *loader, const struct json_node *node)
{
	struct scene *scene = loader->scene;
	struct scene_post *post = &scene->posts[scene->n_written++];
	const struct json_node repeat = node_member(node, "repeat");

	loader->post = post->first = scene->n_posts;
	post->count = get_u32(&repeat, NULL, 1);
	if (post->count == 0)
		node_fail(&repeat, "repeat must be at least 1");
	else if (post->count > SCENE_MAX_POSTS - scene->n_posts)
		node_fail(repeat.json ? &repeat : node,
			  "this makes %" PRIu64 " posts, and the limit is %d",
			  (uint64_t)scene->n_posts + post->count, SCENE_MAX_POSTS);
	if (!node_ok(node))
		return;
	scene->n_posts += post->count;
	if (repeat.json) {
		load_repeated_post(loader, node, post);
		return;
	}
	for (const char *const *key = post_keys; *key; key++) {
		const struct json_node item = node_member(node, *key);

		reject_ranges(&item, "a range needs a \"repeat\" in its post");
	}
	load_post(loader, node, post);
}

static void load_posts(struct loader *loader, const struct json_node *root)
{
	const struct json_node posts = node_member(root, "posts");
	struct scene *scene = loader->scene;

	scene->posts_are_listed = posts.json != NULL;
	if (!posts.json && !node_has(root, "adf_buffers") && !node_has(root, "malidp_buffers") &&
	    !is_commit(root))
		node_fail(root,
			  "a scene needs \"posts\", or the \"adf_buffers\" and \"malidp_buffers\" "
			  "of one ADF post, or the \"planes\" of one KMS commit");
	/*
	 * The search for misplaced post keys skips post_keys[0], "memory", which is also valid at
	 * the top level of a scene.
	 */
	for (size_t i = 1; posts.json && post_keys[i]; i++) {
		const struct json_node stray = node_member(root, post_keys[i]);

		if (stray.json)
			node_fail(&stray,
				  "this scene has \"posts\", so \"%s\" belongs in one of them",
				  post_keys[i]);
	}

	const uint32_t n = posts.json ? node_length(&posts, 0, SCENE_MAX_POSTS) : 1;

	scene->posts = node_alloc(root, n, sizeof(*scene->posts));
	if (!scene->posts || !node_ok(root))
		return;
	if (!posts.json)
		load_listed_post(loader, root);
	for (struct json_node item = node_first(&posts); item.json; node_next(&item)) {
		if (node_is_object(&item, post_keys))
			load_listed_post(loader, &item);
	}
}

/*
 * Checks the limit on resident memory. A buffer is resident from the first post that uses it to the
 * last.
 */
static void check_resident_bytes(struct scene *scene, const struct json_node *root)
{
	int64_t *change = node_alloc(root, scene->n_posts + 1, sizeof(*change));
	int64_t resident = 0;

	for (size_t i = 0; change && i < scene->n_buffers; i++) {
		const struct scene_buffer *buffer = &scene->buffers[i];

		if (buffer->used) {
			change[buffer->first_post] += (int64_t)buffer->largest;
			change[buffer->last_post + 1] -= (int64_t)buffer->largest;
		}
	}
	for (uint32_t post = 0; change && post < scene->n_posts; post++) {
		resident += change[post];
		scene->peak_bytes = MAX(scene->peak_bytes, (uint64_t)resident);
		if (resident > (int64_t)SCENE_MAX_RESIDENT_BYTES)
			node_fail(root,
				  "post %u needs %" PRId64
				  " bytes of buffers alive at once, and the limit is 4 GiB",
				  post, resident);
	}
	free(change);
}

static void load_root(struct loader *loader, const struct json_node *root,
		      const struct product *product)
{
	if (!node_is_object(root, NULL))
		return;

	/*
	 * The scene format's version is checked before the other keys, because a later version may
	 * have keys that this loader does not know.
	 */
	const struct json_node version = node_member(root, "version"),
			       buffers = node_member(root, "buffers");
	const uint32_t number = get_u32(&version, NULL, SCENE_VERSION);

	if (number != SCENE_VERSION)
		node_fail(&version, "this is version %u, and malidp-sim %s reads version %d",
			  number, malidp_version(), SCENE_VERSION);
	if (!node_is_object(root, scene_keys))
		return;

	load_settings(loader, root, product);
	load_named_buffers(loader, &buffers);
	load_posts(loader, root);
	load_unused_buffers(loader);
	if (node_ok(root))
		check_resident_bytes(loader->scene, root);
}

static struct scene *scene_create(const char *path)
{
	struct scene *scene = calloc(1, sizeof(*scene));

	if (!scene)
		return NULL;
	scene->path = strdup(path_for_messages(path));
	scene->beside = strdup(path);
	if (scene->path && scene->beside)
		return scene;
	scene_destroy(scene);
	return NULL;
}

struct scene *scene_parse(char *text, const char *path, const struct overrides *overrides,
			  struct error *error)
{
	struct json_file file = { .name = path_for_messages(path),
				  .error = error,
				  .advise = advise_word };
	struct loader loader = { .scene = scene_create(path), .path = path };
	struct json_node root = { .file = &file };

	if (!loader.scene) {
		node_fail(&root, "out of memory");
		return NULL;
	}
	file.notes = &loader.scene->notes;

	cJSON *json = json_file_parse(&file, text);

	root.json = json;
	if (node_ok(&root)) {
		if (overrides)
			overrides_apply(overrides, json);
		load_root(&loader, &root, overrides ? overrides->product : NULL);
	}
	free(loader.named);
	malidp_device_destroy(loader.device);
	cJSON_Delete(json);
	json_file_finish(&file);
	if (!file.failed)
		return loader.scene;
	scene_destroy(loader.scene);
	return NULL;
}

struct scene *scene_load(const char *path, const struct overrides *overrides, struct error *error)
{
	char *text = file_read_text(path, SCENE_MAX_BYTES, error);

	if (!text)
		return NULL;

	struct scene *scene = scene_parse(text, path, overrides, error);

	free(text);
	return scene;
}

static void blobs_destroy(struct scene_blob *blobs)
{
	for (struct scene_blob *blob; (blob = blobs);) {
		blobs = blob->next;
		free(blob->path);
		free(blob);
	}
}

void scene_post_finish(struct scene_post *post)
{
	if (post->expect) {
		free(post->expect->image);
		free(post->expect->writeback_image);
		free(post->expect->pixels);
	}
	free(post->expect);
	free(post->commit);
	free(post->custom);
	free(post->fences_ns);
	free(post->buffers);
	free(post->name);
	for (uint32_t i = 0; i < post->n_slots; i++)
		scene_buffer_finish(&post->slots[i]);
	free(post->slots);
	blobs_destroy(post->blobs);
	repeat_destroy(post->repeat);
	*post = (struct scene_post){ 0 };
}

void scene_destroy(struct scene *scene)
{
	if (!scene)
		return;
	for (size_t i = 0; i < scene->n_written; i++)
		scene_post_finish(&scene->posts[i]);
	for (size_t i = 0; i < scene->n_buffers; i++)
		scene_buffer_finish(&scene->buffers[i]);
	notes_finish(&scene->notes);
	blobs_destroy(scene->blobs);
	scene_files_destroy(scene->files);
	free(scene->posts);
	free(scene->buffers);
	free(scene->beside);
	free(scene->path);
	free(scene);
}

const struct scene_post *scene_post(const struct scene *scene, uint32_t index)
{
	uint32_t low = 0, high = scene->n_written;

	while (high - low > 1) {
		const uint32_t middle = (low + high) / 2;

		if (scene->posts[middle].first <= index)
			low = middle;
		else
			high = middle;
	}
	return &scene->posts[low];
}

bool scene_check_post(const struct scene *scene, uint32_t post, struct error *error)
{
	if (post < scene->n_posts)
		return true;
	return fail_with(error, "%s: there is no post %u: it has %u, counted from 0", scene->path,
			 post, scene->n_posts);
}

bool scene_check_pixel(const struct scene *scene, uint32_t x, uint32_t y, struct error *error)
{
	if (x < scene->mode.hdisplay && y < scene->mode.vdisplay)
		return true;
	return fail_with(error, "%s: the pixel %u,%u is outside the mode, which is %ux%u",
			 scene->path, x, y, scene->mode.hdisplay, scene->mode.vdisplay);
}
