/*
 * Builds the scene's list of buffers: named buffers, inline buffers, and buffers that the loader
 * generates.
 */
#include <stdlib.h>

#include "io/png_file.h"
#include "io/spelling.h"
#include "io/text.h"
#include "scene/load/loader.h"
#include "sim/afbc/afbc.h"
#include "util/scratch.h"

void scene_buffer_finish(struct scene_buffer *buffer)
{
	free(buffer->name);
	free(buffer->where);
	free(buffer->path);
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(((const struct named_buffer *)a)->node.key,
		      ((const struct named_buffer *)b)->node.key);
}

void load_named_buffers(struct loader *loader, const struct json_node *buffers)
{
	if (!node_is_object(buffers, NULL))
		return;

	loader->named =
		node_alloc(buffers, cJSON_GetArraySize(buffers->json), sizeof(*loader->named));
	if (!loader->named)
		return;
	for (struct json_node item = node_first(buffers); item.json; node_next(&item)) {
		if (!key_is_ignored(item.key))
			loader->named[loader->n_named++] = (struct named_buffer){ item, NO_BUFFER };
	}
	qsort(loader->named, loader->n_named, sizeof(*loader->named), compare_names);
	for (size_t i = 1; i < loader->n_named; i++) {
		if (compare_names(&loader->named[i - 1], &loader->named[i]) == 0)
			node_fail(&loader->named[i].node, "the key \"%s\" is repeated",
				  loader->named[i].node.key);
	}
}

/*
 * Appends a buffer to the scene, and takes ownership of the buffer's strings. Returns the buffer's
 * index, or NO_BUFFER after an error.
 */
static int32_t add_buffer(struct loader *loader, const struct json_node *node,
			  struct scene_buffer *buffer)
{
	struct scene *scene = loader->scene;
	struct scene_buffer *buffers = NULL;

	if (node_ok(node))
		buffers = array_grow(scene->buffers, &loader->max_buffers, scene->n_buffers,
				     sizeof(*buffers));
	if (!buffers) {
		node_fail(node, "out of memory");
		scene_buffer_finish(buffer);
		return NO_BUFFER;
	}
	scene->buffers = buffers;
	buffer->largest = buffer->size;
	buffers[scene->n_buffers] = *buffer;
	return (int32_t)scene->n_buffers++;
}

static int32_t add_named(struct loader *loader, struct named_buffer *named,
			 const struct buffer_use *use)
{
	struct scene_buffer buffer;

	reject_ranges(&named->node, "a range belongs in a post with \"repeat\": write the buffer "
				    "in place there, or put \"frame\" beside the \"fd\"");
	read_buffer(loader, &named->node, use, &buffer);
	buffer.name = strdup(named->node.key);
	if (!buffer.name)
		node_fail(&named->node, "out of memory");
	named->index = add_buffer(loader, &named->node, &buffer);
	return named->index;
}

void load_unused_buffers(struct loader *loader)
{
	for (size_t i = 0; i < loader->n_named && node_ok(&loader->named[i].node); i++) {
		if (loader->named[i].index == NO_BUFFER)
			add_named(loader, &loader->named[i], NULL);
	}
}

static bool same_surface(const struct surface *a, const struct surface *b)
{
	return a->format == b->format && a->w == b->w && a->h == b->h &&
	       memcmp(a->planes, b->planes, sizeof(a->planes)) == 0;
}

bool scene_buffers_match(const struct scene_buffer *a, const struct scene_buffer *b)
{
	return a->content == b->content && a->size == b->size && a->only_plane == b->only_plane &&
	       a->file_offset == b->file_offset && a->file_bytes == b->file_bytes &&
	       a->frame == b->frame && a->gzip == b->gzip && a->repack == b->repack &&
	       a->storage.afbc == b->storage.afbc &&
	       a->storage.premultiply == b->storage.premultiply &&
	       a->storage.yuv == b->storage.yuv && a->afbc_ratio == b->afbc_ratio &&
	       same_surface(&a->storage.surface, &b->storage.surface) &&
	       same_surface(&a->packed, &b->packed) &&
	       memcmp(&a->pattern, &b->pattern, sizeof(a->pattern)) == 0 &&
	       (!a->path || strcmp(a->path, b->path) == 0);
}

static bool same_name(const struct scene_buffer *a, const struct scene_buffer *b)
{
	return a->name && b->name ? strcmp(a->name, b->name) == 0 : a->name == b->name;
}

