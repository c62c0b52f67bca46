/*
 * The ioctls and events of the ADF device nodes that `malidp-sim run --driver adf` gives a program.
 * This header is for programs that do not have libadf's <video/adf.h>. The two headers have the
 * same names and layouts, so include only one of them. ADF_MAX_BUFFERS differs: it is 56 in
 * libadf's header and on these nodes, while our adf.h gives libmalidp-sim's limit of 4096.
 */
#ifndef MALIDP_SIM_ADF_IOCTL_H
#define MALIDP_SIM_ADF_IOCTL_H

#include <drm_mode.h>
#include <stddef.h>
#include <sys/ioctl.h>

#include "adf.h"

#define ADF_NAME_LEN 32
#define ADF_MAX_CUSTOM_DATA_SIZE 4096
#define ADF_MAX_INTERFACES 1024
#define ADF_MAX_ATTACHMENTS 512
#define ADF_MAX_SUPPORTED_FORMATS 1024
#define ADF_MAX_MODES 60

#define ADF_IOCTL_TYPE 'D'
/* The first ioctl number that is reserved for a driver's own ioctls. */
#define ADF_IOCTL_NR_CUSTOM 128

/* The ioctls of the ADF device node, /dev/adf0. */

/*
 * The argument of ADF_POST_CONFIG. `bufs` has at most 56 entries. Their fds and acquire fences are
 * real file descriptors, and only a negative acquire_fence means that there is no fence.
 */
struct adf_post_config {
	size_t n_interfaces;
	uint32_t *interfaces;
	size_t n_bufs;
	struct adf_buffer_config *bufs;
	size_t custom_data_size;
	void *custom_data; /* Arm's part of the ADF post, a struct malidp_custom_data. */
	/* The ioctl stores the file descriptor of a release fence here. */
	int32_t complete_fence;
};

enum adf_complete_fence_type {
	/* No fence is created, and complete_fence is set to -1. */
	ADF_COMPLETE_FENCE_NONE,
	/* The complete_fence signals when this ADF post reaches the screen. */
	ADF_COMPLETE_FENCE_PRESENT,
	/*
	 * The complete_fence signals when the next ADF post reaches the screen, or the screen is
	 * blanked.
	 */
	ADF_COMPLETE_FENCE_RELEASE,
};

struct adf_post_config_v2 {
	uint32_t n_interfaces;
	uint64_t interfaces;
	uint32_t n_bufs;
	uint64_t bufs;
	uint64_t custom_data_size;
	uint64_t custom_data;
	int32_t complete_fence;
	uint8_t complete_fence_type;
};

struct adf_attachment_config {
	uint32_t overlay_engine, interface;
};

/*
 * In the ADF_GET_*_DATA ioctls, the caller sets each count to the capacity of its array, and the
 * ioctl replaces the count with the total that is available.
 */
struct adf_device_data {
	char name[ADF_NAME_LEN];
	size_t n_attachments;
	struct adf_attachment_config *attachments;
	size_t n_allowed_attachments;
	struct adf_attachment_config *allowed_attachments;
	size_t custom_data_size;
	void *custom_data; /* The ioctl writes a struct malidp_adf_device_custom_data here. */
};

#define ADF_POST_CONFIG _IOW('D', 2, struct adf_post_config)
#define ADF_GET_DEVICE_DATA _IOR('D', 4, struct adf_device_data)
#define ADF_ATTACH _IOW('D', 9, struct adf_attachment_config)
#define ADF_DETACH _IOW('D', 10, struct adf_attachment_config)
#define ADF_POST_CONFIG_V2 _IOW('D', 11, struct adf_post_config_v2)

/* The ioctls and events of /dev/adf-interface0.N, where N is an enum malidp_interface. */

