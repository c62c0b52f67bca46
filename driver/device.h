/* What is behind struct malidp_device, for the drivers. Reports use outcome.h. */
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

/* What the getters in result.h hand out. */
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

	/* The settings in force, and the layers of the last post that passed validation. */
	struct hw_state state;
	struct diagnostics diagnostics;
	struct scratch rule_memory; /* for the driver, while it judges */
	struct published published;

	struct renderer renderer;
	struct decoded_cache decoded;
	struct scratch kept_inputs[MAX_LAYERS * FORMAT_MAX_PLANES];
	struct image rgb8, rgb16, writeback;
	struct malidp_image frame; /* no pixels until one is drawn */

	struct timing *model;
	struct timing_report report;
	struct queue queue;
	int64_t now_ns;
	uint64_t n_posts;
	int64_t post_on_screen; /* or -1 */
};

/* Keeps the message for malidp_device_get_error(), and returns -error. */
int device_fail(struct malidp_device *device, int error, const char *format, ...) PRINTF_LIKE(3, 4);
/* Brings the hardware state's settings in line with the params and the mode. */
void device_apply_params(struct malidp_device *device);
/* Goes back to time 0, with nothing posted yet. Buffers and settings stay. */
void device_rewind(struct malidp_device *device);
#endif
