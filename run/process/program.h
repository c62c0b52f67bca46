/*
 * Finds a program's executable, and rejects a program that the preload library cannot be loaded
 * into. A program that ignores LD_PRELOAD would find the machine's real display.
 */
#ifndef RUN_PROCESS_PROGRAM_H
#define RUN_PROCESS_PROGRAM_H

#include "io/error.h"
#include "run/status.h"

/*
 * Looks for `name` as a shell does, in `search_path`, which is a value of PATH or NULL for the
 * default. Relative paths start at `dirfd`, which may be AT_FDCWD. Returns the executable's path,
 * which the caller frees. On failure it returns NULL and sets `status` to 126 or 127.
 */
char *program_find(const char *name, const char *search_path, int dirfd, int *status,
		   struct error *error);

#endif
