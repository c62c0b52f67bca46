/* Warnings about the bytes in AFBC buffers. */
#ifndef DRIVER_AFBC_CONTENT_H
#define DRIVER_AFBC_CONTENT_H

#include "driver/diagnostic.h"
#include "driver/handle.h"

void warn_of_afbc_content(const struct hw_state *state, struct diagnostics *out);

/* Says how many superblocks are hatched for each cause, as "3 with ..., and 1 whose ...". */
void afbc_explain_hatch(const struct afbc_census *census, bool ytr, char *text, size_t size);
/* Whether a buffer of this real layout, or a plain one in its place, may be misread, and why. */
bool afbc_explain_doubt(const struct afbc_layout *real, bool plain, char *text, size_t size);
/*
 * For rules: gives afbc-layout where the plain packing would get it. A test must not read a
 * caller's memory, so only a scene's file is looked at; warn_of_afbc_content() has the last word.
 */
void foresee_afbc_layout(const struct afbc_layout *real, const struct object *object,
			 uint64_t offset, uint64_t n_blocks, struct place place,
			 struct diagnostics *out);

#endif
