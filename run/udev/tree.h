/* Creates and removes the files of the fake /dev, /sys and /run trees, under a root directory. */
#ifndef RUN_UDEV_TREE_H
#define RUN_UDEV_TREE_H

#include "io/error.h"

/*
 * A series of changes to the tree. After the first failure, which sets `failed` and `error`, later
 * changes are skipped, so the caller need only check `failed` at the end.
 *
 * Each function that takes a tree_writer formats a path as the program sees it, such as "/sys/bus".
 */
struct tree_writer {
	const char *root;
	struct error *error;
	bool failed;
};

/* Creates the directories that a path names, up to its last slash, unless they exist. */
void tree_make_directories(struct tree_writer *writer, const char *format, ...) PRINTF_LIKE(2, 3);
/* Creates a symbolic link to `target`, and any missing directories above the link. */
void tree_make_link(struct tree_writer *writer, const char *target, const char *format, ...)
	PRINTF_LIKE(3, 4);
/*
 * Creates or replaces a read-only file, and creates any missing directories above it. A reader sees
 * either the old contents or the new, and never a temporary file.
 */
void tree_write_file(struct tree_writer *writer, const void *data, size_t size, const char *format,
		     ...) PRINTF_LIKE(4, 5);
/* Removes a file, a link, or a directory with its contents. A missing path is not a failure. */
void tree_remove(struct tree_writer *writer, const char *format, ...) PRINTF_LIKE(2, 3);

/*
 * Removes a real path as `rm -rf` does, and returns whether it was removed. The function needs only
 * one free fd and allocates no memory, so the forked child of a threaded process may call it.
 */
bool remove_recursively(const char *real_path);

#endif
