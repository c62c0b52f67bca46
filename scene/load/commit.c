/*
 * Loads one KMS commit. Any value that an ioctl could carry is passed on for the driver to check.
 */
#include <math.h>

#include "kms/check.h"
#include "scene/load/loader.h"

/* A double holds every integer up to MAX_EXACT_INTEGER exactly. */
#define MAX_EXACT_INTEGER 0x1p53

static void set_property(struct kms_plane *plane, uint32_t property, int64_t value)
{
	plane->values[property] = (uint64_t)value;
	plane->given |= 1U << property;
}

static int64_t get_whole(const struct json_node *item)
{
	const double value = get_number(item, NULL, -MAX_EXACT_INTEGER, MAX_EXACT_INTEGER, 0);

	if (value != floor(value))
		node_fail(item, "expected a whole number, not %.15g", value);
	return (int64_t)value;
}

static struct json_node property_node(const struct json_node *plane, enum kms_property_id id)
{
	return node_member(plane, kms_properties[id].scene_key);
}

/* Loads an enum property, given as a number, as DRM's name or as one of its `scene_names`. */
static void load_enum(const struct json_node *node, enum kms_property_id id,
		      struct kms_plane *plane)
{
	const struct json_node item = property_node(node, id);
	const char *text = cJSON_GetStringValue(item.json);
	double number;

	if (node_is_number(&item, &number)) {
		set_property(plane, id, get_whole(&item));
		return;
	}

	const struct name *name = text ? name_find(kms_properties[id].names, text) : NULL;

	if (!name)
		name = get_name(&item, NULL, kms_properties[id].scene_names);
	if (name)
		set_property(plane, id, name->value);
}

static void load_rotation(const struct json_node *node, struct kms_plane *plane)
{
	const struct json_node item = property_node(node, PROP_ROTATION);
	double number;

	if (!item.json)
		return;
	if (!node_is_number(&item, &number)) {
		set_property(plane, PROP_ROTATION,
			     get_set(&item, NULL, kms_properties[PROP_ROTATION].names, 0));
		return;
	}
	if (number == 90 || number == 180 || number == 270)
		node_note(&item,
			  "a number is the bitmask, not degrees; did you mean \"rotate-%.0f\"?",
			  number);
	set_property(plane, PROP_ROTATION, get_whole(&item));
}

static void load_properties(const struct json_node *node, struct kms_plane *plane)
{
	const struct json_node alpha = property_node(node, PROP_ALPHA);
	double number;

	load_rotation(node, plane);
	if (node_is_number(&alpha, &number) && number > 0 && number < 1)
		node_fail(&alpha, "alpha runs from 0 to 65535; did you mean %.0f?",
			  number * (double)KMS_OPAQUE);
	if (alpha.json)
		set_property(plane, PROP_ALPHA, get_whole(&alpha));
	load_enum(node, PROP_BLEND, plane);
	load_enum(node, PROP_COLOR_ENCODING, plane);
	load_enum(node, PROP_COLOR_RANGE, plane);
}

static void load_rects(const struct json_node *node, struct rect picture, struct kms_plane *plane)
{
	const struct json_node src = node_member(node, "src"), crtc = node_member(node, "crtc");
	const uint32_t rotated = kms_rotation_swaps_axes(plane->values[PROP_ROTATION]);
	const double pixel = KMS_PIXEL;

	plane->values[PROP_SRC_W] = (uint64_t)picture.w * KMS_PIXEL;
	plane->values[PROP_SRC_H] = (uint64_t)picture.h * KMS_PIXEL;
	node_length(&src, 4, 4);
	for (struct json_node item = node_first(&src); item.json; node_next(&item))
		set_property(plane, PROP_SRC_X + item.index,
			     llround(get_number(&item, NULL, -MAX_EXACT_INTEGER / pixel,
						MAX_EXACT_INTEGER / pixel, 0) *
				     pixel));
	plane->values[PROP_CRTC_W + rotated] = (uint32_t)plane->values[PROP_SRC_W] / KMS_PIXEL;
	plane->values[PROP_CRTC_H - rotated] = (uint32_t)plane->values[PROP_SRC_H] / KMS_PIXEL;
	node_length(&crtc, 4, 4);
	for (struct json_node item = node_first(&crtc); item.json; node_next(&item))
		set_property(plane, PROP_CRTC_X + item.index, get_whole(&item));
}

