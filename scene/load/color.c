/* Loads a commit's GAMMA_LUT and CTM, as the property blobs that a program would create. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "scene/load/loader.h"
#include "sim/pixels/color.h"

enum {
	MAX_ENTRIES = 1 << 17,
	MAX_BYTES = MAX_ENTRIES * 8,
	/* How many of the latest property blobs are searched for a duplicate of a new one. */
	MAX_COMPARED = 64,
};

/*
 * Adds a copy of a property blob to the scene, unless the scene has the same blob already. Takes
 * ownership of `path`, which may be NULL.
 */
static struct kms_blob add_blob(struct loader *loader, const struct json_node *node,
				const void *data, size_t size, char *path)
{
	struct scene_blob **list = loader->later ? &loader->later->blobs : &loader->scene->blobs;
	struct scene_blob *blob = *list;

	for (size_t i = 0; blob && i < MAX_COMPARED; blob = blob->next, i++) {
		if (blob->size == size && memcmp(blob->data, data, size) == 0 &&
		    (!path || (blob->path && strcmp(path, blob->path) == 0))) {
			free(path);
			return (struct kms_blob){ blob->data, size };
		}
	}
	blob = node_alloc(node, 1, sizeof(*blob) + size);
	if (!blob) {
		free(path);
		return (struct kms_blob){ 0 };
	}
	blob->next = *list;
	blob->path = path;
	blob->size = size;
	*list = blob;
	return (struct kms_blob){ memcpy(blob->data, data, size), size };
}

static bool read_blob_file(const char *path, struct bytes *bytes, struct error *error)
{
	uint64_t size;

	/*
	 * The size is unused: file_size() is called to reject a path that is not a regular file,
	 * such as a pipe.
	 */
	if (!file_size(path, &size, error))
		return false;
	return file_read(path, MAX_BYTES, bytes, error);
}

static struct kms_blob load_file(struct loader *loader, const struct json_node *node)
{
	static const char *const keys[] = { "raw", NULL };
	const struct json_node raw = node_member(node, "raw");
	struct bytes bytes = { 0 };

	if (!node_is_object(node, keys) || !node_require(node, "raw"))
		return (struct kms_blob){ 0 };

	char *path = get_path(loader, &raw, NULL);

	if (path && !read_blob_file(path, &bytes, node->file->error))
		node_fail_within(&raw);
	if (!bytes.data) {
		free(path);
		return (struct kms_blob){ 0 };
	}

	const struct kms_blob blob = add_blob(loader, node, bytes.data, bytes.size, path);

	free(bytes.data);
	return blob;
}

static struct kms_blob lut_of_curve(struct loader *loader, const struct json_node *node,
				    double gamma)
{
	struct drm_color_lut lut[KMS_GAMMA_SIZE];

	/*
	 * The gamma table is not needed when a later repetition of a post is loaded only to
	 * validate it, and not to replay it.
	 */
	if (loader->later && !loader->replaying)
		return (struct kms_blob){ 0 };
	for (size_t i = 0; i < KMS_GAMMA_SIZE; i++) {
		const uint16_t level = (uint16_t)lround(
			UINT16_MAX * color_encode((double)i / (KMS_GAMMA_SIZE - 1), gamma));

		lut[i] = (struct drm_color_lut){ .red = level, .green = level, .blue = level };
	}
	return add_blob(loader, node, lut, sizeof(lut), NULL);
}

/* Reads one gamma table entry: a single number for red, green and blue, or a list of three. */
static uint64_t get_lut_entry(const struct json_node *item)
{
	uint64_t entry = 0;

	if (!cJSON_IsArray(item->json))
		return get_integer(item, NULL, UINT16_MAX, 0) * 0x000100010001;
	node_length(item, 3, 3);
	for (struct json_node part = node_first(item); part.json; node_next(&part))
		entry |= get_integer(&part, NULL, UINT16_MAX, 0) << 16 * part.index;
	return entry;
}

