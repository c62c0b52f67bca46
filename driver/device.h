/*
 * The definition of struct malidp_device, for the ADF and KMS drivers. Code that only reports a
 * result uses driver/outcome.h.
 */
#ifndef DRIVER_DEVICE_H
#define DRIVER_DEVICE_H

#include "driver/diagnostic.h"
#include "driver/handle.h"
#include "driver/observer.h"
#include "driver/param.h"
#include "driver/queue.h"
#include "sim/pixels/decoded.h"
#include "sim/pixels/render.h"
#include "sim/timing/timing.h"

enum {
	MAX_PRODUCT_FORMATS = 40
};

/* Storage for the structs that the getters in <malidp-sim/result.h> return. */
struct published {
	struct malidp_result result;
	struct malidp_scaler scaler;
	struct malidp_writeback writeback;
	struct malidp_image writeback_image;
	struct malidp_timing timing;
	struct malidp_fault underrun, overrun;
	struct malidp_engine_timing engines[MAX_ENGINES];
	struct malidp_event events[3];
};

struct malidp_device {
	struct params params;
	struct handles handles;
	char error[512];
	struct observer *observer;

	struct malidp_device_info info;
	struct malidp_engine_info engines[MAX_ENGINES];
	uint32_t formats[MAX_ENGINES + 1][MAX_PRODUCT_FORMATS];

	/*
	 * The current settings, and the layers of the last post or commit that passed its checks.
	 */
	struct hw_state state;
	struct diagnostics diagnostics;
	struct scratch rule_memory; /* Scratch memory for the ADF rules. */
	struct published published;

	struct renderer renderer;
	struct decoded_cache decoded;
	/* Copies of the input planes that the last write-back overwrote. */
	struct scratch kept_inputs[MAX_LAYERS * FORMAT_MAX_PLANES];
	struct image rgb8, rgb16, writeback;
	/* The frame on screen. Its `pixels` pointer is NULL until a frame has been drawn. */
	struct malidp_image frame;

	struct timing *model;
	struct timing_report report;
	struct queue queue;
	int64_t now_ns;
	uint64_t n_posts;
	/*
	 * The sequence number of the ADF post or KMS commit that is on screen, or -1 if there is
	 * none.
	 */
	int64_t post_on_screen;
};

/* Stores an error message for malidp_device_get_error(), and returns -error. */
int device_fail(struct malidp_device *device, int error, const char *format, ...) PRINTF_LIKE(3, 4);
/* Updates the hardware state's settings after a parameter or the mode has changed. */
void device_apply_params(struct malidp_device *device);
/* Resets a device to time 0 with nothing on screen. Its buffers and settings are kept. */
void device_rewind(struct malidp_device *device);

#endif