static uint32_t get_plane_id(const struct loader *loader, const struct json_node *node,
			     const struct scene_commit *commit)
{
	const struct product *product = loader->scene->product;
	const struct json_node item = node_member(node, "plane");
	double number;
	uint32_t id = 0;

	node_require(node, "plane");
	if (node_is_number(&item, &number)) {
		id = get_u32(&item, NULL, 0);
	} else {
		const struct name *name = get_name(&item, NULL, &overlay_names);

		if (name)
			id = overlay_id(product, name);
	}
	if (id >= product->n_engines)
		node_fail(&item, "%s has no such plane: its planes are 0 (%s) to %u (%s)",
			  product->name, product->engines[0].name, product->n_engines - 1,
			  product->engines[product->n_engines - 1].name);
	for (uint32_t i = 0; i < node->index; i++) {
		if (commit->planes[i].id == id)
			node_fail(&item, "plane %u is listed twice: planes[%u] has it too", id, i);
	}
	return id;
}

static void load_plane(struct loader *loader, const struct json_node *node, struct scene_post *post)
{
	const char *const keys[] = {
		"plane",
		"fb",
		"src",
		"crtc",
		kms_properties[PROP_ROTATION].scene_key,
		kms_properties[PROP_ALPHA].scene_key,
		kms_properties[PROP_BLEND].scene_key,
		kms_properties[PROP_COLOR_ENCODING].scene_key,
		kms_properties[PROP_COLOR_RANGE].scene_key,
		"in_fence_ms",
		NULL,
	};
	struct kms_plane *plane = &post->commit->planes[node->index];
	struct adf_buffer_config *memory = &post->buffers[node->index];

	if (!node_is_object(node, keys))
		return;
	*plane = kms_plane_create(get_plane_id(loader, node, post->commit), node->index);
	load_properties(node, plane);
	node_require(node, "fb");

	const struct json_node fb = node_member(node, "fb");
	const uint64_t *values = plane->values;
	struct buffer_use use = {
		.premultiplied = values[PROP_BLEND] == KMS_BLEND_PREMULTIPLIED,
		.yuv = (enum yuv_encoding)(2 * MIN(values[PROP_COLOR_ENCODING], KMS_BT2020) +
					   MIN(values[PROP_COLOR_RANGE], 1)),
		.variant = node->index,
	};
	const struct rect picture = load_fb(loader, &fb, &use, memory, &plane->fb);

	if (!node_ok(node))
		return;

	const enum yuv_encoding stored = loader_buffer(loader, memory->fd[0])->storage.yuv;

	if (!property_node(node, PROP_COLOR_ENCODING).json)
		plane->values[PROP_COLOR_ENCODING] = stored / 2;
	if (!property_node(node, PROP_COLOR_RANGE).json)
		plane->values[PROP_COLOR_RANGE] = yuv_is_wide(stored);
	load_rects(node, picture, plane);
	post->fences_ns[node->index] = get_time_ns(node, "in_fence_ms");
}

static void load_writeback(struct loader *loader, const struct json_node *node,
			   struct scene_post *post)
{
	const bool generated = !node_has(node, "fd");
	struct buffer_use use = {
		.format = generated ? format_from_fourcc(DRM_FORMAT_XRGB8888) : NULL,
		.has_format = generated,
		.has_w = true,
		.has_h = true,
		.w = loader->scene->mode.hdisplay,
		.h = loader->scene->mode.vdisplay,
		.written = true,
	};

	load_fb(loader, node, &use, &post->buffers[post->n_buffers - 1], &post->commit->writeback);
	post->fences_ns[post->n_buffers - 1] = -1;
	post->commit->commit.writeback = &post->commit->writeback;
}

void load_commit(struct loader *loader, const struct json_node *node, struct scene_post *post)
{
	const struct json_node planes = node_member(node, "planes"),
			       writeback = node_member(node, "writeback");

	node_require(node, "planes");

	const uint32_t n = node_length(&planes, 0, MAX_ENGINES);

	post->n_buffers = n + (writeback.json != NULL);
	post->buffers = node_alloc(node, post->n_buffers, sizeof(*post->buffers));
	post->fences_ns = node_alloc(node, post->n_buffers, sizeof(*post->fences_ns));
	post->commit = node_alloc(node, 1, sizeof(*post->commit) + n * sizeof(struct kms_plane));
	if (!post->buffers || !post->fences_ns || !post->commit)
		return;
	post->commit->commit = (struct kms_commit){ .planes = post->commit->planes, .n_planes = n };
	for (struct json_node item = node_first(&planes); item.json; node_next(&item))
		load_plane(loader, &item, post);
	if (writeback.json)
		load_writeback(loader, &writeback, post);
	load_commit_color(loader, node, &post->commit->commit);
}
