/*
 * The structs and names of an Android Display Framework post to a Mali-DP.
 *
 * They match Arm's description of the API in source, not in binary: the numbers behind flags and
 * alpha modes are our own. These structs never change size.
 */
#ifndef MALIDP_SIM_ADF_H
#define MALIDP_SIM_ADF_H

#include <drm_fourcc.h>
#include <stdint.h>

#define ADF_MAX_PLANES 4
#define ADF_MAX_BUFFERS 4096

/* The memory behind a layer or an output. */
struct adf_buffer_config {
	uint32_t overlay_engine;
	uint32_t w;
	uint32_t h;
	uint32_t format;	    /* DRM_FORMAT_* or MALIDP_FORMAT_* */
	int32_t fd[ADF_MAX_PLANES]; /* buffer handles from the device, not file descriptors */
	uint32_t offset[ADF_MAX_PLANES];
	uint32_t pitch[ADF_MAX_PLANES];
	uint8_t n_planes;
	int32_t acquire_fence; /* a fence handle from the device; 0 or -1 for none */
};

/* How a buffer appears on one interface. */
struct malidp_buffer_config {
	uint32_t adf_buffer_index;
	uint32_t adf_intf_id;
	uint16_t display_top;
	uint16_t display_left;
	uint16_t display_width; /* width and height are given before rotation */
	uint16_t display_height;
	uint32_t transform;
	uint32_t flags;
	uint32_t alpha_mode; /* with MALIDP_FLAG_SMART_BBOX, the box's colour as ARGB8888 */
	uint16_t afbc_crop_l;
	uint16_t afbc_crop_r;
	uint16_t afbc_crop_t;
	uint16_t afbc_crop_b;
	uint8_t layer_alpha;
};

/* C++ has flexible array members only as an extension. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wpedantic"
struct malidp_custom_data {
	uint32_t n_malidp_buffer_configs;
	uint32_t sizeof_malidp_buffer_config;
	struct malidp_buffer_config buffers[];
};
#pragma GCC diagnostic pop

/* The exact size of custom data with n configs. */
#define MALIDP_CUSTOM_DATA_SIZE(n)                                                                 \
	(sizeof(struct malidp_custom_data) + (n) * sizeof(struct malidp_buffer_config))

/* Engine ids, bottom first. Id 2 is GRAPHICS2 on DP500 and VIDEO2 on the others. */
enum malidp_overlay {
	MALIDP_OVERLAY_VIDEO1 = 0,
	MALIDP_OVERLAY_VIDEO = 0,
	MALIDP_OVERLAY_GRAPHICS1 = 1,
	MALIDP_OVERLAY_GRAPHICS2 = 2,
	MALIDP_OVERLAY_VIDEO2 = 2,
	MALIDP_OVERLAY_SMART1 = 3,
};

enum malidp_interface {
	MALIDP_INTERFACE_PRIMARY = 0,
	MALIDP_INTERFACE_MEMORY = 1,
};

/* One rotation, counter-clockwise, and any flips, which come first. */
enum malidp_transform {
	MALIDP_TRANSFORM_R0 = 0,
	MALIDP_TRANSFORM_R90 = 1,
	MALIDP_TRANSFORM_R180 = 2,
	MALIDP_TRANSFORM_R270 = 3,
	MALIDP_TRANSFORM_HFLIP = 4,
	MALIDP_TRANSFORM_VFLIP = 8,
};

enum malidp_flag {
	MALIDP_FLAG_BUFFER_INPUT = 1 << 0,
	MALIDP_FLAG_BUFFER_OUTPUT = 1 << 1,
	MALIDP_FLAG_AFBC = 1 << 2,
	MALIDP_FLAG_AFBC_YTR = 1 << 3,
	MALIDP_FLAG_AFBC_SPLITBLK = 1 << 4,
	MALIDP_FLAG_SRGB = 1 << 5,
	MALIDP_FLAG_FORCE_NO_IGAMMA = 1 << 6,
	MALIDP_FLAG_YUV_BT601 = 1 << 7,
	MALIDP_FLAG_YUV_BT709 = 1 << 8,
	MALIDP_FLAG_YUV_NARROW = 1 << 9,
	MALIDP_FLAG_YUV_WIDE = 1 << 10,
	MALIDP_FLAG_SMART_BBOX = 1 << 11,
};

/* With neither NONE nor PIXEL, layer_alpha applies: a zeroed config is transparent. */
enum malidp_alpha_mode {
	MALIDP_ALPHA_MODE_NONE = 1 << 0,
	MALIDP_ALPHA_MODE_LAYER = 1 << 1,
	MALIDP_ALPHA_MODE_PIXEL = 1 << 2,
	MALIDP_ALPHA_MODE_PREMULT = 1 << 3,
	MALIDP_ALPHA_MODE_W_BG = 1 << 4,
};

/* Arm's format codes. DRM's later codes for the same formats work too. */
#define MALIDP_FORMAT_XYUV fourcc_code('M', 'X', 'Y', 'V')
#define MALIDP_FORMAT_VYU30 fourcc_code('M', 'V', '3', '0')
#define MALIDP_FORMAT_NV12AFBC fourcc_code('M', '1', '2', 'A')
#define MALIDP_FORMAT_NV16AFBC fourcc_code('M', '1', '6', 'A')
#define MALIDP_FORMAT_YUV10_420AFBC fourcc_code('M', '3', '0', 'A')
#define MALIDP_FORMAT_Y0L2 DRM_FORMAT_Y0L2
#define MALIDP_FORMAT_P010 DRM_FORMAT_P010

#endif
