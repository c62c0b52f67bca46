#include "adf/fields.h"

#include <inttypes.h>
#include <stdio.h>

#include "io/text.h"

#define BUFFERS "adf_buffers"
#define CONFIGS "malidp_buffers"

static const struct field_name fields[N_FIELDS] = {
	[FIELD_ADF_BUFFERS] = { NULL, "adf_buffers", false },
	[FIELD_MALIDP_BUFFERS] = { NULL, "malidp_buffers", false },
	[FIELD_BUFFER] = { BUFFERS, "", false },
	[FIELD_ENGINE] = { BUFFERS, "overlay_engine", false },
	[FIELD_W] = { BUFFERS, "w", false },
	[FIELD_H] = { BUFFERS, "h", false },
	[FIELD_FORMAT] = { BUFFERS, "format", false },
	[FIELD_N_PLANES] = { BUFFERS, "n_planes", false },
	[FIELD_ACQUIRE_FENCE] = { BUFFERS, "acquire_fence", false },
	[FIELD_FD] = { BUFFERS, "fd", true },
	[FIELD_MEMORY_SIZE] = { BUFFERS, "fd", true },
	[FIELD_OFFSET] = { BUFFERS, "offset", true },
	[FIELD_PITCH] = { BUFFERS, "pitch", true },
	[FIELD_CONFIG] = { CONFIGS, "", false },
	[FIELD_BUFFER_INDEX] = { CONFIGS, "adf_buffer_index", false },
	[FIELD_INTERFACE] = { CONFIGS, "adf_intf_id", false },
	[FIELD_LEFT] = { CONFIGS, "display_left", false },
	[FIELD_TOP] = { CONFIGS, "display_top", false },
	[FIELD_WIDTH] = { CONFIGS, "display_width", false },
	[FIELD_HEIGHT] = { CONFIGS, "display_height", false },
	[FIELD_TRANSFORM] = { CONFIGS, "transform", false },
	[FIELD_FLAGS] = { CONFIGS, "flags", false },
	[FIELD_ALPHA_MODE] = { CONFIGS, "alpha_mode", false },
	[FIELD_LAYER_ALPHA] = { CONFIGS, "layer_alpha", false },
	[FIELD_CROP_L] = { CONFIGS, "afbc_crop_l", false },
	[FIELD_CROP_R] = { CONFIGS, "afbc_crop_r", false },
	[FIELD_CROP_T] = { CONFIGS, "afbc_crop_t", false },
	[FIELD_CROP_B] = { CONFIGS, "afbc_crop_b", false },
};

const char *field_name(enum field field)
{
	return fields[field].key;
}

/*
 * Returns the symbolic names for the values of an ADF post's field, such as its flags, or NULL if
 * the field has no list of names.
 */
static const struct name_list *value_names(uint32_t field)
{
	switch (field) {
	case FIELD_FLAGS:
		return &flag_names;
	case FIELD_ALPHA_MODE:
		return &alpha_mode_names;
	case FIELD_TRANSFORM:
		return &transform_names;
	case FIELD_INTERFACE:
		return &interface_names;
	default:
		return NULL;
	}
}

const char *field_value_text(const struct product *product, uint32_t field, uint64_t value,
			     char text[static NAME_TEXT_SIZE])
{
	const struct name_list *list = value_names(field);

	if (list)
		return names_format(list, (uint32_t)value, text);
	if (field == FIELD_FORMAT)
		return fourcc_name((uint32_t)value, text);
	if (field == FIELD_ENGINE && overlay_name(product, (uint32_t)value))
		return overlay_name(product, (uint32_t)value);
	snprintf(text, NAME_TEXT_SIZE, "%" PRIu64, value);
	return text;
}

static const char *format_name(const struct format *format)
{
	return format->name;
}

static const char *transform_text(uint32_t transform, char text[static NAME_TEXT_SIZE])
{
	return names_format(&transform_names, transform, text);
}

static const char *blend_text(const struct hw_layer *layer, char text[static NAME_TEXT_SIZE])
{
	static const char *const names[] = { "NONE", "LAYER", "PIXEL", "PIXEL | PREMULT" };

	snprintf(text, NAME_TEXT_SIZE, "%s", names[layer->blend]);
	if (layer->blend == BLEND_CONSTANT)
		text_append(text, NAME_TEXT_SIZE, " %u", layer->layer_alpha);
	if (layer->over_background)
		text_append(text, NAME_TEXT_SIZE, " | W_BG");
	return text;
}

static struct field_name name_field(uint32_t field)
{
	return fields[field];
}

const struct driver adf_driver = {
	.name = "adf",
	.errno_by_rule = true,
	.name_field = name_field,
	.layer_field = FIELD_BUFFER,
	.output_field = FIELD_BUFFER,
	.value_text = field_value_text,
	.format_name = format_name,
	.transform_text = transform_text,
	.blend_text = blend_text,
};
