/*
 * The LD_PRELOAD hooks that take or return a path, apart from those for opening, listing and
 * stat(). A returned path never shows the run's private temporary directory in front of the fake
 * tree.
 */
#include <spawn.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "run/preload/preload.h"

static char *strip_root(char *path)
{
	const char *inside = path ? path_in_fake_tree(path) : NULL;

	if (inside)
		memmove(path, inside, strlen(inside) + 1);
	return path;
}

/* NOLINTBEGIN(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */

/* Defines an LD_PRELOAD hook that only has to redirect its `path` parameter. */
#define PATH_HOOK(type, name, dfd, redirect_flags, arguments, ...)                                 \
	HOOK type name(__VA_ARGS__)                                                                \
	{                                                                                          \
		REDIRECT(real, dfd, path, redirect_flags);                                         \
                                                                                                   \
		path = real.path;                                                                  \
		return NEXT(name) arguments;                                                       \
	}

/* clang-format off */
PATH_HOOK(int, access, AT_FDCWD, 0, (path, mode), const char *path, int mode)
PATH_HOOK(int, eaccess, AT_FDCWD, 0, (path, mode), const char *path, int mode)
PATH_HOOK(int, euidaccess, AT_FDCWD, 0, (path, mode), const char *path, int mode)
PATH_HOOK(int, faccessat, dfd, redirect_flags_at(flags), (dfd, path, mode, flags),
	  int dfd, const char *path, int mode, int flags)
PATH_HOOK(int, chdir, AT_FDCWD, 0, (path), const char *path)
PATH_HOOK(int, chmod, AT_FDCWD, 0, (path, mode), const char *path, mode_t mode)
PATH_HOOK(int, fchmodat, dfd, redirect_flags_at(flags), (dfd, path, mode, flags),
	  int dfd, const char *path, mode_t mode, int flags)
PATH_HOOK(int, chown, AT_FDCWD, 0, (path, user, group), const char *path, uid_t user, gid_t group)
PATH_HOOK(int, fchownat, dfd, redirect_flags_at(flags), (dfd, path, user, group, flags),
	  int dfd, const char *path, uid_t user, gid_t group, int flags)
PATH_HOOK(ssize_t, getxattr, AT_FDCWD, 0, (path, name, value, size),
	  const char *path, const char *name, void *value, size_t size)
PATH_HOOK(ssize_t, lgetxattr, AT_FDCWD, REDIRECT_NOFOLLOW, (path, name, value, size),
	  const char *path, const char *name, void *value, size_t size)
PATH_HOOK(ssize_t, listxattr, AT_FDCWD, 0, (path, list, size),
	  const char *path, char *list, size_t size)
PATH_HOOK(ssize_t, llistxattr, AT_FDCWD, REDIRECT_NOFOLLOW, (path, list, size),
	  const char *path, char *list, size_t size)
PATH_HOOK(int, inotify_add_watch, AT_FDCWD, mask & IN_DONT_FOLLOW ? REDIRECT_NOFOLLOW : 0,
	  (fd, path, mask), int fd, const char *path, uint32_t mask)
/*
 * posix_spawn() opens a file without the LD_PRELOAD hooks, so it cannot reach a fake node.
 * Redirecting the path still keeps it from the machine's real devices.
 */
PATH_HOOK(int, posix_spawn_file_actions_addopen, AT_FDCWD, 0, (actions, fd, path, flags, mode),
	  posix_spawn_file_actions_t *actions, int fd, const char *path, int flags, mode_t mode)
/* clang-format on */

/*
 * Reads a link as the program is to see it. `whole` is a scratch buffer of at least PATH_MAX bytes.
 */
static ssize_t read_link(int dfd, const char *path, char *whole, char *target, size_t size)
{
	const ssize_t length = NEXT(readlinkat)(dfd, path, whole, size ? PATH_MAX - 1 : 0);

	if (length < 0)
		return -1;
	whole[length] = '\0';

	const struct fake_node *node =
		strncmp(whole, "socket:", 7) == 0 ? node_of_fd_link(dfd, path) : NULL;
	const char *name = node ? node->path : strip_root(whole);

	size = strnlen(name, size);
	memcpy(target, name, size);
	return (ssize_t)size;
}

HOOK ssize_t readlinkat(int dfd, const char *path, char *target, size_t size)
{
	REDIRECT(real, dfd, path, REDIRECT_NOFOLLOW);
	char *whole = scratch_get();

	if (!whole)
		return -1;

	const ssize_t length = read_link(dfd, real.path, whole, target, size);

	scratch_put(whole);
	return length;
}

HOOK ssize_t readlink(const char *path, char *target, size_t size)
{
	return readlinkat(AT_FDCWD, path, target, size);
}

/*
 * _FORTIFY_SOURCE makes programs call the __*_chk functions, which abort if a buffer is too small.
 */
HOOK ssize_t __readlink_chk(const char *path, char *target, size_t size, size_t room);
HOOK ssize_t __readlinkat_chk(int dfd, const char *path, char *target, size_t size, size_t room);
HOOK char *__realpath_chk(const char *path, char *resolved, size_t room);
HOOK char *__getcwd_chk(char *path, size_t size, size_t room);

ssize_t __readlink_chk(const char *path, char *target, size_t size, size_t room)
{
	return __readlinkat_chk(AT_FDCWD, path, target, size, room);
}

ssize_t __readlinkat_chk(int dfd, const char *path, char *target, size_t size, size_t room)
{
	if (size > room)
		return NEXT(__readlinkat_chk)(dfd, path, target, size, room);
	return readlinkat(dfd, path, target, size);
}

char *__realpath_chk(const char *path, char *resolved, size_t room)
{
	REDIRECT(real, AT_FDCWD, path, 0);
	char *result = NEXT(__realpath_chk)(real.path, resolved, room);

	if (!result && errno == ENOENT) {
		const struct fake_node *node = node_of_fd_link(AT_FDCWD, real.path);

		if (node)
			result = NEXT(__realpath_chk)(node->address.sun_path, resolved, room);
	}
	return strip_root(result);
}

/*
 * An old version of libc's realpath() rejects a NULL buffer, but __realpath_chk() has one version.
 */
HOOK char *realpath(const char *path, char *resolved)
{
	return __realpath_chk(path, resolved, PATH_MAX);
}

HOOK char *canonicalize_file_name(const char *path)
{
	return realpath(path, NULL);
}

HOOK char *getcwd(char *path, size_t size)
{
	return strip_root(NEXT(getcwd)(path, size));
}

char *__getcwd_chk(char *path, size_t size, size_t room)
{
	return strip_root(NEXT(__getcwd_chk)(path, size, room));
}

/* NOLINTEND(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */
