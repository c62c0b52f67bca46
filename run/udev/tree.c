#include "run/udev/tree.h"

#include <assert.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
	MAX_DEPTH = 128
};

static void fail(struct tree_writer *writer, const char *path, const char *verb)
{
	fail_errno(writer->error, path, verb);
	writer->failed = true;
}

/*
 * Formats a path under the root of the fake sysfs and udev trees. Returns false if the tree_writer
 * has failed, now or before.
 */
PRINTF_LIKE(3, 0)
static bool format_path(struct tree_writer *writer, char path[static PATH_MAX], const char *format,
			va_list arguments)
{
	if (writer->failed)
		return false;
	assert(strlen(writer->root) < PATH_MAX);

	char *end = stpcpy(path, writer->root);
	const size_t room = PATH_MAX - (size_t)(end - path);

	if ((size_t)vsnprintf(end, room, format, arguments) >= room) {
		errno = ENAMETOOLONG;
		fail(writer, path, "use");
		return false;
	}
	return true;
}

static bool make_parents(struct tree_writer *writer, char *path)
{
	for (char *slash = path + strlen(writer->root); (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';

		const int result = mkdir(path, 0755);

		*slash = '/';
		if (result != 0 && errno != EEXIST) {
			fail(writer, path, "create");
			return false;
		}
	}
	return true;
}

void tree_make_directories(struct tree_writer *writer, const char *format, ...)
{
	char path[PATH_MAX];
	va_list arguments;

	va_start(arguments, format);
	const bool ok = format_path(writer, path, format, arguments);
	va_end(arguments);

	if (ok)
		make_parents(writer, path);
}

void tree_make_link(struct tree_writer *writer, const char *target, const char *format, ...)
{
	char path[PATH_MAX];
	va_list arguments;

	va_start(arguments, format);
	const bool ok = format_path(writer, path, format, arguments);
	va_end(arguments);

	if (!ok)
		return;
	if (!make_parents(writer, path))
		return;
	if (symlink(target, path) != 0)
		fail(writer, path, "create");
}

static bool write_new_file(const char *path, const void *data, size_t size)
{
	const int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0444);

	if (fd < 0)
		return false;

	const ssize_t written = write(fd, data, size);

	if (close(fd) != 0 || written < 0)
		return false;
	if ((size_t)written < size) {
		errno = ENOSPC;
		return false;
	}
	return true;
}

void tree_write_file(struct tree_writer *writer, const void *data, size_t size, const char *format,
		     ...)
{
	char path[PATH_MAX], staged[PATH_MAX];
	va_list arguments;

	va_start(arguments, format);
	const bool ok = format_path(writer, path, format, arguments);
	va_end(arguments);

	if (!ok)
		return;
	if (!make_parents(writer, path))
		return;
	/*
	 * The new file is first written in the root directory itself, outside the fake trees that a
	 * program can list, and is then renamed into place.
	 */
	snprintf(staged, sizeof(staged), "%s/staged", writer->root);
	if (!write_new_file(staged, data, size))
		goto failed;
	if (rename(staged, path) != 0)
		goto failed;
	return;
failed:
	fail(writer, path, "create");
	unlink(staged);
}

void tree_remove(struct tree_writer *writer, const char *format, ...)
{
	char path[PATH_MAX];
	va_list arguments;

	va_start(arguments, format);
	const bool ok = format_path(writer, path, format, arguments);
	va_end(arguments);

	if (!ok)
		return;
	if (!remove_recursively(path) && errno != ENOENT)
		fail(writer, path, "remove");
}

static bool remove_entry(char path[static PATH_MAX], int depth);

/* Removes the first few entries of a directory that can be removed. Returns false if none can. */
static bool remove_some_entries(char path[static PATH_MAX], int depth)
{
	_Alignas(struct dirent64) char entries[1024];
	const size_t length = strlen(path);
	bool removed = false;

	for (off_t position = 0; !removed;) {
		const int fd = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);

		if (fd < 0)
			return false;
		lseek(fd, position, SEEK_SET);

		const ssize_t size = getdents64(fd, entries, sizeof(entries));

		close(fd);
		if (size <= 0)
			return false;
		for (ssize_t at = 0; at < size;) {
			const struct dirent64 *entry = (const void *)(entries + at);
			const char *name = entry->d_name;

			at += entry->d_reclen;
			position = entry->d_off;
			if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0 ||
			    length + 1 + strlen(name) >= PATH_MAX)
				continue;
			path[length] = '/';
			memcpy(path + length + 1, name, strlen(name) + 1);
			removed |= remove_entry(path, depth + 1);
			path[length] = '\0';
		}
	}
	return true;
}

/* Removes a file or a directory tree, never following links. Returns whether it was removed. */
static bool remove_entry(char path[static PATH_MAX], int depth)
{
	if (unlink(path) == 0)
		return true;
	if (errno != EISDIR || depth == MAX_DEPTH)
		return false;
	chmod(path, 0700);
	while (rmdir(path) != 0) {
		if (!remove_some_entries(path, depth))
			return false;
	}
	return true;
}

bool remove_recursively(const char *real_path)
{
	char path[PATH_MAX];

	memcpy(path, real_path, strlen(real_path) + 1);
	return remove_entry(path, 0);
}
