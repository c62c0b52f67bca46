/*
 * Keeps a command from overwriting a file that it reads, or from writing two outputs to one file,
 * under any names or links. A command lists all of its files, and calls guard_check() before it
 * writes any.
 */
#ifndef IO_GUARD_H
#define IO_GUARD_H

#include "io/error.h"

enum guard_use {
	GUARD_READ,
	GUARD_WRITE, /* The file is written under a name that the user gave. */
	/*
	 * The file is written under a name that malidp-sim chose. Such names are not compared with
	 * each other.
	 */
	GUARD_WRITE_OURS,
};

/* The list of a command's files. An empty guard is all zeros. */
struct guard {
	struct guarded_file *files;
	size_t count, capacity;
	bool failed; /* True if building the list has failed, for the reason in `error`. */
	struct error error;
};

/*
 * Adds a file to the guard. `role` says what the file is, as in "the scene" or "--html", and must
 * outlive the guard. The path may be "-", and need not exist. Pipes and devices are ignored.
 */
void guard_add(struct guard *guard, enum guard_use use, const char *role, const char *path);
/* Like guard_add(), but frees the path. A NULL path means that memory ran out. */
void guard_take(struct guard *guard, enum guard_use use, const char *role, char *path);
/*
 * Fails if any two listed files clash, counting standard output as one of them. The list is freed
 * either way.
 */
bool guard_check(struct guard *guard, struct error *error);

#endif
