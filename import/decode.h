/* Turns a dump's bytes into plain text, without what terminals, logs and web pages leave in it. */
#ifndef IMPORT_DECODE_H
#define IMPORT_DECODE_H

#include "io/error.h"

/* Returns the dump as UTF-8 text, which the caller frees, or NULL on error. */
char *dump_decode(const uint8_t *bytes, size_t size, struct error *error);

#endif
