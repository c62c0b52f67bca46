/* The steps of kms_check_core() and kms_check_driver(), in the order in which they run. */
#ifndef KMS_CHECK_STAGES_H
#define KMS_CHECK_STAGES_H

#include "kms/check_context.h"

/* Applies the DRM core's checks to one plane, and works out the plane's geometry. */
void kms_check_plane_core(struct kms_check *check, struct plane_check *plane);
/* Checks the commit's write-back framebuffer, which must not be NULL. */
void kms_check_writeback(const struct kms_check *check);
/* Applies the mali-dp driver's checks to one plane, whose `valid` flag must be set. */
void kms_check_plane(const struct kms_check *check, const struct plane_check *plane);
/* Divides the rotation memory among the planes, and checks that each share is large enough. */
void kms_check_rotation_memory(struct kms_check *check);
/* Checks the contents of the CRTC's GAMMA_LUT and CTM blobs. */
void kms_check_color(const struct kms_check *check);
/* Checks that at most one plane is scaled, and that mclk is fast enough to scale that plane. */
void kms_check_scaler(const struct kms_check *check);
/* Adds the warnings about one plane of a commit that has no error. */
void kms_warn_of_plane(const struct kms_check *check, const struct plane_check *plane);
/* Fills in the layers, scaler and write-back of the hardware state. The commit must be valid. */
void kms_fill_state(const struct kms_check *check);
/* Converts a valid commit's GAMMA_LUT and CTM to the hardware's form, as the driver does. */
void kms_fill_color(const struct kms_commit *commit, struct hw_color *color);

#endif
