/*
 * What Arm's driver adds to the Android Display Framework. It stands alone, so it goes with either
 * our adf.h or libadf's <video/adf.h>.
 *
 * It matches Arm's description of the API in source, not in binary: the layouts, and the numbers
 * behind flags, alpha modes, the private ioctl and the flip event, are our own. These structs never
 * change size.
 */
#ifndef MALIDP_SIM_MALIDP_ADF_H
#define MALIDP_SIM_MALIDP_ADF_H

#include <linux/ioctl.h>
#include <stdint.h>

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

#define MALIDP_FOURCC(a, b, c, d)                                                                  \
	((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)

/* Arm's format codes. DRM's later codes for the same formats work too. */
#define MALIDP_FORMAT_XYUV MALIDP_FOURCC('M', 'X', 'Y', 'V')
#define MALIDP_FORMAT_VYU30 MALIDP_FOURCC('M', 'V', '3', '0')
#define MALIDP_FORMAT_NV12AFBC MALIDP_FOURCC('M', '1', '2', 'A')
#define MALIDP_FORMAT_NV16AFBC MALIDP_FOURCC('M', '1', '6', 'A')
#define MALIDP_FORMAT_YUV10_420AFBC MALIDP_FOURCC('M', '3', '0', 'A')
#define MALIDP_FORMAT_Y0L2 MALIDP_FOURCC('Y', '0', 'L', '2')
#define MALIDP_FORMAT_P010 MALIDP_FOURCC('P', '0', '1', '0')

enum malidp_feature {
	MALIDP_FEATURE_TRANSFORM = 1 << 0,	/* of linear buffers */
	MALIDP_FEATURE_TRANSFORM_AFBC = 1 << 1, /* of AFBC buffers */
	MALIDP_FEATURE_AFBC = 1 << 2,
	MALIDP_FEATURE_SRGB = 1 << 3,
};

/*
 * The rest is for the nodes of `malidp-sim run --driver adf`.
 */

#define MALIDP_MAX_N_FORMATS 32
#define MALIDP_ROTMEM_PARTITION_FIXED 0

/* The custom data of ADF_GET_DEVICE_DATA. */
struct malidp_adf_device_custom_data {
	uint32_t n_scalers;
	uint32_t n_supported_afbc_formats;
	uint32_t supported_afbc_formats[MALIDP_MAX_N_FORMATS];
	uint32_t supported_afbc_splitblk; /* bit i is for supported_afbc_formats[i] */
	uint32_t n_supported_mw_formats;
	uint32_t supported_mw_formats[MALIDP_MAX_N_FORMATS]; /* of write-back */
	uint32_t n_xform_invalid_formats;
	uint32_t xform_invalid_formats[MALIDP_MAX_N_FORMATS]; /* cannot be turned when linear */
	uint32_t rotation_memory_size;
	uint32_t rotation_memory_strategy; /* always MALIDP_ROTMEM_PARTITION_FIXED */
	uint32_t min_width, min_height, max_width, max_height;
};

/* Of ADF_GET_OVERLAY_ENGINE_DATA. */
struct malidp_adf_overlay_custom_data {
	uint32_t supports_scaling;   /* test it for non-zero */
	uint32_t features;	     /* enum malidp_feature */
	uint32_t n_supported_layers; /* above 1 on the smart layer */
};

/* Of ADF_GET_INTERFACE_DATA, on MALIDP_INTERFACE_PRIMARY. Both are in 16.16. */
struct malidp_adf_intf_custom_data {
	uint32_t gamma;			/* the monitor's */
	uint32_t downscaling_threshold; /* mclk cycles that the scaler has for a line */
};

/* The `type` in the adf_interface_data of MALIDP_INTERFACE_MEMORY. */
#define MALIDP_INTF_MEMORY 128

/*
 * Arm's field has 64 bits. Ours has 32, so that a program may also pass the address of an int32_t
 * to the ioctl below.
 */
struct malidp_adf_get_output_fence {
	int32_t output_fence;
};

/* On MALIDP_INTERFACE_MEMORY: the fence of the last write-back, once. After that, ENOENT. */
#define MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE _IOR('D', 128, int32_t)

/* For ADF_SET_EVENT: a post has reached the screen. */
#define MALIDP_ADF_EVENT_FLIP 128

struct malidp_adf_flip_event {
	struct {
		uint8_t type;
		uint32_t length;
	} base;		    /* laid out as struct adf_event */
	uint64_t timestamp; /* nanoseconds of CLOCK_MONOTONIC */
};

#endif
