/*
 * The outcome of a device's last test or post. All of it belongs to the device and lasts until
 * the next test or post; the frame lasts until the next accepted post or change of mode.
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
	const char *rule; /* "pitch-align" */
	enum malidp_severity severity;
	const char *where;   /* "adf_buffers[1].pitch[0]" */
	const char *message; /* "pitch 1284 is not a multiple of 8" */
	const char *hint;    /* "use 1288", or "" */
	int32_t buffer;	     /* the index of the ADF buffer concerned, or -1 */
};

/* The scaler's registers. Sizes are after rotation. */
struct malidp_scaler {
	uint32_t in_w, in_h, out_w, out_h;
	uint32_t h_set, h_init, h_delta;
	uint32_t v_set, v_init, v_delta;
};

struct malidp_image {
	uint32_t w, h;
	uint32_t channels; /* R, G, B and, if there are 4, A */
	uint32_t depth;	   /* 8, or 16 for uint16_t samples */
	size_t stride;	   /* bytes */
	const void *pixels;
	uint32_t crc; /* zlib's CRC-32 of the 8-bit R, G and B bytes, row by row */
};

enum malidp_writeback_kind {
	MALIDP_WRITEBACK_COMPOSITION = 1,
	MALIDP_WRITEBACK_SCALED_COMPOSITION,
	MALIDP_WRITEBACK_LAYER,
};

struct malidp_writeback {
	enum malidp_writeback_kind kind;
	uint32_t buffer;		  /* the index of the ADF buffer that holds the bytes */
	const struct malidp_image *image; /* those bytes as a picture; NULL after a test */
};

/* The first place on screen where a FIFO ran empty, or the write FIFO full. */
struct malidp_fault {
	uint32_t line, pixel;
	uint32_t overlay_engine; /* for an underrun */
	const char *why;
};

/* Times are in simulated nanoseconds from the device's creation, which is a frame start. */
struct malidp_timing {
	uint64_t frame_cycles;	/* of the pixel clock */
	uint64_t bus_cycles;	/* of aclk, with data on a port */
	uint64_t scaler_cycles; /* of mclk */
	uint64_t read_bytes, write_bytes;
	uint64_t peak_bandwidth_mbps; /* the demand of the hungriest line, in 10^6 bytes a second */
	int64_t frame_ns;
	int64_t submit_ns;
	int64_t acquire_fence_ns; /* the last of them; -1 for none */
	int64_t flip_ns;
	int64_t output_fence_ns; /* -1 without write-back, or if it never ends */
	const struct malidp_fault *underrun, *overrun; /* or NULL */
	/* With MALIDP_PARAM_HEADROOM, where the post just holds; else, or if nothing does, -1. */
	int64_t min_bandwidth_mbps, max_latency_ns;
};

struct malidp_engine_timing {
	uint64_t read_bytes;
	uint32_t fifo_bytes; /* its size, with any rotation memory */
	uint32_t min_fifo_bytes;
};

enum malidp_event_type {
	MALIDP_EVENT_COMPLETE_FENCE, /* of the post that this one replaces */
	MALIDP_EVENT_FLIP,
	MALIDP_EVENT_OUTPUT_FENCE,
};

struct malidp_event {
	enum malidp_event_type type;
	uint64_t post; /* counts calls of malidp_device_post(), rejected ones too, from 0 */
	int64_t time_ns;
};

/* A pointer is NULL where its part does not apply. */
struct malidp_result {
	int32_t error; /* what the call returned */
	uint32_t n_diagnostics;
	uint32_t n_events;
	const struct malidp_scaler *scaler;
	const struct malidp_writeback *writeback;
	const struct malidp_timing *timing;
};

MALIDP_API const struct malidp_result *malidp_device_get_result(const struct malidp_device *device);

/* Errors come first, in the order that decides the errno. NULL past the last. */
MALIDP_API const struct malidp_diagnostic *
malidp_device_get_diagnostic(const struct malidp_device *device, uint32_t index);
/* In order of time. NULL past the last. */
MALIDP_API const struct malidp_event *malidp_device_get_event(const struct malidp_device *device,
							      uint32_t index);
/* NULL if the engine was idle, or there is no timing. */
MALIDP_API const struct malidp_engine_timing *
malidp_device_get_engine_timing(const struct malidp_device *device, uint32_t id);
/* What is on screen, or NULL if no frame has been drawn in this mode. */
MALIDP_API const struct malidp_image *malidp_device_get_frame(const struct malidp_device *device);

#ifdef __cplusplus
}
#endif

#endif
