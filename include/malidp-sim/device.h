/*
 * A simulated display processor.
 *
 * Calls that can fail return 0 (or a handle) or a negative errno. The library has no global state
 * and never prints or exits. Use a device from one thread at a time; devices share nothing.
 * Structs that it returns belong to the device and may grow at their end in later releases, so
 * use them through the pointer and do not copy, embed or index them.
 */
#ifndef MALIDP_SIM_DEVICE_H
#define MALIDP_SIM_DEVICE_H

#include <drm_mode.h>
#include <stddef.h>

#include "adf.h"

#define MALIDP_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

struct malidp_device;

/* The library's version, such as "1.0.0". */
MALIDP_API const char *malidp_version(void);

/*
 * Makes a "DP500", "DP550" or "DP650" in the mode 640x480@60; -ENODEV for another name.
 * The caller owns the device.
 */
MALIDP_API int malidp_device_create(const char *product, struct malidp_device **device);
/* Frees the device and all that it allocated, and ends any recording. Takes NULL. */
MALIDP_API void malidp_device_destroy(struct malidp_device *device);
/* Why the last call that failed did so, as a sentence. It lasts until the next call. */
MALIDP_API const char *malidp_device_get_error(const struct malidp_device *device);

struct malidp_device_info {
	const char *product;
	uint32_t n_engines;
	uint32_t n_scalers;
	uint32_t min_size;
	uint32_t pitch_align;
	uint32_t rotated_pitch_align; /* at R90 and R270 */
	uint32_t n_output_formats;
	const uint32_t *output_formats;
};

struct malidp_engine_info {
	const char *name;
	uint32_t id;
	uint32_t supports_scaling;
	uint32_t n_supported_layers;
	uint32_t features;
	uint32_t n_formats;
	const uint32_t *formats;
};

/* These last as long as the device. An engine that the product lacks is NULL. */
MALIDP_API const struct malidp_device_info *
malidp_device_get_info(const struct malidp_device *device);
MALIDP_API const struct malidp_engine_info *
malidp_device_get_engine(const struct malidp_device *device, uint32_t id);

/* Settings. Those down to AFBC_RATIO are the scene's `device` and `memory` keys. */
enum malidp_param {
	MALIDP_PARAM_ROTATION_MEMORY,
	MALIDP_PARAM_MAX_LINE_SIZE,
	MALIDP_PARAM_MCLK_KHZ,
	MALIDP_PARAM_ACLK_KHZ,
	MALIDP_PARAM_AXI_BURST_LENGTH,
	MALIDP_PARAM_AXI_OUTSTANDING,
	MALIDP_PARAM_AXI_BUS_BITS,
	MALIDP_PARAM_PREFETCH_LINES,
	MALIDP_PARAM_FIFO_BYTES,
	MALIDP_PARAM_BANDWIDTH_MBPS,
	MALIDP_PARAM_LATENCY_NS,
	MALIDP_PARAM_STALL_EVERY_US,
	MALIDP_PARAM_STALL_FOR_US,
	MALIDP_PARAM_AFBC_RATIO,  /* 0 (the default) estimates it from content */
	MALIDP_PARAM_THREADS,	  /* that share a frame; 1 by default */
	MALIDP_PARAM_FRAME_DEPTH, /* 8 (the default) or 16 bits a channel */
	MALIDP_PARAM_RENDER,	  /* 0 makes posts skip the frame; write-back still happens */
	MALIDP_PARAM_TIMING,	  /* 0 makes posts skip the timing model; they still flip */
	MALIDP_PARAM_HEADROOM,	  /* 1 makes posts search for their bandwidth and latency limits */
};

/* A value out of range gives -EINVAL and changes nothing. */
MALIDP_API int malidp_device_set_param(struct malidp_device *device, enum malidp_param param,
				       double value);
/* The value in force; a default may follow from other settings. -1 for no such setting. */
MALIDP_API double malidp_device_get_param(const struct malidp_device *device,
					  enum malidp_param param);

/*
 * Fills in a mode from any spelling that a scene takes: a standard timing such as "1080p50",
 * "VIC 31" or "DMT 0x51"; an X11 modeline; or "WxH@Hz", which is mostly CVT reduced blanking.
 */
MALIDP_API int malidp_mode_from_name(const char *name, struct drm_mode_modeinfo *mode);
/* Copies the mode, and blanks the screen if it differs from the one before. */
MALIDP_API int malidp_device_set_mode(struct malidp_device *device,
				      const struct drm_mode_modeinfo *mode);
MALIDP_API const struct drm_mode_modeinfo *
malidp_device_get_mode(const struct malidp_device *device);

#define MALIDP_GAMMA_NONE 0.0
#define MALIDP_GAMMA_SRGB (-1.0)

/* The output gamma: one of the above, or a power from 0.1 to 10. */
MALIDP_API int malidp_device_set_gamma(struct malidp_device *device, double gamma);
/*
 * Copies a colour matrix of nine numbers by rows, each from -8 to under 8, though the real
 * drivers stop at 4. NULL for none.
 */
MALIDP_API int malidp_device_set_ctm(struct malidp_device *device, const double *ctm);

/*
 * Buffers. Each of the first three returns a handle for adf_buffer_config.fd. A post reads and
 * writes its buffers before it returns, and keeps no hold on them.
 */

/* Zeroed memory that the device owns. */
MALIDP_API int malidp_buffer_alloc(struct malidp_device *device, size_t size);
/* The caller's memory, which must stay valid until the handle is released. */
MALIDP_API int malidp_buffer_import(struct malidp_device *device, void *memory, size_t size);
/*
 * Maps all of a memfd, dma-buf or file, which must not shrink. The caller may close `fd`. A post
 * puts DMA_BUF_IOCTL_SYNC round its use of a dma-buf; for your own use of the bytes, you must.
 */
MALIDP_API int malidp_buffer_import_fd(struct malidp_device *device, int fd);
/* The buffer's bytes until it is released, or NULL for a bad handle. `size` may be NULL. */
MALIDP_API void *malidp_buffer_map(struct malidp_device *device, int handle, size_t *size);

/* A handle for adf_buffer_config.acquire_fence that signals at a simulated time. */
MALIDP_API int malidp_fence_create(struct malidp_device *device, int64_t signal_ns);
/* Releases a buffer or a fence. */
MALIDP_API int malidp_handle_release(struct malidp_device *device, int handle);

/* Sets the simulated time at which the next posts are submitted. It starts at 0. */
MALIDP_API int malidp_device_set_time(struct malidp_device *device, int64_t ns);

/*
 * Both judge a post as the driver would: 0, or the negative errno of its first error. Testing
 * touches no pixels. Posting also draws the frame, writes back and runs the timing model; a
 * rejected post leaves the screen as it was. See result.h for the outcome of either.
 */
MALIDP_API int malidp_device_test(struct malidp_device *device,
				  const struct adf_buffer_config *buffers, size_t n_buffers,
				  const struct malidp_custom_data *custom_data,
				  size_t custom_data_size);
MALIDP_API int malidp_device_post(struct malidp_device *device,
				  const struct adf_buffer_config *buffers, size_t n_buffers,
				  const struct malidp_custom_data *custom_data,
				  size_t custom_data_size);

/*
 * Records every later post and its buffers as a scene at `path`, which is complete after each
 * one, so it outlives a crash. The first post replaces an earlier recording; for any other file
 * that is not empty, this returns -EEXIST. NULL stops recording, and returns the first error that
 * it met.
 */
MALIDP_API int malidp_device_record(struct malidp_device *device, const char *path);

#ifdef __cplusplus
}
#endif

#endif
