/* Finds the program, and refuses one that the preload library could not enter. */
#ifndef RUN_HOST_PROGRAM_H
#define RUN_HOST_PROGRAM_H

#include "io/error.h"

enum {
	STATUS_CANNOT_RUN = 126,
	STATUS_NOT_FOUND = 127
};

/* Searches PATH as a shell does. The caller frees the result. On failure it sets `status`. */
char *program_find(const char *name, int *status, struct error *error);

#endif
