#include "adf/names.h"

#include <stdio.h>
#include <strings.h>

static const struct name flags[] = {
	{ "BUFFER_INPUT", MALIDP_FLAG_BUFFER_INPUT },
	{ "BUFFER_OUTPUT", MALIDP_FLAG_BUFFER_OUTPUT },
	{ "AFBC", MALIDP_FLAG_AFBC },
	{ "AFBC_YTR", MALIDP_FLAG_AFBC_YTR },
	{ "AFBC_SPLITBLK", MALIDP_FLAG_AFBC_SPLITBLK },
	{ "SRGB", MALIDP_FLAG_SRGB },
	{ "FORCE_NO_IGAMMA", MALIDP_FLAG_FORCE_NO_IGAMMA },
	{ "YUV_BT601", MALIDP_FLAG_YUV_BT601 },
	{ "YUV_BT709", MALIDP_FLAG_YUV_BT709 },
	{ "YUV_NARROW", MALIDP_FLAG_YUV_NARROW },
	{ "YUV_WIDE", MALIDP_FLAG_YUV_WIDE },
	{ "SMART_BBOX", MALIDP_FLAG_SMART_BBOX },
};

static const struct name alpha_modes[] = {
	{ "NONE", MALIDP_ALPHA_MODE_NONE },   { "LAYER", MALIDP_ALPHA_MODE_LAYER },
	{ "PIXEL", MALIDP_ALPHA_MODE_PIXEL }, { "PREMULT", MALIDP_ALPHA_MODE_PREMULT },
	{ "W_BG", MALIDP_ALPHA_MODE_W_BG },
};

static const struct name transforms[] = {
	{ "R0", MALIDP_TRANSFORM_R0 },	     { "R90", MALIDP_TRANSFORM_R90 },
	{ "R180", MALIDP_TRANSFORM_R180 },   { "R270", MALIDP_TRANSFORM_R270 },
	{ "HFLIP", MALIDP_TRANSFORM_HFLIP }, { "VFLIP", MALIDP_TRANSFORM_VFLIP },
};

static const struct name interfaces[] = {
	{ "PRIMARY", MALIDP_INTERFACE_PRIMARY },
	{ "MEMORY", MALIDP_INTERFACE_MEMORY },
};

/* Each value is the place of the name that products use. */
static const struct name overlays[] = {
	{ "VIDEO1", 0 }, { "GRAPHICS1", 1 }, { "GRAPHICS2", 2 },
	{ "VIDEO2", 3 }, { "SMART1", 4 },    { "VIDEO", 0 },
};

static const struct name writebacks[] = {
	{ "none", 0 },
	{ "composition", MALIDP_WRITEBACK_COMPOSITION },
	{ "scaled-composition", MALIDP_WRITEBACK_SCALED_COMPOSITION },
	{ "layer", MALIDP_WRITEBACK_LAYER },
};

#define LIST(prefix, names, field)                                                                 \
	{                                                                                          \
		(prefix), (names), ARRAY_SIZE(names), (field)                                      \
	}

const struct name_list flag_names = LIST("MALIDP_FLAG_", flags, 0);
const struct name_list alpha_mode_names = LIST("MALIDP_ALPHA_MODE_", alpha_modes, 0);
const struct name_list transform_names =
	LIST("MALIDP_TRANSFORM_", transforms, MALIDP_TRANSFORM_R270);
const struct name_list interface_names = LIST("MALIDP_INTERFACE_", interfaces, UINT32_MAX);
const struct name_list overlay_names = LIST("MALIDP_OVERLAY_", overlays, UINT32_MAX);
const struct name_list writeback_names = LIST("", writebacks, UINT32_MAX);

const struct name *name_find(const struct name_list *list, const char *text)
{
	if (strncasecmp(text, list->prefix, strlen(list->prefix)) == 0)
		text += strlen(list->prefix);
	for (size_t i = 0; i < list->count; i++) {
		if (strcasecmp(text, list->names[i].name) == 0)
			return &list->names[i];
	}
	return NULL;
}

const char *names_format(const struct name_list *list, uint32_t value,
			 char text[static NAME_TEXT_SIZE])
{
	uint32_t left = value;
	int length = 0;

	for (size_t i = 0; i < list->count; i++) {
		const uint32_t bits = list->names[i].value;
		const bool present = bits == 0		  ? value == 0
				     : bits & list->field ? (left & list->field) == bits
							  : (left & bits) != 0;

		if (!present)
			continue;
		length += snprintf(text + length, NAME_TEXT_SIZE - length, "%s%s",
				   length ? " | " : "", list->names[i].name);
		left &= ~bits;
	}
	if (left != 0 || length == 0)
		snprintf(text + length, NAME_TEXT_SIZE - length, "%s%#x", length ? " | " : "",
			 left);
	return text;
}

uint32_t names_mask(const struct name_list *list)
{
	uint32_t mask = 0;

	for (size_t i = 0; i < list->count; i++)
		mask |= list->names[i].value;
	return mask;
}

uint32_t overlay_id(const struct product *product, const struct name *name)
{
	const int32_t id = product_find_engine(product, overlays[name->value].name);

	return id >= 0 ? (uint32_t)id : OVERLAY_BY_NAME | name->value;
}

const char *overlay_name(const struct product *product, uint32_t id)
{
	if (id < product->n_engines)
		return product->engines[id].name;
	return (id ^ OVERLAY_BY_NAME) < ARRAY_SIZE(overlays) ? overlays[id ^ OVERLAY_BY_NAME].name
							     : NULL;
}
