/* Warnings about the bytes in AFBC buffers. They read memory, so a test does not give them. */
#ifndef DRIVER_AFBC_CONTENT_H
#define DRIVER_AFBC_CONTENT_H

#include "driver/diagnostic.h"

void warn_of_afbc_content(const struct hw_state *state, struct diagnostics *out);

/* Says how many superblocks are hatched for each cause, as "3 with ..., and 1 whose ...". */
void afbc_explain_hatch(const struct afbc_census *census, bool ytr, char *text, size_t size);

#endif
