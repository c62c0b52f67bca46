/* Finds the program, and refuses one that the preload library could not enter. */
#ifndef RUN_HOST_PROGRAM_H
#define RUN_HOST_PROGRAM_H

#include "io/error.h"
#include "run/status.h"

/* Searches PATH as a shell does. The caller frees the result. On failure it sets `status`. */
char *program_find(const char *name, int *status, struct error *error);

#endif
