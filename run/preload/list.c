/* The hooks that list folders. */
#include <dirent.h>
#include <glob.h>

#include "run/preload/preload.h"

/* The type of the file that a socket stands for. */
static unsigned char type_of_socket(int folder, const char *name)
{
	const int saved = errno;
	struct stat64 status;
	const bool known = fstatat64(folder, name, &status, AT_SYMLINK_NOFOLLOW) == 0;

	errno = saved;
	return known ? (unsigned char)IFTODT(status.st_mode) : DT_SOCK;
}

static void *open_for_glob(const char *path)
{
	return opendir(path);
}

static void close_for_glob(void *folder)
{
	closedir(folder);
}

/* NOLINTBEGIN(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */

HOOK DIR *opendir(const char *path)
{
	struct detour detour;

	return NEXT(opendir)(redirect_listing(AT_FDCWD, path, &detour));
}

/* The calls on struct dirent, or with `wide` as 64 on struct dirent64. */
#define LIST_HOOKS(wide)                                                                           \
	typedef struct dirent##wide entry##wide;                                                   \
	typedef int filter##wide(const entry##wide *);                                             \
	typedef int order##wide(const entry##wide **, const entry##wide **);                       \
                                                                                                   \
	HOOK entry##wide *readdir##wide(DIR *folder)                                               \
	{                                                                                          \
		entry##wide *found = NEXT(readdir##wide)(folder);                                  \
                                                                                                   \
		if (found && found->d_type == DT_SOCK)                                             \
			found->d_type = type_of_socket(dirfd(folder), found->d_name);              \
		return found;                                                                      \
	}                                                                                          \
	HOOK int scandirat##wide(int folder, const char *path, entry##wide ***list,                \
				 filter##wide *wanted, order##wide *compare)                       \
	{                                                                                          \
		struct detour detour;                                                              \
                                                                                                   \
		return NEXT(scandirat##wide)(folder, redirect_listing(folder, path, &detour),      \
					     list, wanted, compare);                               \
	}                                                                                          \
	HOOK int scandir##wide(const char *path, entry##wide ***list, filter##wide *wanted,        \
			       order##wide *compare)                                               \
	{                                                                                          \
		return scandirat##wide(AT_FDCWD, path, list, wanted, compare);                     \
	}                                                                                          \
	static entry##wide *read_for_glob##wide(void *folder)                                      \
	{                                                                                          \
		return readdir##wide(folder);                                                      \
	}                                                                                          \
	HOOK int glob##wide(const char *pattern, int flags, int (*failed)(const char *, int),      \
			    glob##wide##_t *found)                                                 \
	{                                                                                          \
		if (!(flags & GLOB_ALTDIRFUNC)) {                                                  \
			found->gl_opendir = open_for_glob;                                         \
			found->gl_readdir = read_for_glob##wide;                                   \
			found->gl_closedir = close_for_glob;                                       \
			found->gl_stat = stat##wide;                                               \
			found->gl_lstat = lstat##wide;                                             \
		}                                                                                  \
		return NEXT(glob##wide)(pattern, flags | GLOB_ALTDIRFUNC, failed, found);          \
	}

LIST_HOOKS()
LIST_HOOKS(64)

/* NOLINTEND(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */
