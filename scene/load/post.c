/*
 * Loads one ADF post in three steps. The malidp_buffer_configs are read first, since a generated
 * buffer must fit its malidp_buffer_config. The ADF buffers are read next. The defaults of the
 * malidp_buffer_configs are filled in last, since they come from the ADF buffers and their memory.
 */
#include <stdlib.h>

#include "scene/load/loader.h"
#include "sim/afbc/afbc.h"

/*
 * A malidp_buffer_config whose interface is BOTH is loaded for the screen (PRIMARY), and a copy for
 * write-back (MEMORY) is added later.
 */
enum {
	BOTH = 2
};
static const struct name interface_choices[] = {
	{ "PRIMARY", MALIDP_INTERFACE_PRIMARY },
	{ "MEMORY", MALIDP_INTERFACE_MEMORY },
	[BOTH] = { "BOTH", MALIDP_INTERFACE_PRIMARY },
};
static const struct name_list interfaces =
	NAME_LIST("MALIDP_INTERFACE_", interface_choices, UINT32_MAX);

static uint16_t get_u16(const struct json_node *node, const char *key)
{
	return (uint16_t)get_integer(node, key, UINT16_MAX, 0);
}

static uint16_t get_position(const struct json_node *node, const char *key)
{
	const struct json_node item = node_member(node, key);
	double value;

	if (node_is_number(&item, &value) && value < 0)
		node_fail(&item,
			  "%.15g is negative: the hardware does not clip, so crop the source and "
			  "put it at 0",
			  value);
	return get_u16(node, key);
}

static bool is_both(const struct json_node *node)
{
	const char *text = cJSON_GetStringValue(node_member(node, "adf_intf_id").json);

	return text && name_find(&interfaces, text) == &interface_choices[BOTH];
}

static uint32_t get_interface(const struct json_node *node, uint32_t fallback)
{
	const struct json_node item = node_member(node, "adf_intf_id");
	double number;

	if (node_is_number(&item, &number))
		return get_u32(&item, NULL, fallback);

	const struct name *name = get_name(&item, NULL, &interfaces);

	return name ? name->value : fallback;
}

static uint32_t get_transform(const struct json_node *node)
{
	const struct json_node item = node_member(node, "transform");
	double number;

	if (!node_is_number(&item, &number))
		return get_set(&item, NULL, &transform_names, MALIDP_TRANSFORM_R0);
	if (number == 90 || number == 180 || number == 270)
		node_fail(&item,
			  "%.0f is not a transform; did you mean \"R%.0f\"? It turns "
			  "counter-clockwise, as DRM does and Android does not.",
			  number, number);
	return get_u32(&item, NULL, MALIDP_TRANSFORM_R0);
}

static void load_config(const struct json_node *node, struct malidp_buffer_config *config)
{
	static const char *const keys[] = {
		"adf_buffer_index", "adf_intf_id",    "display_left", "display_top",
		"display_width",    "display_height", "transform",    "flags",
		"alpha_mode",	    "layer_alpha",    "afbc_crop_l",  "afbc_crop_r",
		"afbc_crop_t",	    "afbc_crop_b",    "bbox_color",   NULL
	};

	if (!node_is_object(node, keys))
		return;

	config->flags = get_set(node, "flags", &flag_names, MALIDP_FLAG_BUFFER_INPUT);
	config->adf_buffer_index = get_u32(node, "adf_buffer_index", 0);
	config->adf_intf_id = get_interface(node, config->flags & MALIDP_FLAG_BUFFER_OUTPUT
							  ? MALIDP_INTERFACE_MEMORY
							  : MALIDP_INTERFACE_PRIMARY);
	if ((config->flags & MALIDP_FLAG_BUFFER_OUTPUT) && is_both(node))
		node_fail(node, "an output goes only to MEMORY; BOTH is for the inputs");
	config->display_left = get_position(node, "display_left");
	config->display_top = get_position(node, "display_top");
	config->display_width = get_u16(node, "display_width");
	config->display_height = get_u16(node, "display_height");
	config->transform = get_transform(node);
	config->alpha_mode = get_set(node, "alpha_mode", &alpha_mode_names, MALIDP_ALPHA_MODE_NONE);
	config->layer_alpha = (uint8_t)get_integer(node, "layer_alpha", UINT8_MAX, UINT8_MAX);
	config->afbc_crop_l = get_u16(node, "afbc_crop_l");
	config->afbc_crop_r = get_u16(node, "afbc_crop_r");
	config->afbc_crop_t = get_u16(node, "afbc_crop_t");
	config->afbc_crop_b = get_u16(node, "afbc_crop_b");

	const uint32_t rgba = get_color(node, "bbox_color", 0);

	if (config->flags == MALIDP_FLAG_SMART_BBOX)
		config->alpha_mode = rgba >> 8 | rgba << 24;
	else if (node_require(node, "adf_buffer_index") && node_has(node, "bbox_color"))
		node_fail(node, "\"bbox_color\" is for a config whose flags are just SMART_BBOX");
}

