/* Android's names and numbers for transforms, blending and modes, in our terms. */
#ifndef IMPORT_ANDROID_ANDROID_H
#define IMPORT_ANDROID_ANDROID_H

#include "import/dump.h"
#include "scene/foreign_format.h"

/* From a number in `base` or with "0x", or a name such as "ROT_90" or "FlipH". */
bool android_transform(const char *text, int base, uint32_t *transform);
/* From HWC1's "0105", or a name. */
bool android_blend(const char *text, uint32_t *alpha_mode);

/* Each adds what other sections say to a dump whose table has been read. */
void android_read_mode(struct dump *dump);
void android_read_blends(struct dump *dump);

#endif
