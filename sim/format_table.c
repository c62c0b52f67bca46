/* The table of pixel formats. Components are listed in the order R, G, B, A or Y, Cb, Cr, A. */
#include "sim/format.h"

// clang-format off

/*
 * IN() describes a colour component of a pixel format: its plane, its bits per sample, and the bit
 * at which each of its samples starts in a block of pixels. F() is a component in the first plane.
 */
#define IN(plane, bits, ...) { (plane), (bits), { __VA_ARGS__ } }
#define F(bits, ...) IN(0, bits, __VA_ARGS__)
#define NONE F(0, 0)

#define ONE_PLANE(model, hsub, vsub, bytes, w, h, ...) \
	(model), (hsub), (vsub), 1, .planes = { { (bytes), (w), (h) } }, .components = { __VA_ARGS__ }
#define RGB(bytes, ...) ONE_PLANE(MODEL_RGB, 1, 1, bytes, 1, 1, __VA_ARGS__)
#define HALF(bytes, ...) ONE_PLANE(MODEL_RGB_HALF, 1, 1, bytes, 1, 1, __VA_ARGS__)
#define MONO(model, bytes, pixels, ...) ONE_PLANE(model, 1, 1, bytes, pixels, 1, __VA_ARGS__)
#define YUV(bytes, w, h, ...) ONE_PLANE(MODEL_YUV, w, h, bytes, w, h, __VA_ARGS__)
#define COMPRESSED(hsub, vsub, bits) \
	ONE_PLANE(MODEL_YUV, hsub, vsub, 0, 0, 0, F(bits, 0), F(bits, 0), F(bits, 0))
#define RGB_A8(bytes, ...) \
	MODEL_RGB, 1, 1, 2, .planes = { { (bytes), 1, 1 }, { 1, 1, 1 } }, \
	.components = { __VA_ARGS__, IN(1, 8, 0) }

/* In semi-planar and planar YUV, a sample of `bits` bits sits at the top of `bytes` bytes. */
#define SEMI(hsub, vsub, bytes, bits, cb_shift, cr_shift) \
	MODEL_YUV, (hsub), (vsub), 2, .planes = { { (bytes), 1, 1 }, { 2 * (bytes), (hsub), (vsub) } }, \
	.components = { F(bits, 8 * (bytes) - (bits)), IN(1, bits, cb_shift), IN(1, bits, cr_shift) }
#define PLANAR(hsub, vsub, bytes, bits, cb_plane, cr_plane) \
	MODEL_YUV, (hsub), (vsub), 3, \
	.planes = { { (bytes), 1, 1 }, { (bytes), (hsub), (vsub) }, { (bytes), (hsub), (vsub) } }, \
	.components = { F(bits, 8 * (bytes) - (bits)), IN(cb_plane, bits, 8 * (bytes) - (bits)), \
			IN(cr_plane, bits, 8 * (bytes) - (bits)) }
#define SEMI_40_BITS(hsub, vsub) \
	MODEL_YUV, (hsub), (vsub), 2, .planes = { { 5, 4, 1 }, { 5, 2 * (hsub), (vsub) } }, \
	.components = { F(10, 0, 10, 20, 30), IN(1, 10, 0, 20), IN(1, 10, 10, 30) }

#define DRM(name, code) .drm_name = (name), .drm_code = code