uint32_t flags_as_stored(const struct storage *storage)
{
	return MALIDP_FLAG_BUFFER_INPUT | (storage->afbc ? MALIDP_FLAG_AFBC : 0) |
	       (yuv_is_bt709(storage->yuv) ? MALIDP_FLAG_YUV_BT709 : 0) |
	       (yuv_is_wide(storage->yuv) ? MALIDP_FLAG_YUV_WIDE : 0);
}

static uint16_t crop_to_padded_edge(uint32_t stored, uint32_t shown)
{
	return (uint16_t)clamp((int64_t)align_up(stored, AFBC_BLOCK) - shown, 0, UINT16_MAX);
}

/*
 * Adds a note if the "flags" of a malidp_buffer_config lack the AFBC or YUV flags of its buffer. It
 * is easy to forget that flags given in a scene replace the default flags.
 */
static void note_dropped_flags(const struct json_node *node, const struct storage *storage,
			       const struct malidp_buffer_config *config)
{
	const struct json_node flags = node_member(node, "flags");
	const struct format *format = storage->surface.format;
	const uint32_t dropped = flags_as_stored(storage) & ~config->flags;
	const uint32_t matrix = dropped & (MALIDP_FLAG_YUV_BT709 | MALIDP_FLAG_YUV_WIDE);
	char names[NAME_TEXT_SIZE];

	if ((dropped & MALIDP_FLAG_AFBC) && !(config->flags & MALIDP_FLAG_BUFFER_OUTPUT))
		node_note(&flags, "the buffer is stored as AFBC, but these flags lack AFBC, so it "
				  "is read as linear rows");
	if (matrix && format && format_is_yuv(format))
		node_note(&flags,
			  "the buffer is stored as %s, but these flags lack %s, so another YUV "
			  "matrix is used",
			  yuv_encoding_names[storage->yuv],
			  names_format(&flag_names, matrix, names));
}

/*
 * Adds a note if the alpha_mode of a malidp_buffer_config ignores its layer_alpha. The mode PIXEL |
 * LAYER gets no note, since the simulator's "alpha-ignored" rule reports it.
 */
static void note_ignored_alpha(const struct json_node *node,
			       const struct malidp_buffer_config *config)
{
	const struct json_node alpha = node_member(node, "layer_alpha");
	const uint32_t mode = config->alpha_mode;
	const bool ignored = (mode & MALIDP_ALPHA_MODE_NONE) || ((mode & MALIDP_ALPHA_MODE_PIXEL) &&
								 !(mode & MALIDP_ALPHA_MODE_LAYER));
	/*
	 * A layer_alpha of 0 with the alpha mode NONE is what a program leaves in a zeroed
	 * malidp_buffer_config, so the user is not warned about it.
	 */
	const bool left_zero = config->layer_alpha == 0 && (mode & MALIDP_ALPHA_MODE_NONE);
	char names[NAME_TEXT_SIZE];

	if (ignored && !left_zero && config->layer_alpha != UINT8_MAX &&
	    !(config->flags & MALIDP_FLAG_BUFFER_OUTPUT))
		node_note(&alpha,
			  "layer_alpha is ignored, since alpha_mode is %s%s; it applies with LAYER "
			  "alone",
			  names_format(&alpha_mode_names, mode, names),
			  node_has(node, "alpha_mode") ? "" : " by default");
}

static void fill_afbc_crop(const struct json_node *node, const struct buffer_use *use,
			   const struct storage *storage, const struct adf_buffer_config *adf,
			   struct malidp_buffer_config *config)
{
	const struct crop *crop = &use->crop;

	if (node_has(node, "afbc_crop_l") || node_has(node, "afbc_crop_r") ||
	    node_has(node, "afbc_crop_t") || node_has(node, "afbc_crop_b")) {
		if (crop->whole_w)
			node_fail(node, "its entry has a \"crop\", which works out afbc_crop_l, "
					"_r, _t and _b; give one or the other");
	} else if (crop->whole_w) {
		config->afbc_crop_l = (uint16_t)crop->left;
		config->afbc_crop_t = (uint16_t)crop->top;
		config->afbc_crop_r = crop_to_padded_edge(crop->whole_w, crop->left + crop->w);
		config->afbc_crop_b = crop_to_padded_edge(crop->whole_h, crop->top + crop->h);
	} else if (storage->afbc && !use->generated) {
		config->afbc_crop_r = crop_to_padded_edge(storage->surface.w, adf->w);
		config->afbc_crop_b = crop_to_padded_edge(storage->surface.h, adf->h);
	}
}

