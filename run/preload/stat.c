/*
 * The hooks that describe files: a node's socket is shown as the device or file that it stands for.
 */
#include <linux/magic.h>
#include <sys/statfs.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "run/preload/preload.h"

/* What a file is, given the kernel's answer. With an empty path, `fd` is the file itself. */
static const struct special *identify(int fd, const char *path, mode_t mode, uint64_t device,
				      uint64_t inode)
{
	if (!S_ISSOCK(mode) && !S_ISDIR(mode))
		return NULL;

	const struct special *file = special_of_inode(device, inode);

	if (file || S_ISDIR(mode))
		return file;
	return path && *path ? special_of_fd_link(fd, path) : special_of_fd(fd);
}

static mode_t mode_of(const struct special *file)
{
	switch (file->kind) {
	case WIRE_DRM:
	case WIRE_STREAM:
		return S_IFCHR | 0660;
	case WIRE_CONTROL:
		return S_IFREG | 0644;
	case WIRE_MOUNT:
		return S_IFDIR | 0755;
	default:
		return S_IFREG | 0444;
	}
}

static uint64_t device_of(const struct special *file)
{
	return file->device + (file->kind == WIRE_MOUNT);
}

static long type_of_path(const char *real, long type)
{
	const char *path = world_inside(real);

	if (!path || !path_within(path, "/sys"))
		return type;
	return path_within(path, "/sys/kernel/debug") ? DEBUGFS_MAGIC : SYSFS_MAGIC;
}

/* NOLINTBEGIN(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */

/*
 * The calls on struct stat, or with `wide` as 64 on struct stat64. __xstat is glibc's older name.
 */
#define STAT_HOOKS(wide)                                                                           \
	static int disguise##wide(int result, int fd, const char *path, struct stat##wide *status) \
	{                                                                                          \
		const struct special *file = result ? NULL                                         \
						    : identify(fd, path, status->st_mode,          \
							       status->st_dev, status->st_ino);    \
                                                                                                   \
		if (file) {                                                                        \
			status->st_mode = mode_of(file);                                           \
			status->st_dev = device_of(file);                                          \
			status->st_ino = (ino##wide##_t)file->inode;                               \
			status->st_rdev = makedev(file->major, file->minor);                       \
		}                                                                                  \
		return result;                                                                     \
	}                                                                                          \
	HOOK int fstatat##wide(int folder, const char *path, struct stat##wide *status, int flags) \
	{                                                                                          \
		struct detour detour;                                                              \
                                                                                                   \
		path = redirect(folder, path, &detour);                                            \
		return disguise##wide(NEXT(fstatat##wide)(folder, path, status, flags), folder,    \
				      path, status);                                               \
	}                                                                                          \
	HOOK int fstat##wide(int fd, struct stat##wide *status)                                    \
	{                                                                                          \
		return disguise##wide(NEXT(fstat##wide)(fd, status), fd, "", status);              \
	}                                                                                          \
	HOOK int stat##wide(const char *path, struct stat##wide *status)                           \
	{                                                                                          \
		return fstatat##wide(AT_FDCWD, path, status, 0);                                   \
	}                                                                                          \
	HOOK int lstat##wide(const char *path, struct stat##wide *status)                          \
	{                                                                                          \
		return fstatat##wide(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);                 \
	}                                                                                          \
	OLD_HOOK(__xstat##wide, stat##wide(path, status), const char *path,                        \
		 struct stat##wide *status)                                                        \
	OLD_HOOK(__lxstat##wide, lstat##wide(path, status), const char *path,                      \
		 struct stat##wide *status)                                                        \
	OLD_HOOK(__fxstat##wide, fstat##wide(fd, status), int fd, struct stat##wide *status)       \
	OLD_HOOK(__fxstatat##wide, fstatat##wide(folder, path, status, flags), int folder,         \
		 const char *path, struct stat##wide *status, int flags)

#define OLD_HOOK(name, call, ...)                                                                  \
	HOOK int name(int version, __VA_ARGS__);                                                   \
	int name(int version __attribute__((unused)), __VA_ARGS__)                                 \
	{                                                                                          \
		return call;                                                                       \
	}

STAT_HOOKS()
STAT_HOOKS(64)

HOOK int statx(int folder, const char *path, int flags, unsigned mask, struct statx *status)
{
	struct detour detour;

	path = redirect(folder, path, &detour);
	if (NEXT(statx)(folder, path, flags, mask, status) != 0)
		return -1;

	const struct special *file =
		identify(folder, path, status->stx_mode,
			 makedev(status->stx_dev_major, status->stx_dev_minor), status->stx_ino);

	if (file) {
		status->stx_mode = (uint16_t)mode_of(file);
		status->stx_dev_major = major(device_of(file));
		status->stx_dev_minor = minor(device_of(file));
		status->stx_ino = file->inode;
		status->stx_rdev_major = file->major;
		status->stx_rdev_minor = file->minor;
	}
	return 0;
}

#define STATFS_HOOKS(wide)                                                                         \
	HOOK int statfs##wide(const char *path, struct statfs##wide *status)                       \
	{                                                                                          \
		struct detour detour;                                                              \
                                                                                                   \
		path = redirect(AT_FDCWD, path, &detour);                                          \
		if (NEXT(statfs##wide)(path, status) != 0)                                         \
			return -1;                                                                 \
		status->f_type = type_of_path(path, status->f_type);                               \
		return 0;                                                                          \
	}                                                                                          \
	HOOK int fstatfs##wide(int fd, struct statfs##wide *status)                                \
	{                                                                                          \
		char path[256];                                                                    \
                                                                                                   \
		if (NEXT(fstatfs##wide)(fd, status) != 0)                                          \
			return -1;                                                                 \
		if (fd_target(fd, path, sizeof(path)))                                             \
			status->f_type = type_of_path(path, status->f_type);                       \
		return 0;                                                                          \
	}

STATFS_HOOKS()
STATFS_HOOKS(64)

/* NOLINTEND(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */
