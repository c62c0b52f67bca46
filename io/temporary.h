/* Temporary files that get a lasting name only when complete, so a killed process leaves none. */
#ifndef IO_TEMPORARY_H
#define IO_TEMPORARY_H

#include <stdbool.h>

/*
 * Creates a temporary file in the directory of `target`, and returns its fd, or -1 with errno set.
 * `*name` becomes NULL if the file is anonymous, and otherwise a path that the caller unlinks and
 * frees.
 */
int temporary_create(const char *target, char **name);
/*
 * Atomically renames a temporary file to `target`. On success this frees `*name` and sets it to
 * NULL.
 */
bool temporary_install(int fd, char **name, const char *target);

#endif
