/*
 * The LD_PRELOAD hooks that open files. A fake node is a Unix socket, which the kernel fails to
 * open with ENXIO, and the hooks then connect to the socket instead.
 */
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "run/preload/preload.h"

static int connect_to(int fd, const struct fake_node *node)
{
	const __CONST_SOCKADDR_ARG address = { .__sockaddr_un__ = &node->address };

	while (NEXT(connect)(fd, address, sizeof(node->address)) != 0)
		if (errno != EINTR)
			return errno == EACCES ? -EACCES : -ENODEV;
	return 0;
}

static int open_node(const struct fake_node *node, int flags)
{
	const int fd = socket(AF_UNIX, SOCK_STREAM | (flags & O_CLOEXEC ? SOCK_CLOEXEC : 0), 0);
	const struct wire_request call = { .call = WIRE_OPEN, .number = (uint32_t)flags };
	int text = -1;

	if (fd < 0)
		return -1;

	int status = connect_to(fd, node);

	if (!status)
		status = call_server(fd, call, NULL, 0, &text);
	if (status < 0) {
		close(fd);
		return with_errno(status);
	}
	if (text >= 0) {
		dup3(text, fd, flags & O_CLOEXEC);
		close(text);
	}
	if (flags & O_NONBLOCK)
		fcntl(fd, F_SETFL, O_NONBLOCK);
	return fd;
}

static const struct fake_node *node_at(int dfd, const char *path)
{
	const int saved = errno;
	struct stat64 status;
	const bool is_socket =
		NEXT(fstatat64)(dfd, path, &status, 0) == 0 && S_ISSOCK(status.st_mode);

	errno = saved;
	if (!is_socket)
		return NULL;

	const struct fake_node *node = node_of_inode(status.st_dev, status.st_ino);

	return node ? node : node_of_fd_link(dfd, path);
}

static enum redirect_flags redirect_flags_of_open(int flags)
{
	const bool follows =
		!(flags & O_NOFOLLOW) && (flags & (O_CREAT | O_EXCL)) != (O_CREAT | O_EXCL);

	return (follows ? 0 : REDIRECT_NOFOLLOW) | (flags & O_PATH ? 0 : REDIRECT_LISTING);
}

static int open_any(int dfd, const char *path, int flags, mode_t mode)
{
	const int saved = errno;
	REDIRECT(real, dfd, path, redirect_flags_of_open(flags));

	/* Nothing in the fake /dev, /sys and /run trees can be made or changed, even by root. */
	const bool reject = real.fake && (flags & O_ACCMODE) != O_RDONLY && !(flags & O_PATH);
	const int fd = NEXT(openat64)(dfd, real.path,
				      real.fake ? flags & ~(O_CREAT | O_TRUNC) : flags, mode);

	if (fd >= 0 && reject) {
		close(fd);
		return with_errno(-EACCES);
	}
	if (fd >= 0 || errno != ENXIO)
		return fd;

	const struct fake_node *node = node_at(dfd, real.path);

	if (!node)
		return fd;
	errno = saved;
	return open_node(node, flags);
}

static int flags_of_mode(const char *mode)
{
	const int flags = strchr(mode, 'e') ? O_CLOEXEC : 0;

	if (strchr(mode, '+'))
		return flags | O_RDWR;
	return flags | (*mode == 'r' ? O_RDONLY : O_WRONLY);
}

static bool needs_mode(int flags)
{
	return (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;
}

/* NOLINTBEGIN(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */

HOOK FILE *fopen64(const char *path, const char *mode)
{
	REDIRECT(real, AT_FDCWD, path, 0);
	FILE *file;

	if (!real.fake) {
		file = NEXT(fopen64)(real.path, mode);
		if (file || errno != ENXIO)
			return file;
	}

	const int fd = open_any(AT_FDCWD, path, flags_of_mode(mode), 0);

	if (fd < 0)
		return NULL;
	file = fdopen(fd, mode);
	if (!file)
		close(fd);
	return file;
}

HOOK FILE *fopen(const char *path, const char *mode)
{
	return fopen64(path, mode);
}

/*
 * freopen() opens without the LD_PRELOAD hooks, so it cannot reach a fake node, but real devices
 * stay hidden.
 */
HOOK FILE *freopen64(const char *path, const char *mode, FILE *file)
{
	REDIRECT(real, AT_FDCWD, path, 0);

	return NEXT(freopen64)(real.fake && *mode != 'r' ? "" : real.path, mode, file);
}

HOOK FILE *freopen(const char *path, const char *mode, FILE *file)
{
	return freopen64(path, mode, file);
}

#define OPEN_HOOK(name, dfd, ...)                                                                  \
	HOOK int name(__VA_ARGS__, int flags, ...)                                                 \
	{                                                                                          \
		va_list rest;                                                                      \
                                                                                                   \
		va_start(rest, flags);                                                             \
		const mode_t mode = needs_mode(flags) ? va_arg(rest, mode_t) : 0;                  \
		va_end(rest);                                                                      \
		return open_any(dfd, path, flags, mode);                                           \
	}                                                                                          \
                                                                                                   \
	HOOK int __##name##_2(__VA_ARGS__, int flags);                                             \
	int __##name##_2(__VA_ARGS__, int flags)                                                   \
	{                                                                                          \
		return open_any(dfd, path, flags, 0);                                              \
	}

OPEN_HOOK(open, AT_FDCWD, const char *path)
OPEN_HOOK(open64, AT_FDCWD, const char *path)
OPEN_HOOK(openat, dfd, int dfd, const char *path)
OPEN_HOOK(openat64, dfd, int dfd, const char *path)

HOOK int creat(const char *path, mode_t mode)
{
	return open_any(AT_FDCWD, path, O_WRONLY | O_CREAT | O_TRUNC, mode);
}

HOOK int creat64(const char *path, mode_t mode)
{
	return creat(path, mode);
}

/* NOLINTEND(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */
