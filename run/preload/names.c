/*
 * The other hooks that take a path or give one back. No name that they give has the private folder.
 */
#include <stdlib.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "run/preload/preload.h"

static char *strip_root(char *path)
{
	const char *inside = path ? world_inside(path) : NULL;

	return inside ? memmove(path, inside, strlen(inside) + 1) : path;
}

/* NOLINTBEGIN(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */

/* A function that needs only its `path` changed. */
#define PATH_HOOK(type, name, folder, arguments, ...)                                              \
	HOOK type name(__VA_ARGS__)                                                                \
	{                                                                                          \
		struct detour detour;                                                              \
                                                                                                   \
		path = redirect(folder, path, &detour);                                            \
		return NEXT(name) arguments;                                                       \
	}

/* clang-format off */
PATH_HOOK(int, access, AT_FDCWD, (path, mode), const char *path, int mode)
PATH_HOOK(int, eaccess, AT_FDCWD, (path, mode), const char *path, int mode)
PATH_HOOK(int, euidaccess, AT_FDCWD, (path, mode), const char *path, int mode)
PATH_HOOK(int, faccessat, folder, (folder, path, mode, flags),
	  int folder, const char *path, int mode, int flags)
PATH_HOOK(int, chdir, AT_FDCWD, (path), const char *path)
PATH_HOOK(int, chmod, AT_FDCWD, (path, mode), const char *path, mode_t mode)
PATH_HOOK(int, chown, AT_FDCWD, (path, user, group), const char *path, uid_t user, gid_t group)
PATH_HOOK(ssize_t, getxattr, AT_FDCWD, (path, name, value, size),
	  const char *path, const char *name, void *value, size_t size)
PATH_HOOK(ssize_t, lgetxattr, AT_FDCWD, (path, name, value, size),
	  const char *path, const char *name, void *value, size_t size)
PATH_HOOK(ssize_t, listxattr, AT_FDCWD, (path, list, size),
	  const char *path, char *list, size_t size)
PATH_HOOK(ssize_t, llistxattr, AT_FDCWD, (path, list, size),
	  const char *path, char *list, size_t size)
/* clang-format on */

HOOK ssize_t readlinkat(int folder, const char *path, char *target, size_t size)
{
	struct detour detour;
	char whole[PATH_MAX];

	path = redirect(folder, path, &detour);

	const ssize_t length = NEXT(readlinkat)(folder, path, whole, size ? sizeof(whole) - 1 : 0);

	if (length < 0)
		return -1;
	whole[length] = '\0';

	const struct special *node =
		strncmp(whole, "socket:", 7) ? NULL : special_of_fd_link(folder, path);
	const char *name = node ? node->path : strip_root(whole);

	size = strnlen(name, size);
	memcpy(target, name, size);
	return (ssize_t)size;
}

HOOK ssize_t readlink(const char *path, char *target, size_t size)
{
	return readlinkat(AT_FDCWD, path, target, size);
}

HOOK char *realpath(const char *path, char *resolved)
{
	struct detour detour;
	const struct special *node;

	path = redirect(AT_FDCWD, path, &detour);

	char *result = NEXT(realpath)(path, resolved);

	if (!result && errno == ENOENT && (node = special_of_fd_link(AT_FDCWD, path)))
		result = NEXT(realpath)(node->address.sun_path, resolved);
	return strip_root(result);
}

HOOK char *canonicalize_file_name(const char *path)
{
	return realpath(path, NULL);
}

HOOK char *getcwd(char *path, size_t size)
{
	return strip_root(NEXT(getcwd)(path, size));
}

/* The fortified twins. libc's own report a buffer that is too small. */
HOOK ssize_t __readlink_chk(const char *path, char *target, size_t size, size_t room);
HOOK ssize_t __readlinkat_chk(int folder, const char *path, char *target, size_t size, size_t room);
HOOK char *__realpath_chk(const char *path, char *resolved, size_t room);
HOOK char *__getcwd_chk(char *path, size_t size, size_t room);

ssize_t __readlink_chk(const char *path, char *target, size_t size, size_t room)
{
	return __readlinkat_chk(AT_FDCWD, path, target, size, room);
}

ssize_t __readlinkat_chk(int folder, const char *path, char *target, size_t size, size_t room)
{
	return size > room ? NEXT(__readlinkat_chk)(folder, path, target, size, room)
			   : readlinkat(folder, path, target, size);
}

char *__realpath_chk(const char *path, char *resolved, size_t room)
{
	return room < PATH_MAX ? NEXT(__realpath_chk)(path, resolved, room)
			       : realpath(path, resolved);
}

char *__getcwd_chk(char *path, size_t size, size_t room)
{
	return strip_root(NEXT(__getcwd_chk)(path, size, room));
}

/* NOLINTEND(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */
