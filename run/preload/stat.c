/*
 * The stat family of LD_PRELOAD hooks. They show a node's socket as the device or file that it
 * stands for.
 */
#include <linux/magic.h>
#include <sys/statfs.h>
#include <unistd.h>

#include "run/preload/stat_hooks.h"

const struct fake_node *node_of_status(int dfd, const char *path, mode_t mode, uint64_t device,
				       uint64_t inode)
{
	if (!S_ISSOCK(mode) && !S_ISDIR(mode))
		return NULL;

	const struct fake_node *node = node_of_inode(device, inode);

	if (node || S_ISDIR(mode))
		return node;
	if (path && *path)
		return node_of_fd_link(dfd, path);
	return node_of_fd(dfd);
}

mode_t node_mode(const struct fake_node *node)
{
	switch (node->kind) {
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

uint64_t node_device(const struct fake_node *node)
{
	return node->device + (node->kind == WIRE_MOUNT);
}

/* Returns the f_type that statfs() is to show for a real path whose true f_type is `type`. */
static long file_system_type(const char *real_path, long type)
{
	const char *path = path_in_fake_tree(real_path);

	if (!path || !path_within(path, "/sys"))
		return type;
	return path_within(path, "/sys/kernel/debug") ? DEBUGFS_MAGIC : SYSFS_MAGIC;
}

/* NOLINTBEGIN(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */

STAT_HOOKS(, "fstatat", "fstat")
STAT_HOOKS(64, "fstatat64", "fstat64")

/* Programs that were built before glibc 2.33 call __xstat() and the like in place of stat(). */
#define XSTAT_HOOK(name, call, ...)                                                                \
	HOOK int name(int version, __VA_ARGS__);                                                   \
	int name(int version __attribute__((unused)), __VA_ARGS__)                                 \
	{                                                                                          \
		return call;                                                                       \
	}

#define XSTAT_HOOKS(wide)                                                                          \
	XSTAT_HOOK(__xstat##wide, stat##wide(path, status), const char *path,                      \
		   struct stat##wide *status)                                                      \
	XSTAT_HOOK(__lxstat##wide, lstat##wide(path, status), const char *path,                    \
		   struct stat##wide *status)                                                      \
	XSTAT_HOOK(__fxstat##wide, fstat##wide(fd, status), int fd, struct stat##wide *status)     \
	XSTAT_HOOK(__fxstatat##wide, fstatat##wide(dfd, path, status, flags), int dfd,             \
		   const char *path, struct stat##wide *status, int flags)

XSTAT_HOOKS()
XSTAT_HOOKS(64)

HOOK int statx(int dfd, const char *path, int flags, unsigned mask, struct statx *status)
{
	REDIRECT(real, dfd, path, redirect_flags_at(flags));

	if (NEXT(statx)(dfd, real.path, flags, mask, status) != 0)
		return -1;

	const struct fake_node *node = node_of_status(
		dfd, real.path, status->stx_mode,
		makedev(status->stx_dev_major, status->stx_dev_minor), status->stx_ino);

	if (node) {
		status->stx_mode = (uint16_t)node_mode(node);
		status->stx_dev_major = major(node_device(node));
		status->stx_dev_minor = minor(node_device(node));
		status->stx_ino = node->inode;
		status->stx_rdev_major = node->major;
		status->stx_rdev_minor = node->minor;
	}
	return 0;
}

#define STATFS_HOOKS(wide)                                                                         \
	HOOK int statfs##wide(const char *path, struct statfs##wide *status)                       \
	{                                                                                          \
		REDIRECT(real, AT_FDCWD, path, 0);                                                 \
                                                                                                   \
		if (NEXT(statfs##wide)(real.path, status) != 0)                                    \
			return -1;                                                                 \
		status->f_type = file_system_type(real.path, status->f_type);                      \
		return 0;                                                                          \
	}                                                                                          \
	HOOK int fstatfs##wide(int fd, struct statfs##wide *status)                                \
	{                                                                                          \
		char path[256];                                                                    \
                                                                                                   \
		if (NEXT(fstatfs##wide)(fd, status) != 0)                                          \
			return -1;                                                                 \
		if (fd_path(fd, path, sizeof(path)))                                               \
			status->f_type = file_system_type(path, status->f_type);                   \
		return 0;                                                                          \
	}

STATFS_HOOKS()
STATFS_HOOKS(64)

/* NOLINTEND(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */
