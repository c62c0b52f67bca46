/* The LD_PRELOAD hooks that list directories. */
#include "run/preload/stat_hooks.h"

/* Returns the d_type to show for a socket, which may stand for a fake node of another type. */
static unsigned char type_of_socket(int dfd, const char *name)
{
	const int saved = errno;
	struct stat64 status;
	const bool known = fstatat64(dfd, name, &status, AT_SYMLINK_NOFOLLOW) == 0;

	errno = saved;
	return known ? (unsigned char)IFTODT(status.st_mode) : DT_SOCK;
}

void *opendir_for_glob(const char *path)
{
	return opendir(path);
}

void closedir_for_glob(void *directory)
{
	closedir(directory);
}

/* NOLINTBEGIN(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */

HOOK DIR *opendir(const char *path)
{
	REDIRECT(real, AT_FDCWD, path, REDIRECT_LISTING);

	return NEXT(opendir)(real.path);
}

/*
 * Defines the directory-listing hooks that use struct dirent or, if `wide` is 64, struct dirent64.
 */
#define LIST_HOOKS(wide)                                                                           \
	typedef struct dirent##wide entry##wide;                                                   \
	typedef int filter##wide(const entry##wide *);                                             \
	typedef int comparator##wide(const entry##wide **, const entry##wide **);                  \
                                                                                                   \
	HOOK entry##wide *readdir##wide(DIR *directory)                                            \
	{                                                                                          \
		entry##wide *found = NEXT(readdir##wide)(directory);                               \
                                                                                                   \
		if (found && found->d_type == DT_SOCK)                                             \
			found->d_type = type_of_socket(dirfd(directory), found->d_name);           \
		return found;                                                                      \
	}                                                                                          \
	HOOK int scandirat##wide(int dfd, const char *path, entry##wide ***list,                   \
				 filter##wide *wanted, comparator##wide *compare)                  \
	{                                                                                          \
		REDIRECT(real, dfd, path, REDIRECT_LISTING);                                       \
                                                                                                   \
		return NEXT(scandirat##wide)(dfd, real.path, list, wanted, compare);               \
	}                                                                                          \
	HOOK int scandir##wide(const char *path, entry##wide ***list, filter##wide *wanted,        \
			       comparator##wide *compare)                                          \
	{                                                                                          \
		return scandirat##wide(AT_FDCWD, path, list, wanted, compare);                     \
	}

LIST_HOOKS()
LIST_HOOKS(64)

/*
 * The hooks ask for the glob() of glibc 2.27, because the older version leaves out dangling links.
 */
GLOB_HOOK(, "glob", "GLIBC_2.27")
GLOB_HOOK(64, "glob64", "GLIBC_2.27")

/* NOLINTEND(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */
