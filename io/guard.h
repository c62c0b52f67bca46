/*
 * Keeps a command from writing over a file that it reads, or writing two things to one file, under
 * any names or links. List the files, then check before writing any.
 */
#ifndef IO_GUARD_H
#define IO_GUARD_H

#include "io/error.h"

enum guard_use {
	GUARD_READ,
	GUARD_WRITE,	  /* under a name that the user gave */
	GUARD_WRITE_OURS, /* under one that we chose; these are not compared with each other */
};

/* Starts zeroed. */
struct guard {
	struct guarded_file *files;
	size_t count, capacity;
	bool failed; /* already, for the reason in `error` */
	struct error error;
};

/*
 * `role` says what the file is, as in "the scene" or "--html", and must outlive the guard. The path
 * may be "-", and need not exist. Pipes and devices are passed over.
 */
void guard_add(struct guard *guard, enum guard_use use, const char *role, const char *path);
/* The same, and frees the path. NULL counts as lack of memory. */
void guard_take(struct guard *guard, enum guard_use use, const char *role, char *path);
/* Fails if two files clash; standard output counts as one. It frees the list either way. */
bool guard_check(struct guard *guard, struct error *error);

#endif
