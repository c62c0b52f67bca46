/* A file that has no lasting name until it is complete, so that a killed process leaves nothing. */
#ifndef IO_TEMPORARY_H
#define IO_TEMPORARY_H

#include <stdbool.h>

/*
 * Creates the file in the directory of `target`, and returns its fd; or -1, with errno set. `*name`
 * becomes NULL if the file is anonymous, and otherwise a path for the caller to unlink and free.
 */
int temporary_create(const char *target, char **name);
/* Atomically gives the file the name `target`. On success it frees `*name` and sets it to NULL. */
bool temporary_install(int fd, char **name, const char *target);

#endif
