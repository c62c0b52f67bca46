/*
 * Translates Android's transforms and blend modes to Mali-DP's, and reads the sections of a
 * SurfaceFlinger dump that lie outside its layer table.
 */
#ifndef IMPORT_ANDROID_ANDROID_H
#define IMPORT_ANDROID_ANDROID_H

#include "import/dump.h"
#include "scene/foreign_format.h"

/*
 * Parses an Android transform into MALIDP_TRANSFORM_* bits. The text is a number, in `base` or with
 * "0x", or a name such as "ROT_90" or "FlipH". Returns false for other text.
 */
bool android_transform(const char *text, int base, uint32_t *transform);
/*
 * Parses an Android blend mode into MALIDP_ALPHA_MODE_* bits. The text is an HWC1 number such as
 * "0105", or a name. Returns false for other text.
 */
bool android_blend(const char *text, uint32_t *alpha_mode);

/* Sets the dump's display mode from the dump's other sections. Call it after reading the layers. */
void android_read_mode(struct dump *dump);
/* Sets the layers' blend modes from the dump's other sections. Call it after reading the layers. */
void android_read_blends(struct dump *dump);

#endif
