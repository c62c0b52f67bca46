#include "adf/names.h"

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

/*
 * The names of the overlay engines. Each value is the index in this array of the canonical
 * spelling, so that an alias such as VIDEO maps to VIDEO1.
 */
static const struct name overlays[] = {
	{ "VIDEO1", 0 }, { "GRAPHICS1", 1 }, { "GRAPHICS2", 2 },
	{ "VIDEO2", 3 }, { "SMART1", 4 },    { "VIDEO", 0 },
};

const struct name_list flag_names = NAME_LIST("MALIDP_FLAG_", flags, 0);
const struct name_list alpha_mode_names = NAME_LIST("MALIDP_ALPHA_MODE_", alpha_modes, 0);
const struct name_list transform_names =
	NAME_LIST("MALIDP_TRANSFORM_", transforms, MALIDP_TRANSFORM_R270);
const struct name_list interface_names = NAME_LIST("MALIDP_INTERFACE_", interfaces, UINT32_MAX);
const struct name_list overlay_names = NAME_LIST("MALIDP_OVERLAY_", overlays, UINT32_MAX);

uint32_t overlay_id(const struct product *product, const struct name *name)
{
	const int32_t id = product_find_engine(product, overlays[name->value].name);

	return id >= 0 ? (uint32_t)id : OVERLAY_BY_NAME | name->value;
}

const char *overlay_name(const struct product *product, uint32_t id)
{
	if (id < product->n_engines)
		return product->engines[id].name;

	const uint32_t index = id ^ OVERLAY_BY_NAME;

	return index < ARRAY_SIZE(overlays) ? overlays[index].name : NULL;
}
