/*
 * The stat and glob hooks as macros. libc has up to three sets of these functions, whose structs
 * differ in the widths of off_t and time_t.
 */
#ifndef RUN_PRELOAD_STAT_HOOKS_H
#define RUN_PRELOAD_STAT_HOOKS_H

#include <dirent.h>
#include <glob.h>
#include <sys/sysmacros.h>

#include "run/preload/preload.h"

/*
 * Returns the fake node that a file stands for, or NULL, given the kernel's stat() results for the
 * file. If `path` is empty or NULL, the file is `dfd` itself.
 */
const struct fake_node *node_of_status(int dfd, const char *path, mode_t mode, uint64_t device,
				       uint64_t inode);
/* Returns the st_mode that the program is to see for a fake node. */
mode_t node_mode(const struct fake_node *node);
/* Returns the st_dev that the program is to see for a fake node. A mount point gets its own. */
uint64_t node_device(const struct fake_node *node);

void *opendir_for_glob(const char *path);
void closedir_for_glob(void *directory);

/*
 * Defines one set of stat hooks. `wide` is the suffix of their names, which is 64 or nothing, and
 * the other arguments are libc's symbol names for fstatat() and fstat() in the same set.
 */
#define STAT_HOOKS(wide, fstatat_symbol, fstat_symbol)                                             \
	static int disguise##wide(int dfd, const char *path, struct stat##wide *status)            \
	{                                                                                          \
		const struct fake_node *node = node_of_status(dfd, path, status->st_mode,          \
							      status->st_dev, status->st_ino);     \
                                                                                                   \
		if (node) {                                                                        \
			status->st_mode = node_mode(node);                                         \
			status->st_dev = node_device(node);                                        \
			status->st_ino = (ino##wide##_t)node->inode;                               \
			status->st_rdev = makedev(node->major, node->minor);                       \
		}                                                                                  \
		return 0;                                                                          \
	}                                                                                          \
	HOOK int fstatat##wide(int dfd, const char *path, struct stat##wide *status, int flags)    \
	{                                                                                          \
		REDIRECT(real, dfd, path, redirect_flags_at(flags));                               \
                                                                                                   \
		if (NEXT_AS(fstatat##wide, fstatat_symbol)(dfd, real.path, status, flags) != 0)    \
			return -1;                                                                 \
		return disguise##wide(dfd, real.path, status);                                     \
	}                                                                                          \
	HOOK int fstat##wide(int fd, struct stat##wide *status)                                    \
	{                                                                                          \
		if (NEXT_AS(fstat##wide, fstat_symbol)(fd, status) != 0)                           \
			return -1;                                                                 \
		return disguise##wide(fd, "", status);                                             \
	}                                                                                          \
	HOOK int stat##wide(const char *path, struct stat##wide *status)                           \
	{                                                                                          \
		return fstatat##wide(AT_FDCWD, path, status, 0);                                   \
	}                                                                                          \
	HOOK int lstat##wide(const char *path, struct stat##wide *status)                          \
	{                                                                                          \
		return fstatat##wide(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);                 \
	}

/* libc's glob() bypasses the hooks, so the glob hook passes them in through GLOB_ALTDIRFUNC. */
#define GLOB_HOOK(wide, symbol, version)                                                           \
	static struct dirent##wide *readdir_for_glob##wide(void *directory)                        \
	{                                                                                          \
		return readdir##wide(directory);                                                   \
	}                                                                                          \
	HOOK int glob##wide(const char *pattern, int flags, int (*failed)(const char *, int),      \
			    glob##wide##_t *found)                                                 \
	{                                                                                          \
		const int added = ~flags & GLOB_ALTDIRFUNC;                                        \
                                                                                                   \
		if (added) {                                                                       \
			found->gl_opendir = opendir_for_glob;                                      \
			found->gl_readdir = readdir_for_glob##wide;                                \
			found->gl_closedir = closedir_for_glob;                                    \
			found->gl_stat = stat##wide;                                               \
			found->gl_lstat = lstat##wide;                                             \
		}                                                                                  \
                                                                                                   \
		const int result = NEXT_VERSION(glob##wide, symbol,                                \
						version)(pattern, flags | added, failed, found);   \
                                                                                                   \
		found->gl_flags &= ~added;                                                         \
		return result;                                                                     \
	}

#endif
