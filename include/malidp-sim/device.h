/*
 * A simulated Mali-DP display processor.
 *
 * Calls that can fail return 0 or a handle on success, and a negative errno on failure. The library
 * has no global state and never prints or exits. Use a device from one thread at a time; devices
 * share nothing. The structs that a device returns belong to the device and may grow at their end
 * in later releases, so use them through the pointer and do not copy, embed or index them.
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

/* Returns the library's version, such as "1.0.0", as a static string. */
MALIDP_API const char *malidp_version(void);

/*
 * Creates a "DP500", "DP550" or "DP650" device in the mode 640x480@60. Returns -ENODEV for any
 * other product name. The caller owns the device, and frees it with malidp_device_destroy().
 */
MALIDP_API int malidp_device_create(const char *product, struct malidp_device **device);
/* Frees a device and everything that it allocated, and ends any recording. `device` may be NULL. */
MALIDP_API void malidp_device_destroy(struct malidp_device *device);
/*
 * Returns a sentence that explains the device's most recent failed call. The device owns the
 * string, which is valid until the next call on the device.
 */
MALIDP_API const char *malidp_device_get_error(const struct malidp_device *device);

struct malidp_device_info {
	const char *product;
	uint32_t n_engines;
	uint32_t n_scalers;
	uint32_t min_size;
	uint32_t pitch_align;
	/* The pitch alignment for a layer that is rotated by 90 or 270 degrees. */
	uint32_t rotated_pitch_align;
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

/* Returns the product's capabilities. The struct belongs to the device and lasts as long. */
MALIDP_API const struct malidp_device_info *
malidp_device_get_info(const struct malidp_device *device);
/*
 * Returns an overlay engine's capabilities, or NULL if the product has no engine with this id. The
 * struct belongs to the device and lasts as long.
 */
MALIDP_API const struct malidp_engine_info *
malidp_device_get_engine(const struct malidp_device *device, uint32_t id);

/*
 * A device's numeric settings. The settings up to MALIDP_PARAM_AFBC_RATIO are also the keys of a
 * scene file's `device` and `memory` objects.
 */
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
	/* The AFBC compression ratio. The default, 0, estimates it from each buffer's contents. */
	MALIDP_PARAM_AFBC_RATIO,
	/* The number of threads that draw a frame. The default is 1. */
	MALIDP_PARAM_THREADS,
	/* The frame's bits per channel: 8, which is the default, or 16. */
	MALIDP_PARAM_FRAME_DEPTH,
	/* If this setting is 0, ADF posts do not draw the frame. Write-back still happens. */
	MALIDP_PARAM_RENDER,
	/* If this setting is 0, ADF posts still flip, but the timing model does not run. */
	MALIDP_PARAM_TIMING,
	/*
	 * If this setting is 1, each ADF post searches for the minimum memory bandwidth and the
	 * maximum memory latency at which scanout does not underrun.
	 */
	MALIDP_PARAM_HEADROOM,
};

/* Changes a setting. If the value is out of range, returns -EINVAL and changes nothing. */
MALIDP_API int malidp_device_set_param(struct malidp_device *device, enum malidp_param param,
				       double value);
/*
 * Returns a setting's current value, or -1 for an unknown setting. A setting's default may depend
 * on other settings.
 */
MALIDP_API double malidp_device_get_param(const struct malidp_device *device,
					  enum malidp_param param);

/*
 * Fills in a mode from any name that a scene file accepts: a standard timing such as "1080p50",
 * "VIC 31" or "DMT 0x51"; an X11 modeline; or "WxH@Hz", which mostly gives CVT reduced blanking.
 */
MALIDP_API int malidp_mode_from_name(const char *name, struct drm_mode_modeinfo *mode);
/* Sets a device's mode from a copy of `mode`, and blanks the screen if the timing changes. */
MALIDP_API int malidp_device_set_mode(struct malidp_device *device,
				      const struct drm_mode_modeinfo *mode);