/*
 * Returns the index of an unnamed input buffer of `post` that has the same content as `buffer`, or
 * NO_BUFFER.
 */
static int32_t find_identical_input(const struct scene *scene, const struct scene_post *post,
				    const struct buffer_use *use, const struct scene_buffer *buffer)
{
	enum {
		MAX_COMPARED = 16
	};

	for (uint32_t i = 0; i < MIN(post->n_buffers, MAX_COMPARED); i++) {
		const int32_t index = post->buffers[i].fd[MAX(use->only_plane, 0)];
		const struct scene_buffer *old = index == NO_BUFFER ? NULL : &scene->buffers[index];

		if (old && (!old->name || old->picked) && !old->slot && !old->written &&
		    same_name(old, buffer) && scene_buffers_match(old, buffer))
			return index;
	}
	return NO_BUFFER;
}

/*
 * Adds an unnamed buffer of a repeated post. The buffer gets an index in the post's `slots` array,
 * where each repetition keeps its own description of the buffer.
 */
static int32_t add_slot(struct loader *loader, const struct buffer_use *use,
			struct scene_buffer *buffer)
{
	if (!loader->later) {
		buffer->slot = ++loader->repeat->n_slots;
		return repeat_remember_buffer(loader, use->node,
					      add_buffer(loader, use->node, buffer));
	}
	if (!node_ok(use->node)) {
		scene_buffer_finish(buffer);
		return NO_BUFFER;
	}

	const int32_t index = repeat_next_buffer(loader);
	struct scene_buffer *first = &loader->scene->buffers[index];

	if (!loader->replaying)
		first->largest = MAX(first->largest, buffer->size);
	buffer->slot = first->slot;
	buffer->written = use->written;
	loader->later->slots[first->slot - 1] = *buffer;
	return index;
}

/*
 * Adds an unnamed buffer to the scene, or reuses an identical input buffer of the previous post, so
 * that an animation fills the buffer only once. The search for a buffer from a gzip file goes
 * several posts back, since recorded programs flip between a few buffers.
 */
static int32_t add_unnamed(struct loader *loader, const struct buffer_use *use,
			   struct scene_buffer *buffer)
{
	const struct scene *scene = loader->scene;
	const uint32_t reach = MIN(loader->post, buffer->gzip ? SCENE_REUSE_POSTS : 1);

	if (loader->repeat)
		return add_slot(loader, use, buffer);
	for (uint32_t back = 1; back <= reach && !use->written && node_ok(use->node); back++) {
		const int32_t index = find_identical_input(
			scene, scene_post(scene, loader->post - back), use, buffer);

		if (index != NO_BUFFER) {
			scene_buffer_finish(buffer);
			return index;
		}
	}
	return add_buffer(loader, use->node, buffer);
}

static int32_t find_named(struct loader *loader, const struct json_node *fd,
			  const struct buffer_use *use)
{
	const struct named_buffer wanted = { .node.key = cJSON_GetStringValue(fd->json) };

	if (!wanted.node.key) {
		node_fail(fd, "expected the name of a buffer, or a buffer written in place");
		return NO_BUFFER;
	}

	struct named_buffer *named = loader->n_named == 0
					     ? NULL
					     : bsearch(&wanted, loader->named, loader->n_named,
						       sizeof(wanted), compare_names);

	if (named && named->index == NO_BUFFER)
		return add_named(loader, named, use);
	if (named)
		return named->index;

	struct spelling spelling = { .given = wanted.node.key };

	if (text_ends_with(spelling.given, ".png") || text_ends_with(spelling.given, ".y4m")) {
		node_fail(fd, "unknown buffer \"%.200s\"; for a file, write {\"%s\": \"%.200s\"}",
			  spelling.given, strrchr(spelling.given, '.') + 1, spelling.given);
		return NO_BUFFER;
	}
	for (size_t i = 0; i < loader->n_named; i++)
		spelling_offer(&spelling, loader->named[i].node.key);
	node_fail_unknown(fd, "buffer", spelling.given, spelling_advice(&spelling, "\"").text);
	return NO_BUFFER;
}

static char *copy_text(const struct json_node *node, const char *text)
{
	char *copy = text ? strdup(text) : NULL;

	if (text && !copy)
		node_fail(node, "out of memory");
	return copy;
}

/*
 * Copies one of the scene's named buffers for an ADF buffer or framebuffer that selects a video
 * frame of it. Each frame has its own memory, so that one post can show several frames of the same
 * file.
 */
