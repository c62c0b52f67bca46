#include "sim/yuv.h"

const char *const yuv_encoding_names[N_YUV_ENCODINGS] = {
	"bt601-narrow", "bt601-wide", "bt709-narrow", "bt709-wide", "bt2020-narrow", "bt2020-wide",
};

const int16_t yuv_writeback_matrix[YUV_BT2020_NARROW][3][3] = {
	[YUV_BT601_NARROW] = { { 66, 129, 25 }, { -38, -74, 112 }, { 112, -94, -18 } },
	[YUV_BT601_WIDE] = { { 77, 150, 29 }, { -43, -85, 128 }, { 128, -107, -21 } },
	[YUV_BT709_NARROW] = { { 47, 157, 16 }, { -26, -87, 112 }, { 112, -102, -10 } },
	[YUV_BT709_WIDE] = { { 54, 183, 19 }, { -29, -99, 128 }, { 128, -116, -12 } },
};

/* The YUV to RGB coefficients of layers, in 1/1024: Y, Cr to R, Cb to G, Cr to G and Cb to B. */
static const int32_t layer_coefficients[N_YUV_ENCODINGS][5] = {
	[YUV_BT601_NARROW] = { 1192, 1634, -401, -832, 2066 },
	[YUV_BT601_WIDE] = { 1024, 1436, -352, -731, 1815 },
	[YUV_BT709_NARROW] = { 1192, 1836, -218, -546, 2163 },
	[YUV_BT709_WIDE] = { 1024, 1613, -192, -479, 1900 },
	[YUV_BT2020_NARROW] = { 1024, 1476, -165, -572, 1884 },
	[YUV_BT2020_WIDE] = { 1024, 1510, -168, -585, 1927 },
};

/*
 * Rescales a YUV to RGB coefficient from the hardware's full-scale value to that of the simulator's
 * pixel kernels.
 */
static int16_t rescale(int32_t coefficient, int32_t scale, int32_t full_scale)
{
	const int32_t half = coefficient < 0 ? -full_scale / 2 : full_scale / 2;

	return (int16_t)((coefficient * scale + half) / full_scale);
}

struct yuv_matrix yuv_layer_matrix(enum yuv_encoding encoding, uint32_t sample_bits)
{
	const int32_t *k = layer_coefficients[encoding];
	/* The mainline driver's coefficients for narrow-range BT.2020 do not expand the range. */
	const bool wide = yuv_is_wide(encoding) || yuv_is_bt2020(encoding);
	const int32_t full_scale = wide && sample_bits == 10 ? 1023 : 1020;

	return (struct yuv_matrix){
		.luma_offset = wide ? 0 : 64 << 5,
		.y = rescale(k[0], 16384, full_scale),
		.r_cr = rescale(k[1], 8192, full_scale),
		.g_cb = rescale(k[2], 8192, full_scale),
		.g_cr = rescale(k[3], 8192, full_scale),
		.b_cb = rescale(k[4], 8192, full_scale),
	};
}

struct yuv_exact yuv_exact_of(enum yuv_encoding encoding, uint32_t bits)
{
	const bool wide = yuv_is_wide(encoding);
	const double step = (double)(1U << bits) / 256;
	struct yuv_exact exact = {
		.kr = 0.299,
		.kb = 0.114,
		.max = (1 << bits) - 1,
		.luma_offset = wide ? 0 : 16 * step,
		.chroma_offset = 128 * step,
	};

	if (yuv_is_bt2020(encoding)) {
		exact.kr = 0.2627;
		exact.kb = 0.0593;
	} else if (yuv_is_bt709(encoding)) {
		exact.kr = 0.2126;
		exact.kb = 0.0722;
	}
	exact.kg = 1 - exact.kr - exact.kb;
	exact.luma_range = wide ? exact.max : 219 * step;
	exact.chroma_range = wide ? exact.max : 224 * step;
	return exact;
}

static uint16_t quantise(double value, int32_t max)
{
	return (uint16_t)clamp((int64_t)(value + 0.5), 0, max);
}

void yuv_exact_encode(const struct yuv_exact *exact, const double rgb[3], uint16_t yuv[3])
{
	const double y = exact->kr * rgb[0] + exact->kg * rgb[1] + exact->kb * rgb[2];
	const double cb = (rgb[2] - y) / (2 - 2 * exact->kb);
	const double cr = (rgb[0] - y) / (2 - 2 * exact->kr);

	yuv[0] = quantise(exact->luma_offset + y * exact->luma_range / 65535, exact->max);
	yuv[1] = quantise(exact->chroma_offset + cb * exact->chroma_range / 65535, exact->max);
	yuv[2] = quantise(exact->chroma_offset + cr * exact->chroma_range / 65535, exact->max);
}

void yuv_exact_decode(const struct yuv_exact *exact, const uint16_t yuv[3], uint16_t rgb[3])
{
	const double y = (yuv[0] - exact->luma_offset) / exact->luma_range;
	const double cb = (yuv[1] - exact->chroma_offset) / exact->chroma_range;
	const double cr = (yuv[2] - exact->chroma_offset) / exact->chroma_range;
	const double r = y + (2 - 2 * exact->kr) * cr;
	const double b = y + (2 - 2 * exact->kb) * cb;
	const double g = (y - exact->kr * r - exact->kb * b) / exact->kg;

	rgb[0] = quantise(r * 65535, 65535);
	rgb[1] = quantise(g * 65535, 65535);
	rgb[2] = quantise(b * 65535, 65535);
}
