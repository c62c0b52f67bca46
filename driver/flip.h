/* The timing of an accepted post or commit: its flip, its fences, and the timing model's result. */
#ifndef DRIVER_FLIP_H
#define DRIVER_FLIP_H

#include "driver/device.h"

/*
 * Queues a flip to the device's hardware state, runs the timing model, and publishes the times.
 * `fence_ns` is when the last input fence signals, or -1. Returns 0 or -ENOMEM.
 */
int device_queue_flip(struct malidp_device *device, int64_t fence_ns);

#endif
