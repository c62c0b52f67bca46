/*
 * Parses a dump of a device's display state: cleans up the text, detects the kind of dump and calls
 * the parser for that kind.
 */
#ifndef IMPORT_PARSE_H
#define IMPORT_PARSE_H

#include "import/dump.h"

/*
 * Parses a SurfaceFlinger or DRM dump. The caller destroys the result with dump_destroy(). Returns
 * NULL on error, and a dump with no layers is an error.
 */
struct dump *dump_parse(const uint8_t *bytes, size_t size, struct error *error);

#endif