MALIDP_API const struct drm_mode_modeinfo *
malidp_device_get_mode(const struct malidp_device *device);

#define MALIDP_GAMMA_NONE 0.0
#define MALIDP_GAMMA_SRGB (-1.0)

/* Sets the output gamma to MALIDP_GAMMA_NONE, MALIDP_GAMMA_SRGB or a power from 0.1 to 10. */
MALIDP_API int malidp_device_set_gamma(struct malidp_device *device, double gamma);
/*
 * Sets the colour matrix from a copy of nine numbers in row order, or turns it off if `ctm` is
 * NULL. Each number must be at least -8 and less than 8, although the real drivers stop at 4.
 */
MALIDP_API int malidp_device_set_ctm(struct malidp_device *device, const double *ctm);

/*
 * malidp_buffer_alloc(), malidp_buffer_import() and malidp_buffer_import_fd() each return a handle
 * for adf_buffer_config.fd, which malidp_handle_release() frees. A post reads and writes its
 * buffers before it returns, and keeps no reference to them.
 */

/* Allocates a buffer of zeroed memory, which the device owns. */
MALIDP_API int malidp_buffer_alloc(struct malidp_device *device, size_t size);
/*
 * Wraps the caller's memory as a buffer. The memory must stay valid until the handle is released.
 */
MALIDP_API int malidp_buffer_import(struct malidp_device *device, void *memory, size_t size);
/*
 * Maps the whole of a memfd, dma-buf or file as a buffer. The file must not shrink, and the caller
 * may close `fd`. A post brackets its own access to a dma-buf with DMA_BUF_IOCTL_SYNC, and the
 * caller must do the same around any access of its own.
 */
MALIDP_API int malidp_buffer_import_fd(struct malidp_device *device, int fd);
/*
 * Returns a buffer's memory, which is valid until the handle is released, or NULL for an invalid
 * handle. The buffer's size is stored in `size` unless that is NULL.
 */
MALIDP_API void *malidp_buffer_map(struct malidp_device *device, int handle, size_t *size);

/*
 * Creates a fence that signals at a simulated time, and returns a handle for
 * adf_buffer_config.acquire_fence. malidp_handle_release() frees the fence.
 */
MALIDP_API int malidp_fence_create(struct malidp_device *device, int64_t signal_ns);
/* Releases the handle of a buffer or a fence, and frees any memory that the device owns for it. */
MALIDP_API int malidp_handle_release(struct malidp_device *device, int handle);

/* Sets the simulated time at which later posts are submitted. A new device's time is 0. */
MALIDP_API int malidp_device_set_time(struct malidp_device *device, int64_t ns);

/*
 * Checks a post as Arm's ADF driver would, without touching any pixels. Returns 0, or the negative
 * errno of the post's first error. The functions in result.h give the details.
 */
MALIDP_API int malidp_device_test(struct malidp_device *device,
				  const struct adf_buffer_config *buffers, size_t n_buffers,
				  const struct malidp_custom_data *custom_data,
				  size_t custom_data_size);
/*
 * Checks a post as malidp_device_test() does and, if it passes, draws the frame, performs
 * write-back and runs the timing model. A rejected post leaves the screen unchanged. The caller
 * keeps ownership of the arguments.
 */
MALIDP_API int malidp_device_post(struct malidp_device *device,
				  const struct adf_buffer_config *buffers, size_t n_buffers,
				  const struct malidp_custom_data *custom_data,
				  size_t custom_data_size);

/*
 * Records every later post and its buffers as a scene file at `path`. The scene is complete after
 * each post, so it survives a crash. The first post replaces an earlier recording at `path`, but if
 * any other non-empty file is there, this call returns -EEXIST. A NULL `path` stops recording, and
 * returns the first error that occurred during the recording.
 */
MALIDP_API int malidp_device_record(struct malidp_device *device, const char *path);

#ifdef __cplusplus
}
#endif

#endif