/* Converts a number to a CTM coefficient, which is S31.32 sign-magnitude fixed point. */
static uint64_t ctm_bits(double value)
{
	return (uint64_t)(value < 0) << 63 | (uint64_t)llround(fabs(value) * 0x1p32);
}

/* Reads one CTM coefficient: a number, or the coefficient's 64 bits as a hexadecimal string. */
static uint64_t get_ctm_entry(const struct json_node *item)
{
	const char *text = cJSON_GetStringValue(item->json);
	char *end;

	if (!text || strncmp(text, "0x", 2) != 0)
		return ctm_bits(get_number(item, NULL, -INT32_MAX, INT32_MAX, 0));
	errno = 0;

	const uint64_t bits = strtoull(text, &end, 16);

	if (errno || *end)
		node_fail(item, "expected up to 16 hexadecimal digits after 0x");
	return bits;
}

static struct kms_blob load_blob(struct loader *loader, const struct json_node *node,
				 uint64_t (*get_entry)(const struct json_node *item))
{
	if (cJSON_IsFalse(node->json))
		return (struct kms_blob){ 0 };
	if (cJSON_IsObject(node->json))
		return load_file(loader, node);

	const uint32_t n = node_length(node, 1, MAX_ENTRIES);
	uint64_t *entries = node_alloc(node, n, sizeof(*entries));
	struct kms_blob blob = { 0 };

	for (struct json_node item = node_first(node); item.json && entries; node_next(&item))
		entries[item.index] = get_entry(&item);
	if (entries)
		blob = add_blob(loader, node, entries, n * sizeof(*entries), NULL);
	free(entries);
	return blob;
}

/*
 * Makes the default GAMMA_LUT and CTM blobs from the scene's "display" settings. The matrix is
 * rounded as it is for an ADF post, so that the ADF and KMS drivers show the same frame.
 */
static void load_defaults(struct loader *loader, const struct json_node *node)
{
	const struct scene *scene = loader->scene;
	struct drm_color_ctm ctm;

	if (scene->gamma != MALIDP_GAMMA_NONE)
		loader->gamma_lut = lut_of_curve(loader, node, scene->gamma);
	for (size_t i = 0; i < ARRAY_SIZE(ctm.matrix); i++)
		ctm.matrix[i] = ctm_bits(round(scene->ctm[i] * 4096) / 4096);
	if (scene->has_ctm)
		loader->ctm = add_blob(loader, node, &ctm, sizeof(ctm), NULL);
}

/*
 * Returns whether a later repetition of a post can share the first repetition's property blob,
 * because the blob's JSON has no {"from", "to"} range.
 */
static bool is_shared(const struct loader *loader, const struct json_node *node)
{
	return loader->later && !ranges_are_in(loader->ranges, node->json);
}

void load_commit_color(struct loader *loader, const struct json_node *node,
		       struct kms_commit *commit)
{
	const struct json_node lut = node_member(node, kms_properties[PROP_GAMMA_LUT].scene_key);
	const struct json_node ctm = node_member(node, kms_properties[PROP_CTM].scene_key);
	const struct kms_commit *first = &scene_post(loader->scene, loader->post)->commit->commit;

	if (loader->post == 0)
		load_defaults(loader, node);
	if (is_shared(loader, &lut))
		commit->gamma_lut = first->gamma_lut;
	else if (cJSON_IsString(lut.json) || cJSON_IsNumber(lut.json))
		commit->gamma_lut = lut_of_curve(loader, node, get_gamma(&lut));
	else if (lut.json)
		commit->gamma_lut = load_blob(loader, &lut, get_lut_entry);
	else
		commit->gamma_lut = loader->gamma_lut;
	if (is_shared(loader, &ctm))
		commit->ctm = first->ctm;
	else if (ctm.json)
		commit->ctm = load_blob(loader, &ctm, get_ctm_entry);
	else
		commit->ctm = loader->ctm;
}
