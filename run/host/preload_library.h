/* Finds the preload library, and makes sure that the dynamic loader will load it. */
#ifndef RUN_HOST_PRELOAD_LIBRARY_H
#define RUN_HOST_PRELOAD_LIBRARY_H

#include "io/error.h"

/*
 * Returns the path to put in LD_PRELOAD, which the caller frees, or NULL on failure. If the
 * library's own path has a character that LD_PRELOAD cannot hold, the result is a link in the
 * directory `root`.
 */
char *preload_library_prepare(const char *root, struct error *error);

#endif
