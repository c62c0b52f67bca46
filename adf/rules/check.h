/*
 * Checks an ADF post against every rule and, if the post passes, turns it into hardware state.
 *
 * Checking continues after an error, so that one call reports everything that is wrong. A rule is
 * skipped if it could only repeat an error that has been found already.
 */
#ifndef ADF_RULES_CHECK_H
#define ADF_RULES_CHECK_H

#include "adf/fields.h"
#include "adf/post.h"
#include "driver/diagnostic.h"
#include "driver/handle.h"
#include "sim/state.h"
#include "util/scratch.h"

/*
 * Checks an ADF post and appends its diagnostics to `out`. `state` must already hold the device's
 * settings, and the rest of it is filled in if there is no error. `scratch` is the caller's
 * reusable memory.
 */
void check_post(const struct post *post, const struct handles *handles, struct hw_state *state,
		struct diagnostics *out, struct scratch *scratch);

#endif
