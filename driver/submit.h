/*
 * The course of a post, the same for every driver: device_begin_check(); the driver's rules, which
 * add diagnostics and fill in the device's state; device_end_check(); and, unless it is only a test
 * or was refused, device_scan_out().
 */
#ifndef DRIVER_SUBMIT_H
#define DRIVER_SUBMIT_H

#include "driver/device.h"

void device_begin_check(struct malidp_device *device, const struct driver *driver);
/* Returns 0, or the negative errno of the first error. */
int device_end_check(struct malidp_device *device);
/*
 * Queues the state's flip, draws its frame, writes back and runs the timing model. `fence_ns` is
 * when its last fence signals, or -1. Returns 0 or -ENOMEM.
 */
int device_scan_out(struct malidp_device *device, int64_t fence_ns);

#endif
