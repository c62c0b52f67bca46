/* The time side of an accepted post: its flip, its fences, and the model's verdict. */
#ifndef DRIVER_RUN_TIMING_H
#define DRIVER_RUN_TIMING_H

#include "driver/device.h"

/* Queues the device's state and publishes its times. Returns 0 or -ENOMEM. */
int run_timing(struct malidp_device *device, int64_t fence_ns);

#endif
