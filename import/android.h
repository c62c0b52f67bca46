/* Android's names and numbers for transforms and blending, in our terms. */
#ifndef IMPORT_ANDROID_H
#define IMPORT_ANDROID_H

#include "replay/scene/foreign_format.h"

/* From a number in `base`, or a name such as "ROT_90" or "FlipH". */
bool android_transform(const char *text, int base, uint32_t *transform);
/* From HWC1's "0105", or a name. */
bool android_blend(const char *text, uint32_t *alpha_mode);

#endif