static void fill_defaults(const struct loader *loader, const struct json_node *node,
			  const struct scene_post *post, const struct buffer_use *use,
			  struct malidp_buffer_config *config)
{
	const struct adf_buffer_config *adf = &post->buffers[config->adf_buffer_index];
	const struct storage *storage = &loader_buffer(loader, adf->fd[0])->storage;

	if (!node_has(node, "display_width"))
		config->display_width = (uint16_t)MIN(adf->w, UINT16_MAX);
	if (!node_has(node, "display_height"))
		config->display_height = (uint16_t)MIN(adf->h, UINT16_MAX);
	if (!node_has(node, "flags"))
		config->flags = flags_as_stored(storage);
	note_dropped_flags(node, storage, config);
	if (yuv_is_bt2020(storage->yuv))
		node_note(node,
			  "the buffer is stored as %s, but the ADF driver has no BT.2020, so "
			  "another YUV matrix is used",
			  yuv_encoding_names[storage->yuv]);
	note_ignored_alpha(node, config);
	fill_afbc_crop(node, use, storage, adf, config);
}

static bool has_buffer(const struct scene_post *post, const struct malidp_buffer_config *config)
{
	return config->flags != MALIDP_FLAG_SMART_BBOX &&
	       config->adf_buffer_index < post->n_buffers;
}

static void load_lists(struct loader *loader, const struct json_node *entries,
		       const struct json_node *configs, struct scene_post *post,
		       struct buffer_use *uses)
{
	for (struct json_node item = node_first(configs); item.json; node_next(&item)) {
		struct malidp_buffer_config *config = &post->custom->buffers[item.index];

		load_config(&item, config);
		if (!has_buffer(post, config))
			continue;

		struct buffer_use *use = &uses[config->adf_buffer_index];

		if (!use->config)
			use->config = config;
		use->written |= (config->flags & MALIDP_FLAG_BUFFER_OUTPUT) != 0;
	}
	for (struct json_node item = node_first(entries); item.json; node_next(&item)) {
		load_entry(loader, &item, &uses[item.index], &post->buffers[item.index]);
		post->fences_ns[item.index] = get_time_ns(&item, "acquire_fence_ms");
	}
	for (struct json_node item = node_first(configs); item.json; node_next(&item)) {
		struct malidp_buffer_config *config = &post->custom->buffers[item.index];

		if (has_buffer(post, config))
			fill_defaults(loader, &item, post, &uses[config->adf_buffer_index], config);
	}
}

static uint32_t count_both_configs(const struct json_node *configs)
{
	uint32_t n = 0;

	for (struct json_node item = node_first(configs); item.json; node_next(&item))
		n += is_both(&item);
	return n;
}

/*
 * Appends a write-back (MEMORY) copy of each malidp_buffer_config whose interface is BOTH. The
 * copies go last, so that the items in the scene file keep their indices.
 */
static void add_memory_configs(const struct loader *loader, const struct json_node *configs,
			       const struct scene_post *post)
{
	struct malidp_custom_data *custom = post->custom;
	const uint32_t first = custom->n_malidp_buffer_configs;

	for (struct json_node item = node_first(configs); item.json; node_next(&item)) {
		if (!is_both(&item))
			continue;

		struct malidp_buffer_config *copy =
			&custom->buffers[custom->n_malidp_buffer_configs++];

		*copy = custom->buffers[item.index];
		copy->adf_intf_id = MALIDP_INTERFACE_MEMORY;
	}
	fit_memory_configs(&loader->scene->mode, post, first);
}

void load_adf_post(struct loader *loader, const struct json_node *node, struct scene_post *post)
{
	const struct json_node entries = node_member(node, "adf_buffers"),
			       configs = node_member(node, "malidp_buffers");

	node_require(node, "adf_buffers");
	node_require(node, "malidp_buffers");
	post->n_buffers = node_length(&entries, 0, ADF_MAX_BUFFERS);

	const uint32_t n_configs = node_length(&configs, 0, ADF_MAX_BUFFERS);
	struct buffer_use *uses = node_alloc(node, post->n_buffers, sizeof(*uses));

	post->buffers = node_alloc(node, post->n_buffers, sizeof(*post->buffers));
	post->fences_ns = node_alloc(node, post->n_buffers, sizeof(*post->fences_ns));
	post->custom = node_alloc(
		node, 1, MALIDP_CUSTOM_DATA_SIZE(n_configs + count_both_configs(&configs)));
	if (uses && post->buffers && post->fences_ns && post->custom) {
		post->custom->n_malidp_buffer_configs = n_configs;
		post->custom->sizeof_malidp_buffer_config = sizeof(struct malidp_buffer_config);
		load_lists(loader, &entries, &configs, post, uses);
		add_memory_configs(loader, &configs, post);
	}
	free(uses);
}
