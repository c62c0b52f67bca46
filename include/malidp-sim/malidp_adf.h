/*
 * The definitions that Arm's Mali-DP driver adds to the Android Display Framework (ADF). This
 * header is self-contained, so it works with either our adf.h or libadf's <video/adf.h>.
 *
 * The header is source-compatible with Arm's description of the API, but not binary-compatible: the
 * struct layouts, and the numbers of the flags, the alpha modes, the private ioctl and the flip
 * event, are our own. The structs' sizes are fixed.
 */
#ifndef MALIDP_SIM_MALIDP_ADF_H
#define MALIDP_SIM_MALIDP_ADF_H

#include <linux/ioctl.h>
#include <stdint.h>

/* Describes how an ADF buffer is used on one interface: the display or write-back memory. */
struct malidp_buffer_config {
	uint32_t adf_buffer_index;
	uint32_t adf_intf_id;
	uint16_t display_top;
	uint16_t display_left;
	/* display_width and display_height are the layer's size before rotation. */
	uint16_t display_width;
	uint16_t display_height;
	uint32_t transform;
	uint32_t flags;
	/*
	 * A bitmask of enum malidp_alpha_mode or, with MALIDP_FLAG_SMART_BBOX, the ARGB8888 colour
	 * of the SMART plane's bounding box.
	 */
	uint32_t alpha_mode;
	uint16_t afbc_crop_l;
	uint16_t afbc_crop_r;
	uint16_t afbc_crop_t;
	uint16_t afbc_crop_b;
	uint8_t layer_alpha;
};

/* Silence -Wpedantic, because flexible array members are only an extension in C++. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wpedantic"
struct malidp_custom_data {
	uint32_t n_malidp_buffer_configs;
	uint32_t sizeof_malidp_buffer_config;
	struct malidp_buffer_config buffers[];
};
#pragma GCC diagnostic pop

/* The exact size in bytes of a struct malidp_custom_data with n configs. */
#define MALIDP_CUSTOM_DATA_SIZE(n)                                                                 \
	(sizeof(struct malidp_custom_data) + (n) * sizeof(struct malidp_buffer_config))

/*
 * Overlay engine ids, from the bottom of the stack up. Id 2 is GRAPHICS2 on DP500, and VIDEO2 on
 * the other products.
 */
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

/*
 * A transform is one counter-clockwise rotation ORed with any flips. The flips are applied first.
 */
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

/*
 * If an alpha mode has neither NONE nor PIXEL, layer_alpha applies, so a zeroed
 * malidp_buffer_config gives a transparent layer.
 */
enum malidp_alpha_mode {
	MALIDP_ALPHA_MODE_NONE = 1 << 0,
	MALIDP_ALPHA_MODE_LAYER = 1 << 1,
	MALIDP_ALPHA_MODE_PIXEL = 1 << 2,
	MALIDP_ALPHA_MODE_PREMULT = 1 << 3,
	MALIDP_ALPHA_MODE_W_BG = 1 << 4,
};

#define MALIDP_FOURCC(a, b, c, d)                                                                  \
	((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)

/* Arm's own fourcc codes. The codes that DRM later gave the same formats work too. */
#define MALIDP_FORMAT_XYUV MALIDP_FOURCC('M', 'X', 'Y', 'V')
#define MALIDP_FORMAT_VYU30 MALIDP_FOURCC('M', 'V', '3', '0')
#define MALIDP_FORMAT_NV12AFBC MALIDP_FOURCC('M', '1', '2', 'A')
#define MALIDP_FORMAT_NV16AFBC MALIDP_FOURCC('M', '1', '6', 'A')
#define MALIDP_FORMAT_YUV10_420AFBC MALIDP_FOURCC('M', '3', '0', 'A')
#define MALIDP_FORMAT_Y0L2 MALIDP_FOURCC('Y', '0', 'L', '2')
#define MALIDP_FORMAT_P010 MALIDP_FOURCC('P', '0', '1', '0')

enum malidp_feature {
	/* The overlay engine can rotate and flip linear buffers. */
	MALIDP_FEATURE_TRANSFORM = 1 << 0,
	/* The overlay engine can rotate and flip AFBC buffers. */
	MALIDP_FEATURE_TRANSFORM_AFBC = 1 << 1,
	MALIDP_FEATURE_AFBC = 1 << 2,
	MALIDP_FEATURE_SRGB = 1 << 3,
};

/* The remaining definitions are only for the ADF device nodes of `malidp-sim run --driver adf`. */

#define MALIDP_MAX_N_FORMATS 32
#define MALIDP_ROTMEM_PARTITION_FIXED 0

/* The custom data that the ADF_GET_DEVICE_DATA ioctl returns. */
struct malidp_adf_device_custom_data {
	uint32_t n_scalers;
	uint32_t n_supported_afbc_formats;
	uint32_t supported_afbc_formats[MALIDP_MAX_N_FORMATS];
	/* Bit i is set if supported_afbc_formats[i] supports AFBC's split block mode. */
	uint32_t supported_afbc_splitblk;
	uint32_t n_supported_mw_formats;
	/* The formats that memory write-back can produce. */
	uint32_t supported_mw_formats[MALIDP_MAX_N_FORMATS];
	uint32_t n_xform_invalid_formats;
	/* The formats that cannot be rotated or flipped unless they are AFBC. */
	uint32_t xform_invalid_formats[MALIDP_MAX_N_FORMATS];
	uint32_t rotation_memory_size;
	/* The rotation memory strategy is always MALIDP_ROTMEM_PARTITION_FIXED. */
	uint32_t rotation_memory_strategy;
	uint32_t min_width, min_height, max_width, max_height;
};

/* The custom data that the ADF_GET_OVERLAY_ENGINE_DATA ioctl returns. */
struct malidp_adf_overlay_custom_data {
	/* Non-zero if the overlay engine can scale. Test this field for non-zero, not for 1. */
	uint32_t supports_scaling;
	/* The overlay engine's features, a bitmask of enum malidp_feature. */
	uint32_t features;
	/*
	 * The number of layers that the overlay engine can show, which is above 1 only for the
	 * SMART plane.
	 */
	uint32_t n_supported_layers;
};

/* The custom data that the ADF_GET_INTERFACE_DATA ioctl returns for MALIDP_INTERFACE_PRIMARY. */
struct malidp_adf_intf_custom_data {
	uint32_t gamma; /* The monitor's gamma, in 16.16 fixed point. */
	/*
	 * The cycles of mclk, the main clock, that the scaler has for each line, in 16.16 fixed
	 * point.
	 */
	uint32_t downscaling_threshold;
};

/* The value of adf_interface_data.type for MALIDP_INTERFACE_MEMORY. */
#define MALIDP_INTF_MEMORY 128

/*
 * Arm's output_fence field has 64 bits. Ours has 32, so that a program may also pass the address of
 * an int32_t to MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE.
 */
struct malidp_adf_get_output_fence {
	int32_t output_fence;
};

/*
 * This ioctl on MALIDP_INTERFACE_MEMORY returns the fence of the last write-back. It returns each
 * fence only once, and then fails with ENOENT.
 */
#define MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE _IOR('D', 128, int32_t)

/* The type of the event that says that a post has reached the screen. ADF_SET_EVENT enables it. */
#define MALIDP_ADF_EVENT_FLIP 128

struct malidp_adf_flip_event {
	struct {
		uint8_t type;
		uint32_t length;
	} base;		    /* The `base` member has the same layout as struct adf_event. */
	uint64_t timestamp; /* The time of the flip, in CLOCK_MONOTONIC nanoseconds. */
};

#endif
