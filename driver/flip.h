/* The time side of an accepted post: its flip, its fences, and the model's verdict. */
#ifndef DRIVER_FLIP_H
#define DRIVER_FLIP_H

#include "driver/device.h"

/* Queues the device's state and publishes its times. Returns 0 or -ENOMEM. */
int device_queue_flip(struct malidp_device *device, int64_t fence_ns);

#endif
