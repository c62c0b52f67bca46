/*
 * The steps that the ADF and KMS drivers follow to submit a post or commit. A driver calls
 * device_begin_check(), applies its rules, which add diagnostics and fill in the device's hardware
 * state, and calls device_end_check(). Unless the submission is only a test or was rejected, the
 * driver then calls device_scan_out().
 */
#ifndef DRIVER_SUBMIT_H
#define DRIVER_SUBMIT_H

#include "driver/device.h"

void device_begin_check(struct malidp_device *device, const struct driver *driver);
/*
 * Makes the diagnostics of a post or commit available to the caller. Returns 0, or the negative
 * errno of the first error.
 */
int device_end_check(struct malidp_device *device);
/*
 * Scans out the device's hardware state: queues the flip, draws the frame, performs write-back and
 * runs the timing model. `fence_ns` is when the last input fence signals, or -1 if there is none.
 * Returns 0 or -ENOMEM.
 */
int device_scan_out(struct malidp_device *device, int64_t fence_ns);

#endif
