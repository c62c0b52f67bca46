#include "scene/foreign_format.h"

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
	/*
	 * The remaining Android format names come from vendors, and each vendor gives them
	 * different numbers.
	 */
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

const char *foreign_format_name(const char *given)
{
	static const char *const names[][2] = {
		{ "bgra", "ARGB8888" },
		{ "rgba", "ABGR8888" },
		{ "argb", "BGRA8888" },
		{ "abgr", "RGBA8888" },
		{ "bgr0", "XRGB8888" },
		{ "rgb0", "XBGR8888" },
		{ "0rgb", "BGRX8888" },
		{ "0bgr", "RGBX8888" },
		{ "bgrx", "XRGB8888" },
		{ "rgbx", "XBGR8888" },
		{ "rgb24", "BGR888" },
		{ "bgr24", "RGB888" },
		{ "x2rgb10le", "XRGB2101010" },
		{ "x2bgr10le", "XBGR2101010" },
		{ "rgba64le", "ABGR16161616" },
		{ "rgb555le", "XRGB1555" },
		{ "bgr555le", "XBGR1555" },
		{ "yuyv422", "YUYV" },
		{ "uyvy422", "UYVY" },
		{ "yvyu422", "YVYU" },
		{ "yuy2", "YUYV" },
		{ "i420", "YUV420" },
		{ "gray", "R8" },
	};
	const struct format *android = strchr(given, '_') ? android_format(given) : NULL;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (strcasecmp(given, names[i][0]) == 0)
			return names[i][1];
	}
	return android ? android->name : NULL;
}