static struct scene_buffer copy_named(const struct json_node *node,
				      const struct scene_buffer *named)
{
	struct scene_buffer buffer = *named;

	buffer.name = copy_text(node, named->name);
	buffer.where = copy_text(node, named->where);
	buffer.path = copy_text(node, named->path);
	buffer.used = buffer.written = false;
	return buffer;
}

int32_t load_buffer(struct loader *loader, const struct json_node *fd, const struct buffer_use *use)
{
	struct scene_buffer buffer;

	if (!node_ok(fd))
		return NO_BUFFER;
	if (cJSON_IsObject(fd->json)) {
		read_buffer(loader, fd, use, &buffer);
	} else {
		int32_t index;

		if (loader->later)
			index = repeat_next_buffer(loader);
		else
			index = repeat_remember_buffer(loader, fd, find_named(loader, fd, use));
		if (!use->has_frame || index == NO_BUFFER)
			return index;
		buffer = copy_named(fd, &loader->scene->buffers[index]);
	}
	buffer.picked = use->has_frame;
	if (use->has_frame)
		pick_frame(use->node, &buffer);
	return add_unnamed(loader, use, &buffer);
}

/*
 * Returns the width or height of a generated test card in an AFBC buffer. The card covers the whole
 * uncropped picture, except for a right or bottom crop that is only padding.
 */
static uint32_t card_side(uint32_t size, uint32_t near, uint32_t far)
{
	return (uint32_t)MIN((uint64_t)size + near + (far < AFBC_BLOCK ? 0 : far), UINT32_MAX);
}

static void fit_to_use(const struct buffer_use *use, struct scene_buffer *buffer)
{
	const struct malidp_buffer_config *config = use->config;
	struct storage *storage = &buffer->storage;

	storage->premultiply = use->premultiplied;
	storage->yuv = use->yuv;
	storage->afbc |= use->afbc && !use->written;
	if (!storage->afbc || !config)
		return;
	storage->surface.w = card_side(use->w, config->afbc_crop_l, config->afbc_crop_r);
	storage->surface.h = card_side(use->h, config->afbc_crop_t, config->afbc_crop_b);
}

int32_t generate_buffer(struct loader *loader, const struct buffer_use *use)
{
	const struct format *format = use->format;
	struct scene_buffer buffer = {
		.content = use->written || !format ? CONTENT_ZEROS : CONTENT_PATTERN,
		.storage = { .surface = { .format = format, .w = use->w, .h = use->h },
			     .afbc = format && !format_is_linear(format) },
		.only_plane = ALL_PLANES,
	};
	struct surface *surface = &buffer.storage.surface;

	if (!use->has_format || !use->has_w || !use->has_h)
		node_fail(use->node, "with no \"fd\", it needs \"format\", \"w\" and \"h\"");
	if (use->has_frame)
		pick_frame(use->node, &buffer);
	fit_to_use(use, &buffer);
	buffer.pattern = (struct pattern){
		.kind = PATTERN_TESTCARD,
		.w = surface->w,
		.h = surface->h,
		.variant = use->variant,
		.translucent = format && format_has_alpha(format),
	};

	surface->planes[0].offset = use->offsets[0];
	for (uint32_t plane = 0; plane < MIN(use->n_pitches, FORMAT_MAX_PLANES); plane++)
		surface->planes[plane].pitch = use->pitches[plane];
	buffer.size = lay_out_buffer(&buffer, LAYOUT_ALIGN);
	for (uint32_t plane = 1; format && plane < format->n_planes; plane++) {
		if (plane < use->n_offsets)
			surface->planes[plane].offset = use->offsets[plane];

		const uint64_t end = surface_plane_end(surface, plane);

		buffer.size = MAX(buffer.size, end);
	}
	pad_for_kms(loader, use, &buffer);
	/*
	 * A framebuffer beyond a scene's limits needs no memory, because the KMS driver will reject
	 * it.
	 */
	if (loader->scene->kms &&
	    (MAX(surface->w, surface->h) > MAX_IMAGE_SIDE || buffer.size > SCENE_MAX_BUFFER_BYTES))
		buffer = (struct scene_buffer){ .storage.surface.format = format,
						.only_plane = ALL_PLANES,
						.shapeless = true };
	check_buffer_limits(use->node, &buffer);
	return add_unnamed(loader, use, &buffer);
}
