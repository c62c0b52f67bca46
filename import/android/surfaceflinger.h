/* Reads the first layer table in what `dumpsys SurfaceFlinger` prints, and joins wrapped rows. */
#ifndef IMPORT_ANDROID_SURFACEFLINGER_H
#define IMPORT_ANDROID_SURFACEFLINGER_H

#include "import/dump.h"

/* Fills in the dump's kind, layers and mode. Leaves the kind NULL if the dump has no layer table.
 */
void dump_read_surfaceflinger(struct dump *dump);

#endif
