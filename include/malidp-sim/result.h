/*
 * The result of a device's last malidp_device_test() or malidp_device_post(). Everything that these
 * functions return belongs to the device and is valid until the next test or post, except that the
 * frame is valid until the next accepted post or change of mode.
 */
#ifndef MALIDP_SIM_RESULT_H
#define MALIDP_SIM_RESULT_H

#include "device.h"

#ifdef __cplusplus
extern "C" {
#endif

enum malidp_severity {
	MALIDP_SEVERITY_ERROR,
	MALIDP_SEVERITY_WARNING,
};

struct malidp_diagnostic {
	const char *rule; /* The rule's name, such as "pitch-align". */
	enum malidp_severity severity;
	const char *where; /* The offending field, such as "adf_buffers[1].pitch[0]". */
	/* What is wrong, such as "pitch 1284 is not a multiple of 8". */
	const char *message;
	const char *hint; /* How to fix the problem, such as "use 1288", or "". */
	/* The index of the ADF buffer that the diagnostic is about, or -1. */
	int32_t buffer;
};

/* The values of the scaler's registers. The sizes are after rotation. */
struct malidp_scaler {
	uint32_t in_w, in_h, out_w, out_h;
	uint32_t h_set, h_init, h_delta;
	uint32_t v_set, v_init, v_delta;
};

struct malidp_image {
	uint32_t w, h;
	uint32_t channels; /* The number of channels: 3 for RGB, or 4 for RGBA. */
	uint32_t depth;	   /* Bits per channel: 8, or 16 for uint16_t samples. */
	size_t stride;	   /* The distance between rows, in bytes. */
	const void *pixels;
	/* The zlib CRC-32 of the image's 8-bit R, G and B bytes, row by row. */
	uint32_t crc;
};

enum malidp_writeback_kind {
	MALIDP_WRITEBACK_COMPOSITION = 1,
	MALIDP_WRITEBACK_SCALED_COMPOSITION,
	MALIDP_WRITEBACK_LAYER,
};

struct malidp_writeback {
	enum malidp_writeback_kind kind;
	/* The index of the ADF buffer that write-back wrote to. */
	uint32_t buffer;
	/* The write-back buffer decoded as an image, or NULL if the ADF post was only tested. */
	const struct malidp_image *image;
};

/*
 * The first position on screen at which a layer's FIFO ran empty (an underrun) or the write-back
 * FIFO filled up (an overrun).
 */
struct malidp_fault {
	uint32_t line, pixel;
	/* For an underrun, the overlay engine whose FIFO ran empty. */
	uint32_t overlay_engine;
	const char *why;
};

/*
 * The timing of a post. Times are simulated nanoseconds since the device's creation, which is also
 * the start of a frame.
 */
struct malidp_timing {
	uint64_t frame_cycles; /* The length of a frame in pixel clock cycles. */
	/* The cycles of aclk, the AXI bus clock, in which a bus port carried data. */
	uint64_t bus_cycles;
	/* The cycles of mclk, the main clock, that the scaler used. */
	uint64_t scaler_cycles;
	uint64_t read_bytes, write_bytes;
	/* The memory bandwidth that the most demanding scanline needs, in 10^6 bytes a second. */
	uint64_t peak_bandwidth_mbps;
	int64_t frame_ns;
	int64_t submit_ns;
	/* The time at which the last acquire fence signals, or -1 if the post has none. */
	int64_t acquire_fence_ns;
	int64_t flip_ns;
	/* The time at which write-back ends, or -1 if there is no write-back or it never ends. */
	int64_t output_fence_ns;
	/* The frame's first underrun and first overrun. Each is NULL if it did not happen. */
	const struct malidp_fault *underrun, *overrun;
	/*
	 * The lowest memory bandwidth and the highest memory latency at which the post neither
	 * underruns nor overruns. Each is -1 if MALIDP_PARAM_HEADROOM is off, or if no value avoids
	 * the fault.
	 */
	int64_t min_bandwidth_mbps, max_latency_ns;
};

struct malidp_engine_timing {
	uint64_t read_bytes;
	/* The size of the overlay engine's FIFO, including any rotation memory. */
	uint32_t fifo_bytes;
	uint32_t min_fifo_bytes;
};

enum malidp_event_type {
	/*
	 * The previous ADF post's complete_fence signals, because a new post has replaced it on
	 * screen.
	 */
	MALIDP_EVENT_COMPLETE_FENCE,
	MALIDP_EVENT_FLIP,
	MALIDP_EVENT_OUTPUT_FENCE,
};

struct malidp_event {
	enum malidp_event_type type;
	/*
	 * The index of the event's post among all calls of malidp_device_post(), counted from 0 and
	 * including rejected posts.
	 */
	uint64_t post;
	int64_t time_ns;
};

/*
 * The summary of an ADF post that was tested or submitted. `scaler`, `writeback` and `timing` are
 * NULL where they do not apply.
 */
struct malidp_result {
	int32_t error; /* The return value of malidp_device_test() or malidp_device_post(). */
	uint32_t n_diagnostics;
	uint32_t n_events;
	const struct malidp_scaler *scaler;
	const struct malidp_writeback *writeback;
	const struct malidp_timing *timing;
};

MALIDP_API const struct malidp_result *malidp_device_get_result(const struct malidp_device *device);

/*
 * Returns a diagnostic, or NULL if the index is out of range. Errors come before warnings, and the
 * first error decides the errno.
 */
MALIDP_API const struct malidp_diagnostic *
malidp_device_get_diagnostic(const struct malidp_device *device, uint32_t index);
/*
 * Returns one of the last ADF post's events, which are in time order, or NULL past the last event.
 */
MALIDP_API const struct malidp_event *malidp_device_get_event(const struct malidp_device *device,
							      uint32_t index);
/*
 * Returns an overlay engine's timing results, or NULL if the engine was idle or the timing model
 * did not run.
 */
MALIDP_API const struct malidp_engine_timing *
malidp_device_get_engine_timing(const struct malidp_device *device, uint32_t id);
/* Returns the frame on screen, or NULL if no frame has been drawn in the current mode. */
MALIDP_API const struct malidp_image *malidp_device_get_frame(const struct malidp_device *device);

#ifdef __cplusplus
}
#endif

#endif
