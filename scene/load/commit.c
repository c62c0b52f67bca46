/* One KMS commit. A value that an ioctl could carry is passed on, for the driver to judge. */
#include <math.h>

#include "kms/check.h"
#include "scene/load/loader.h"

/* Doubles hold every whole number up to this. */
#define LARGEST 0x1p53

static const struct name blends[] = {
	{ "None", KMS_BLEND_NONE },
	{ "Pre-multiplied", KMS_BLEND_PREMULTIPLIED },
	{ "Coverage", KMS_BLEND_COVERAGE },
	{ "premultiplied", KMS_BLEND_PREMULTIPLIED },
	{ "premult", KMS_BLEND_PREMULTIPLIED },
};
static const struct name encodings[] = { { "bt601", KMS_BT601 },
					 { "bt709", KMS_BT709 },
					 { "bt2020", KMS_BT2020 } };
static const struct name ranges[] = {
	{ "limited", 0 }, { "full", 1 }, { "narrow", 0 }, { "wide", 1 }
};

static void give(struct kms_plane *plane, uint32_t property, int64_t value)
{
	plane->values[property] = (uint64_t)value;
	plane->given |= 1U << property;
}

static int64_t get_whole(const struct json_node *item)
{
	const double value = get_number(item, NULL, -LARGEST, LARGEST, 0);

	if (value != floor(value))
		node_fail(item, "expected a whole number, not %.15g", value);
	return (int64_t)value;
}

/* By number, by DRM's name, or by one of `others`. */
static void load_enum(const struct json_node *node, const char *key, enum kms_property_id id,
		      struct name_list others, struct kms_plane *plane)
{
	const struct json_node item = node_member(node, key);
	const char *text = cJSON_GetStringValue(item.json);
	const struct name *name = text ? name_find(kms_properties[id].names, text) : NULL;
	double number;

	if (node_is_number(&item, &number))
		give(plane, id, get_whole(&item));
	else if (item.json && (name || (name = get_name(&item, NULL, &others))))
		give(plane, id, name->value);
}

static void load_properties(const struct json_node *node, struct kms_plane *plane)
{
	const struct json_node rotation = node_member(node, "rotation"),
			       alpha = node_member(node, "alpha");
	double number;

	if (node_is_number(&rotation, &number) && (number == 90 || number == 180 || number == 270))
		node_note(&rotation,
			  "a number is the bitmask, not degrees; did you mean \"rotate-%.0f\"?",
			  number);
	if (rotation.json)
		give(plane, PROP_ROTATION,
		     node_is_number(&rotation, &number)
			     ? get_whole(&rotation)
			     : get_set(&rotation, NULL, kms_properties[PROP_ROTATION].names, 0));
	if (node_is_number(&alpha, &number) && number > 0 && number < 1)
		node_fail(&alpha, "alpha runs from 0 to 65535; did you mean %.0f?",
			  number * (double)KMS_OPAQUE);
	if (alpha.json)
		give(plane, PROP_ALPHA, get_whole(&alpha));
	load_enum(node, "blend", PROP_BLEND, (struct name_list)NAME_LIST("", blends, UINT32_MAX),
		  plane);
	load_enum(node, "color_encoding", PROP_COLOR_ENCODING,
		  (struct name_list)NAME_LIST("", encodings, UINT32_MAX), plane);
	load_enum(node, "color_range", PROP_COLOR_RANGE,
		  (struct name_list)NAME_LIST("", ranges, UINT32_MAX), plane);
}

static void load_rects(const struct json_node *node, struct rect picture, struct kms_plane *plane)
{
	const struct json_node src = node_member(node, "src"), crtc = node_member(node, "crtc");
	const uint32_t turned = kms_is_turned(plane->values[PROP_ROTATION]);
	const double pixel = KMS_PIXEL;

	plane->values[PROP_SRC_W] = (uint64_t)picture.w * KMS_PIXEL;
	plane->values[PROP_SRC_H] = (uint64_t)picture.h * KMS_PIXEL;
	node_length(&src, 4, 4);
	for (struct json_node item = node_first(&src); item.json; node_next(&item))
		give(plane, PROP_SRC_X + item.index,
		     llround(get_number(&item, NULL, -LARGEST / pixel, LARGEST / pixel, 0) *
			     pixel));
	plane->values[PROP_CRTC_W + turned] = (uint32_t)plane->values[PROP_SRC_W] / KMS_PIXEL;
	plane->values[PROP_CRTC_H - turned] = (uint32_t)plane->values[PROP_SRC_H] / KMS_PIXEL;
	node_length(&crtc, 4, 4);
	for (struct json_node item = node_first(&crtc); item.json; node_next(&item))
		give(plane, PROP_CRTC_X + item.index, get_whole(&item));
}

static uint32_t get_plane_id(const struct loader *loader, const struct json_node *node,
			     const struct scene_commit *commit)
{
	const struct product *product = loader->scene->product;
	const struct json_node item = node_member(node, "plane");
	double number;
	const bool numbered = !node_require(node, "plane") || node_is_number(&item, &number);
	const struct name *name = numbered ? NULL : get_name(&item, NULL, &overlay_names);
	const uint32_t id = name       ? overlay_id(product, name)
			    : numbered ? get_u32(&item, NULL, 0)
				       : 0;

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
	static const char *const keys[] = { "plane",	   "fb",	  "src",   "crtc",
					    "rotation",	   "alpha",	  "blend", "color_encoding",
					    "color_range", "in_fence_ms", NULL };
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

	if (!node_has(node, "color_encoding"))
		plane->values[PROP_COLOR_ENCODING] = stored / 2;
	if (!node_has(node, "color_range"))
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
	const uint32_t n = node_require(node, "planes") ? node_length(&planes, 0, MAX_ENGINES) : 0;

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
