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
	GUARD_WRITE, /* An output file whose name the user gave. */
	/*
	 * An output file whose name malidp-sim chose. Such outputs are not checked for conflicts
	 * with each other.
	 */
	GUARD_WRITE_OURS,
};

/*
 * The files that a command reads and writes, listed to guard against overwriting. An empty list is
 * all zeros.
 */
struct guard {
	struct guarded_file *files;
	size_t count, capacity;
	/* True if adding a file to the list has failed, for the reason in `error`. */
	bool failed;
	struct error error;
};

/*
 * Adds a file to those that are checked against overwriting. `role` says what the file is, as in
 * "the scene" or "--html", and must outlive the guard. The path may be "-", and need not exist.
 * Pipes and devices are ignored.
 */
void guard_add(struct guard *guard, enum guard_use use, const char *role, const char *path);
/*
 * Like guard_add(), but frees `path` afterwards. A NULL `path` is reported as running out of
 * memory.
 */
void guard_take(struct guard *guard, enum guard_use use, const char *role, char *path);
/*
 * Fails if one of a command's outputs, including standard output, would overwrite an input or
 * another output. The list of files is freed either way.
 */
bool guard_check(struct guard *guard, struct error *error);

#endif
