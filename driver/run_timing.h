/* The time side of an accepted post: its flip, its fences, and the model's verdict. */
#ifndef DRIVER_RUN_TIMING_H
#define DRIVER_RUN_TIMING_H

#include "driver/device.h"

/* Queues the post in the device's state and fills in the outcome. Returns 0 or -ENOMEM. */
int post_time(struct malidp_device *device, const struct post *post);

#endif
