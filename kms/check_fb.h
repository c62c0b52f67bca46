/* The rules of the ADDFB2 ioctl: a framebuffer's size, format, layout and memory. */
#ifndef KMS_CHECK_FB_H
#define KMS_CHECK_FB_H

#include "kms/check_context.h"

/* Checks a framebuffer as ADDFB2 does. Diagnostics point at fields within `fb_location`. */
void kms_check_fb(const struct kms_check *check, const struct kms_fb *fb,
		  struct location fb_location);

#endif