enum adf_interface_type {
	ADF_INTF_DSI,
	ADF_INTF_eDP,
	ADF_INTF_DPI,
	ADF_INTF_VGA,
	ADF_INTF_DVI,
	ADF_INTF_HDMI,
	ADF_INTF_MEMORY,
	/* The first interface type that is reserved for a driver's own types. */
	ADF_INTF_TYPE_DEVICE_CUSTOM = 128,
};

/* Two interface types are also macros, because programs may test for them with #ifdef. */
#define ADF_INTF_HDMI 5
#define ADF_INTF_TYPE_DEVICE_CUSTOM 128
#define ADF_INTF_TYPE_MAX UINT32_MAX

#define ADF_INTF_FLAG_PRIMARY 1
#define ADF_INTF_FLAG_EXTERNAL 2

struct adf_interface_data {
	char name[ADF_NAME_LEN];
	uint32_t type, id, flags;
	uint8_t dpms_state, hotplug_detect;
	uint16_t width_mm, height_mm;
	struct drm_mode_modeinfo current_mode;
	size_t n_available_modes;
	struct drm_mode_modeinfo *available_modes;
	size_t custom_data_size;
	/*
	 * The ioctl writes a struct malidp_adf_intf_custom_data here, for the PRIMARY interface
	 * only.
	 */
	void *custom_data;
};

struct adf_simple_buffer_alloc {
	uint16_t w, h;
	uint32_t format;
	int32_t fd; /* The ioctl fills in `fd`, `offset` and `pitch`. */
	uint32_t offset, pitch;
};

/* ADF's simple post ioctl shows one opaque layer, unscaled, in the middle of the screen. */
struct adf_simple_post_config {
	struct adf_buffer_config buf;
	int32_t complete_fence;
};

struct adf_simple_post_config_v2 {
	struct adf_buffer_config buf;
	int32_t complete_fence;
	uint8_t complete_fence_type;
};

enum adf_event_type {
	ADF_EVENT_VSYNC,
	ADF_EVENT_HOTPLUG,
	/* The first event type that is reserved for a driver's own events. */
	ADF_EVENT_DEVICE_CUSTOM = 128,
	ADF_EVENT_TYPE_MAX = 255,
};

struct adf_set_event {
	uint8_t type, enabled;
};

/* The header of every event that is read from an ADF interface node. */
struct adf_event {
	uint8_t type;
	uint32_t length; /* The size of the whole event in bytes, including this header. */
};

struct adf_vsync_event {
	struct adf_event base;
	uint64_t timestamp; /* The time of the vsync, in CLOCK_MONOTONIC nanoseconds. */
};

struct adf_hotplug_event {
	struct adf_event base;
	uint8_t connected;
};

#define ADF_SET_EVENT _IOW('D', 0, struct adf_set_event)
/* ADF_BLANK takes a DRM_MODE_DPMS_* value directly, not a pointer to one. */
#define ADF_BLANK _IOW('D', 1, uint8_t)
#define ADF_SET_MODE _IOW('D', 3, struct drm_mode_modeinfo)
#define ADF_GET_INTERFACE_DATA _IOR('D', 5, struct adf_interface_data)
#define ADF_SIMPLE_POST_CONFIG _IOW('D', 7, struct adf_simple_post_config)
#define ADF_SIMPLE_BUFFER_ALLOC _IOW('D', 8, struct adf_simple_buffer_alloc)
#define ADF_SIMPLE_POST_CONFIG_V2 _IOW('D', 12, struct adf_simple_post_config_v2)

/* The ioctl of /dev/adf-overlay-engine0.N, where N is an enum malidp_overlay. */

struct adf_overlay_engine_data {
	char name[ADF_NAME_LEN];
	size_t n_supported_formats;
	uint32_t *supported_formats;
	size_t custom_data_size;
	/* The ioctl writes a struct malidp_adf_overlay_custom_data here. */
	void *custom_data;
};

#define ADF_GET_OVERLAY_ENGINE_DATA _IOR('D', 6, struct adf_overlay_engine_data)

#endif
