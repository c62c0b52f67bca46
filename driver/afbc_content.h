/* Warnings about the bytes in AFBC buffers. They read memory, so a test does not give them. */
#ifndef DRIVER_AFBC_CONTENT_H
#define DRIVER_AFBC_CONTENT_H

#include "driver/diagnostic.h"

void warn_of_afbc_content(const struct hw_state *state, struct diagnostics *out);

#endif
