/*
 * Submits ADF posts to a device. malidp_device_test() only checks a post, and malidp_device_post()
 * also scans the post out if it passes.
 */
#ifndef ADF_SUBMIT_H
#define ADF_SUBMIT_H

#include "adf/post.h"

/* Does what malidp_device_test() does, for a post whose list sizes are known to be valid. */
int post_test(struct malidp_device *device, const struct post *post);

#endif