const struct format format_table[] = {
	/* RGB formats in which a pixel is one little-endian word. */
	{ "RGB332", "RGB8", RGB(1, F(3, 5), F(3, 2), F(2, 0), NONE) },
	{ "BGR233", "BGR8", RGB(1, F(3, 0), F(3, 3), F(2, 6), NONE) },
	{ "XRGB4444", "XR12", RGB(2, F(4, 8), F(4, 4), F(4, 0), NONE) },
	{ "XBGR4444", "XB12", RGB(2, F(4, 0), F(4, 4), F(4, 8), NONE) },
	{ "RGBX4444", "RX12", RGB(2, F(4, 12), F(4, 8), F(4, 4), NONE) },
	{ "BGRX4444", "BX12", RGB(2, F(4, 4), F(4, 8), F(4, 12), NONE) },
	{ "ARGB4444", "AR12", RGB(2, F(4, 8), F(4, 4), F(4, 0), F(4, 12)) },
	{ "ABGR4444", "AB12", RGB(2, F(4, 0), F(4, 4), F(4, 8), F(4, 12)) },
	{ "RGBA4444", "RA12", RGB(2, F(4, 12), F(4, 8), F(4, 4), F(4, 0)) },
	{ "BGRA4444", "BA12", RGB(2, F(4, 4), F(4, 8), F(4, 12), F(4, 0)) },
	{ "XRGB1555", "XR15", RGB(2, F(5, 10), F(5, 5), F(5, 0), NONE) },
	{ "XBGR1555", "XB15", RGB(2, F(5, 0), F(5, 5), F(5, 10), NONE) },
	{ "RGBX5551", "RX15", RGB(2, F(5, 11), F(5, 6), F(5, 1), NONE) },
	{ "BGRX5551", "BX15", RGB(2, F(5, 1), F(5, 6), F(5, 11), NONE) },
	{ "ARGB1555", "AR15", RGB(2, F(5, 10), F(5, 5), F(5, 0), F(1, 15)) },
	{ "ABGR1555", "AB15", RGB(2, F(5, 0), F(5, 5), F(5, 10), F(1, 15)) },
	{ "RGBA5551", "RA15", RGB(2, F(5, 11), F(5, 6), F(5, 1), F(1, 0)) },
	{ "BGRA5551", "BA15", RGB(2, F(5, 1), F(5, 6), F(5, 11), F(1, 0)) },
	{ "RGB565", "RG16", RGB(2, F(5, 11), F(6, 5), F(5, 0), NONE) },
	{ "BGR565", "BG16", RGB(2, F(5, 0), F(6, 5), F(5, 11), NONE) },
	{ "RGB888", "RG24", RGB(3, F(8, 16), F(8, 8), F(8, 0), NONE) },
	{ "BGR888", "BG24", RGB(3, F(8, 0), F(8, 8), F(8, 16), NONE) },
	{ "XRGB8888", "XR24", RGB(4, F(8, 16), F(8, 8), F(8, 0), NONE) },
	{ "XBGR8888", "XB24", RGB(4, F(8, 0), F(8, 8), F(8, 16), NONE) },
	{ "RGBX8888", "RX24", RGB(4, F(8, 24), F(8, 16), F(8, 8), NONE) },
	{ "BGRX8888", "BX24", RGB(4, F(8, 8), F(8, 16), F(8, 24), NONE) },
	{ "ARGB8888", "AR24", RGB(4, F(8, 16), F(8, 8), F(8, 0), F(8, 24)) },
	{ "ABGR8888", "AB24", RGB(4, F(8, 0), F(8, 8), F(8, 16), F(8, 24)) },
	{ "RGBA8888", "RA24", RGB(4, F(8, 24), F(8, 16), F(8, 8), F(8, 0)) },
	{ "BGRA8888", "BA24", RGB(4, F(8, 8), F(8, 16), F(8, 24), F(8, 0)) },
	{ "XRGB2101010", "XR30", RGB(4, F(10, 20), F(10, 10), F(10, 0), NONE) },
	{ "XBGR2101010", "XB30", RGB(4, F(10, 0), F(10, 10), F(10, 20), NONE) },
	{ "RGBX1010102", "RX30", RGB(4, F(10, 22), F(10, 12), F(10, 2), NONE) },
	{ "BGRX1010102", "BX30", RGB(4, F(10, 2), F(10, 12), F(10, 22), NONE) },
	{ "ARGB2101010", "AR30", RGB(4, F(10, 20), F(10, 10), F(10, 0), F(2, 30)) },
	{ "ABGR2101010", "AB30", RGB(4, F(10, 0), F(10, 10), F(10, 20), F(2, 30)) },
	{ "RGBA1010102", "RA30", RGB(4, F(10, 22), F(10, 12), F(10, 2), F(2, 0)) },
	{ "BGRA1010102", "BA30", RGB(4, F(10, 2), F(10, 12), F(10, 22), F(2, 0)) },
	{ "RG88", "RG88", RGB(2, F(8, 8), F(8, 0), NONE, NONE) },
	{ "GR88", "GR88", RGB(2, F(8, 0), F(8, 8), NONE, NONE) },
	{ "RG1616", "RG32", RGB(4, F(16, 16), F(16, 0), NONE, NONE) },
	{ "GR1616", "GR32", RGB(4, F(16, 0), F(16, 16), NONE, NONE) },
	{ "XRGB16161616", "XR48", RGB(8, F(16, 32), F(16, 16), F(16, 0), NONE) },
	{ "XBGR16161616", "XB48", RGB(8, F(16, 0), F(16, 16), F(16, 32), NONE) },
	{ "ARGB16161616", "AR48", RGB(8, F(16, 32), F(16, 16), F(16, 0), F(16, 48)) },
	{ "ABGR16161616", "AB48", RGB(8, F(16, 0), F(16, 16), F(16, 32), F(16, 48)) },
	{ "XRGB16161616F", "XR4H", HALF(8, F(16, 32), F(16, 16), F(16, 0), NONE) },
	{ "XBGR16161616F", "XB4H", HALF(8, F(16, 0), F(16, 16), F(16, 32), NONE) },
	{ "ARGB16161616F", "AR4H", HALF(8, F(16, 32), F(16, 16), F(16, 0), F(16, 48)) },
	{ "ABGR16161616F", "AB4H", HALF(8, F(16, 0), F(16, 16), F(16, 32), F(16, 48)) },
	{ "AXBXGXRX106106106106", "AB10", RGB(8, F(10, 6), F(10, 22), F(10, 38), F(10, 54)) },

	/* RGB formats with alpha in a separate plane. */
	{ "XRGB8888_A8", "XRA8", RGB_A8(4, F(8, 16), F(8, 8), F(8, 0)) },
	{ "XBGR8888_A8", "XBA8", RGB_A8(4, F(8, 0), F(8, 8), F(8, 16)) },
	{ "RGBX8888_A8", "RXA8", RGB_A8(4, F(8, 24), F(8, 16), F(8, 8)) },
	{ "BGRX8888_A8", "BXA8", RGB_A8(4, F(8, 8), F(8, 16), F(8, 24)) },
	{ "RGB888_A8", "R8A8", RGB_A8(3, F(8, 16), F(8, 8), F(8, 0)) },
	{ "BGR888_A8", "B8A8", RGB_A8(3, F(8, 0), F(8, 8), F(8, 16)) },
	{ "RGB565_A8", "R5A8", RGB_A8(2, F(5, 11), F(6, 5), F(5, 0)) },
	{ "BGR565_A8", "B5A8", RGB_A8(2, F(5, 0), F(6, 5), F(5, 11)) },

	/*
	 * Single-component formats. If a byte has several pixels, the leftmost is in the top bits.
	 */
	{ "C1", "C1  ", MONO(MODEL_GREY, 1, 8, F(1, 7, 6, 5, 4, 3, 2, 1, 0)) },
	{ "C2", "C2  ", MONO(MODEL_GREY, 1, 4, F(2, 6, 4, 2, 0)) },
	{ "C4", "C4  ", MONO(MODEL_GREY, 1, 2, F(4, 4, 0)) },
	{ "C8", "C8  ", MONO(MODEL_GREY, 1, 1, F(8, 0)) },
	{ "R1", "R1  ", MONO(MODEL_GREY, 1, 8, F(1, 7, 6, 5, 4, 3, 2, 1, 0)) },
	{ "R2", "R2  ", MONO(MODEL_GREY, 1, 4, F(2, 6, 4, 2, 0)) },
	{ "R4", "R4  ", MONO(MODEL_GREY, 1, 2, F(4, 4, 0)) },
	{ "R8", "R8  ", MONO(MODEL_GREY, 1, 1, F(8, 0)) },
	{ "D1", "D1  ", MONO(MODEL_DARKNESS, 1, 8, F(1, 7, 6, 5, 4, 3, 2, 1, 0)) },
	{ "D2", "D2  ", MONO(MODEL_DARKNESS, 1, 4, F(2, 6, 4, 2, 0)) },
	{ "D4", "D4  ", MONO(MODEL_DARKNESS, 1, 2, F(4, 4, 0)) },
	{ "D8", "D8  ", MONO(MODEL_DARKNESS, 1, 1, F(8, 0)) },
	{ "R10", "R10 ", MONO(MODEL_GREY, 2, 1, F(10, 0)) },
	{ "R12", "R12 ", MONO(MODEL_GREY, 2, 1, F(12, 0)) },
	{ "R16", "R16 ", MONO(MODEL_GREY, 2, 1, F(16, 0)) },

	/* Packed YUV 4:4:4 formats, with one word for each pixel. */
	{ "XYUV", "MXYV", YUV(4, 1, 1, F(8, 16), F(8, 8), F(8, 0), NONE), DRM("XYUV8888", "XYUV") },
	{ "VYU30", "MV30", YUV(4, 1, 1, F(10, 10), F(10, 0), F(10, 20), NONE), DRM("XVYU2101010", "XV30") },
	{ "AYUV", "AYUV", YUV(4, 1, 1, F(8, 16), F(8, 8), F(8, 0), F(8, 24)) },
	{ "AVUY8888", "AVUY", YUV(4, 1, 1, F(8, 0), F(8, 8), F(8, 16), F(8, 24)) },
	{ "XVUY8888", "XVUY", YUV(4, 1, 1, F(8, 0), F(8, 8), F(8, 16), NONE) },
	{ "VUY888", "VU24", YUV(3, 1, 1, F(8, 0), F(8, 8), F(8, 16), NONE) },
	{ "Y410", "Y410", YUV(4, 1, 1, F(10, 10), F(10, 0), F(10, 20), F(2, 30)) },
	{ "Y412", "Y412", YUV(8, 1, 1, F(12, 20), F(12, 4), F(12, 36), F(12, 52)) },
	{ "Y416", "Y416", YUV(8, 1, 1, F(16, 16), F(16, 0), F(16, 32), F(16, 48)) },
	{ "XVYU12_16161616", "XV36", YUV(8, 1, 1, F(12, 20), F(12, 4), F(12, 36), NONE) },
	{ "XVYU16161616", "XV48", YUV(8, 1, 1, F(16, 16), F(16, 0), F(16, 32), NONE) },

	/* Packed YUV 4:2:2 formats, stored in pairs of pixels. */
	{ "YUYV", "YUYV", YUV(4, 2, 1, F(8, 0, 16), F(8, 8), F(8, 24), NONE) },
	{ "YVYU", "YVYU", YUV(4, 2, 1, F(8, 0, 16), F(8, 24), F(8, 8), NONE) },
	{ "UYVY", "UYVY", YUV(4, 2, 1, F(8, 8, 24), F(8, 0), F(8, 16), NONE) },
	{ "VYUY", "VYUY", YUV(4, 2, 1, F(8, 8, 24), F(8, 16), F(8, 0), NONE) },
	{ "Y210", "Y210", YUV(8, 2, 1, F(10, 6, 38), F(10, 22), F(10, 54), NONE) },
	{ "Y212", "Y212", YUV(8, 2, 1, F(12, 4, 36), F(12, 20), F(12, 52), NONE) },
	{ "Y216", "Y216", YUV(8, 2, 1, F(16, 0, 32), F(16, 16), F(16, 48), NONE) },

	/* Packed YUV 4:2:0 formats in 2x2 tiles. Y0 to Y3 are assumed to be in raster order. */
	{ "Y0L0", "Y0L0", YUV(8, 2, 2, F(8, 2, 22, 34, 54), F(8, 12), F(8, 44), F(1, 30, 31, 62, 63)) },
	{ "X0L0", "X0L0", YUV(8, 2, 2, F(8, 2, 22, 34, 54), F(8, 12), F(8, 44), NONE) },
	{ "Y0L2", "Y0L2", YUV(8, 2, 2, F(10, 0, 20, 32, 52), F(10, 10), F(10, 42), F(1, 30, 31, 62, 63)) },
	{ "X0L2", "X0L2", YUV(8, 2, 2, F(10, 0, 20, 32, 52), F(10, 10), F(10, 42), NONE) },

	/* Semi-planar YUV formats: a plane of Y and a plane of chroma pairs. */
	{ "NV12", "NV12", SEMI(2, 2, 1, 8, 0, 8) },
	{ "NV21", "NV21", SEMI(2, 2, 1, 8, 8, 0) },
	{ "NV16", "NV16", SEMI(2, 1, 1, 8, 0, 8) },
	{ "NV61", "NV61", SEMI(2, 1, 1, 8, 8, 0) },
	{ "NV24", "NV24", SEMI(1, 1, 1, 8, 0, 8) },
	{ "NV42", "NV42", SEMI(1, 1, 1, 8, 8, 0) },
	{ "P010", "P010", SEMI(2, 2, 2, 10, 6, 22) },
	{ "P012", "P012", SEMI(2, 2, 2, 12, 4, 20) },
	{ "P016", "P016", SEMI(2, 2, 2, 16, 0, 16) },
	{ "P210", "P210", SEMI(2, 1, 2, 10, 6, 22) },
	{ "NV15", "NV15", SEMI_40_BITS(2, 2) },
	{ "NV20", "NV20", SEMI_40_BITS(2, 1) },
	{ "NV30", "NV30", SEMI_40_BITS(1, 1) },
	{ "P030", "P030", MODEL_YUV, 2, 2, 2, .planes = { { 4, 3, 1 }, { 8, 6, 2 } },
	  .components = { F(10, 0, 10, 20), IN(1, 10, 0, 20, 42), IN(1, 10, 10, 32, 52) } },

	/* Planar YUV formats: one plane each for Y, Cb and Cr. */
	{ "YUV410", "YUV9", PLANAR(4, 4, 1, 8, 1, 2) },
	{ "YVU410", "YVU9", PLANAR(4, 4, 1, 8, 2, 1) },
	{ "YUV411", "YU11", PLANAR(4, 1, 1, 8, 1, 2) },
	{ "YVU411", "YV11", PLANAR(4, 1, 1, 8, 2, 1) },
	{ "YUV420", "YU12", PLANAR(2, 2, 1, 8, 1, 2) },
	{ "YVU420", "YV12", PLANAR(2, 2, 1, 8, 2, 1) },
	{ "YUV422", "YU16", PLANAR(2, 1, 1, 8, 1, 2) },
	{ "YVU422", "YV16", PLANAR(2, 1, 1, 8, 2, 1) },
	{ "YUV444", "YU24", PLANAR(1, 1, 1, 8, 1, 2) },
	{ "YVU444", "YV24", PLANAR(1, 1, 1, 8, 2, 1) },
	{ "Q410", "Q410", PLANAR(1, 1, 2, 10, 1, 2) },
	{ "Q401", "Q401", PLANAR(1, 1, 2, 10, 2, 1) },

	/* Formats that exist only compressed, and have no linear layout. */
	{ "NV12AFBC", "M12A", COMPRESSED(2, 2, 8), DRM("YUV420_8BIT", "YU08") },
	{ "NV16AFBC", "M16A", COMPRESSED(2, 1, 8) },
	{ "YUV10_420AFBC", "M30A", COMPRESSED(2, 2, 10), DRM("YUV420_10BIT", "YU10") },
	{ "VUY101010", "VU30", COMPRESSED(1, 1, 10) },
};

// clang-format on

const size_t format_table_size = ARRAY_SIZE(format_table);
