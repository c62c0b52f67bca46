#include "import/android.h"

#include <malidp-sim/adf.h>
#include <stdlib.h>
#include <strings.h>

/* Android names RGB components in byte order; DRM names them from the top of a word. */
static const struct {
	const char *android;
	uint32_t number;
	const char *drm;
} formats[] = {
	{ "RGBA_8888", 0x1, "ABGR8888" },
	{ "RGBX_8888", 0x2, "XBGR8888" },
	{ "RGB_888", 0x3, "BGR888" },
	{ "RGB_565", 0x4, "RGB565" },
	{ "BGRA_8888", 0x5, "ARGB8888" },
	{ "RGBA_5551", 0x6, "RGBA5551" },
	{ "RGBA_4444", 0x7, "RGBA4444" },
	{ "sRGB_A_8888", 0xc, "ABGR8888" },
	{ "sRGB_X_8888", 0xd, "XBGR8888" },
	{ "YCbCr_422_SP", 0x10, "NV16" },
	{ "YCrCb_420_SP", 0x11, "NV21" },
	{ "YCbCr_422_I", 0x14, "YUYV" },
	{ "RGBA_FP16", 0x16, "ABGR16161616F" },
	{ "RGBA_1010102", 0x2b, "ABGR2101010" },
	{ "YCbCr_P010", 0x36, "P010" },
	{ "R_8", 0x38, "R8" },
	{ "YV12", 0x32315659, "YVU420" },
	/* Vendors use these names, each with a number of its own. */
	{ "BGRX_8888", 0, "XRGB8888" },
	{ "YCbCr_420_SP", 0, "NV12" },
	{ "NV12", 0, "NV12" },
	{ "NV21", 0, "NV21" },
};

const struct format *android_format(const char *text)
{
	const char *prefix = strcasestr(text, "FORMAT_");
	char *end;

	text = prefix ? prefix + strlen("FORMAT_") : text + strspn(text, "? ");

	const unsigned long number = strtoul(text, &end, 16);

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		if (*end == '\0' ? number != 0 && number == formats[i].number
				 : strcasecmp(text, formats[i].android) == 0)
			return format_from_name(formats[i].drm);
	}
	return NULL;
}

bool android_transform(const char *text, int base, uint32_t *transform)
{
	enum {
		FLIP_H = 1,
		FLIP_V = 2,
		ROT_90 = 4
	};
	char *end;
	unsigned long bits = strtoul(text, &end, base);

	if (end == text || *end != '\0') {
		bits = (strcasestr(text, "FLIP_H") || strcasestr(text, "FlipH") ? FLIP_H : 0) ^
		       (strcasestr(text, "FLIP_V") || strcasestr(text, "FlipV") ? FLIP_V : 0) ^
		       (strstr(text, "90") ? ROT_90 : 0) ^
		       (strstr(text, "180") ? FLIP_H | FLIP_V : 0) ^
		       (strstr(text, "270") ? FLIP_H | FLIP_V | ROT_90 : 0);
		if (bits == 0 && !strcasestr(text, "none") && !strcasestr(text, "ROT_0") &&
		    !strcasestr(text, "identity"))
			return false;
	}

	/* Both flip first, but Android then turns clockwise, and Mali-DP the other way. */
	const bool both_flips = (bits & (FLIP_H | FLIP_V)) == (FLIP_H | FLIP_V);

	*transform = ((bits & ROT_90 ? MALIDP_TRANSFORM_R270 : 0) +
		      (both_flips ? MALIDP_TRANSFORM_R180 : 0)) %
		     4;
	if (!both_flips)
		*transform |= (bits & FLIP_H ? MALIDP_TRANSFORM_HFLIP : 0) |
			      (bits & FLIP_V ? MALIDP_TRANSFORM_VFLIP : 0);
	return bits <= (FLIP_H | FLIP_V | ROT_90);
}

bool android_blend(const char *text, uint32_t *alpha_mode)
{
	const unsigned long number = strtoul(text, NULL, 16);

	if (number == 0x100 || strcasecmp(text, "none") == 0)
		*alpha_mode = MALIDP_ALPHA_MODE_NONE;
	else if (number == 0x105 || strncasecmp(text, "premult", 7) == 0)
		*alpha_mode = MALIDP_ALPHA_MODE_PIXEL | MALIDP_ALPHA_MODE_PREMULT;
	else if (number == 0x405 || strcasecmp(text, "coverage") == 0)
		*alpha_mode = MALIDP_ALPHA_MODE_PIXEL;
	else
		return false;
	return true;
}
