/*
 * Checks a KMS commit as the DRM core and mainline's driver would and, if the commit passes, turns
 * it into hardware state.
 *
 * The kernel stops at its first error. These checks continue, in the kernel's order, so that the
 * first error gives the kernel's errno and one call reports everything that is wrong. A rule is
 * skipped if it could only repeat an error that has been found already.
 */
#ifndef KMS_CHECK_H
#define KMS_CHECK_H

#include "kms/check_context.h"
#include "kms/check_fb.h"
#include "kms/check_property.h"

/*
 * Prepares to check a commit, which then goes through kms_check_inputs(), kms_check_core() and
 * kms_check_driver() in that order. `check` borrows all of the other arguments. `commit` may be
 * NULL if the caller needs only kms_check_fb().
 */
void kms_check_init(struct kms_check *check, const struct kms_commit *commit,
		    const struct handles *handles, struct hw_state *state, struct diagnostics *out);
/*
 * Checks a commit's framebuffers and property values. A commit from a running program skips this
 * stage, because each framebuffer and value was checked by the ioctl that supplied it.
 */
void kms_check_inputs(struct kms_check *check);
/* Applies the DRM core's checks to each plane of a commit. */
void kms_check_core(struct kms_check *check);
/*
 * Applies the mali-dp driver's checks to a commit, and fills in the hardware state if there is no
 * error.
 */
void kms_check_driver(struct kms_check *check);

#endif
