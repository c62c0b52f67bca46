/* Test scenarios that walk the fake /dev and /sys trees as libdrm, libudev and IGT do. */
#include <dirent.h>
#include <glob.h>
#include <limits.h>
#include <linux/magic.h>
#include <linux/netlink.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/sysmacros.h>
#include <xf86drm.h>

#include "tests/run/host/client.h"

static bool reads(int fd, const char *expected)
{
	char text[256] = "";

	return read(fd, text, sizeof(text) - 1) >= 0 && !strcmp(text, expected);
}

static bool is_card(const struct stat *status)
{
	return S_ISCHR(status->st_mode) && status->st_rdev == makedev(226, 0);
}

/* Returns the d_type that readdir() gives for `name` in a directory, or -1 if it is not listed. */
static int listed_type(const char *path, const char *name)
{
	DIR *directory = opendir(path);
	int type = -1;

	CHECK(directory);
	for (const struct dirent *entry; (entry = readdir(directory));)
		if (!strcmp(entry->d_name, name))
			type = entry->d_type;
	closedir(directory);
	return type;
}

static void card(void)
{
	const int fd = open_card();
	struct stat by_path, by_fd;
	struct statx wide;
	char link[64], text[PATH_MAX] = "";
	glob_t found;

	CHECK(stat(CARD, &by_path) == 0 && fstat(fd, &by_fd) == 0);
	CHECK(is_card(&by_path) && is_card(&by_fd));
	CHECK(by_path.st_ino == by_fd.st_ino && by_path.st_dev == by_fd.st_dev);
	CHECK(lstat("//dev/./dri/../dri/card0", &by_path) == 0 && is_card(&by_path));
	CHECK(fstatat(fd, "", &by_fd, AT_EMPTY_PATH) == 0 && is_card(&by_fd));
	CHECK(statx(AT_FDCWD, CARD, 0, STATX_TYPE, &wide) == 0 && wide.stx_rdev_major == 226);
	CHECK(access(CARD, R_OK | W_OK) == 0 && !strcmp(realpath(CARD, text), CARD));
	CHECK(listed_type("/dev/dri", "card0") == DT_CHR);
	CHECK(glob("/dev/dri/*", 0, NULL, &found) == 0 && found.gl_pathc == 1);
	CHECK(!strcmp(found.gl_pathv[0], CARD));
	globfree(&found);
	CHECK(fcntl(fd, F_GETFD) == 0 &&
	      fcntl(open(CARD, O_RDWR | O_CLOEXEC), F_GETFD) == FD_CLOEXEC);

	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	CHECK(readlink(link, text, sizeof(text)) == sizeof(CARD) - 1 && !strcmp(text, CARD));
	CHECK(stat(link, &by_path) == 0 && is_card(&by_path));
	CHECK(ioctl(fd, MOCK_WHO, ARG(0)) == 1 && ioctl(open(link, O_RDWR), MOCK_WHO, ARG(0)) == 3);

	CHECK(can_add(openat(open("/dev", O_RDONLY), "dri/card0", O_RDWR), 1));
	CHECK(can_add(openat(open("/dev", O_PATH), "dri/card0", O_RDWR), 1));
	CHECK(chdir("/dev/dri") == 0 && !strcmp(getcwd(text, sizeof(text)), "/dev/dri"));
	CHECK(can_add(open("card0", O_RDWR), 1) && access("../../etc/passwd", F_OK) == 0);
}

static void sysfs(void)
{
	drmDevicePtr device;
	struct statfs kind;
	char text[PATH_MAX];
	int dfd = open("/", O_PATH);

	CHECK(drmGetDevice2(open_card(), 0, &device) == 0 && device->bustype == DRM_BUS_PLATFORM);
	CHECK(!strcmp(device->nodes[DRM_NODE_PRIMARY], CARD));
	CHECK(!strcmp(device->deviceinfo.platform->compatible[0], "arm,mali-dp550"));
	drmFreeDevice(&device);
	CHECK(realpath("/sys/class/drm/card0/device", text));
	CHECK(!strcmp(text, "/sys/devices/platform/display"));
	CHECK(reads(open("/sys/dev/char/226:0/../card0/dev", O_RDONLY), "226:0\n"));

	dfd = openat(dfd, "sys", O_PATH | O_NOFOLLOW);
	CHECK(fstatfs(dfd, &kind) == 0 && kind.f_type == SYSFS_MAGIC);
	CHECK(reads(openat(dfd, "class/drm/card0/dev", O_RDONLY), "226:0\n"));
	CHECK(access("/run/udev/data/c226:0", R_OK) == 0);
	CHECK(access("/sys/devices/system/cpu/online", R_OK) == 0);
	FAILS(open("/sys/class/drm/card0/uevent", O_WRONLY | O_TRUNC), EACCES);
}

static void debugfs(void)
{
	const int dfd = open(DEBUGFS_DIRECTORY, O_RDONLY);
	const int control = openat(dfd, "crtc-0/crc/control", O_WRONLY);
	const int state = openat(dfd, "state", O_RDONLY);
	struct stat here, above;
	char text[64];

	CHECK(!stat("/sys/kernel/debug/.", &here) && !stat("/sys/kernel/debug/..", &above));
	CHECK(here.st_dev != above.st_dev);
	CHECK(reads(openat(dfd, "name", O_RDONLY), "mali-dp dev=display unique=display\n"));
	CHECK(!fstatat(dfd, "crtc-0/crc/data", &here, 0) && S_ISREG(here.st_mode));
	CHECK(reads(state, "source none\n") && reads(state, ""));
	CHECK(lseek(state, 7, SEEK_SET) == 7 && reads(state, "none\n"));
	FAILS(openat(dfd, "state", O_WRONLY), EACCES);

	FAILS(openat(dfd, "crtc-0/crc/data", O_RDONLY), EIO);
	FAILS(write(control, "wrong", 5), EINVAL);
	CHECK(write(control, "auto", 4) == 4);

	const int data = openat(dfd, "crtc-0/crc/data", O_RDONLY | O_NONBLOCK);

	FAILS(read(data, text, 3), EINVAL);
	CHECK(reads(data, "first\n") && reads(data, "second\n"));
	FAILS(read(data, text, sizeof(text)), EAGAIN);

	/* stdio's reads and writes do not pass through the preload library's hooks. */
	FILE *file = fopen(DEBUGFS_DIRECTORY "/crtc-0/crc/control", "w");

	CHECK(file && fputs("none\n", file) >= 0 && fclose(file) == 0);
	file = fopen(DEBUGFS_DIRECTORY "/crtc-0/crc/control", "r");
	CHECK(file && fread(text, 1, sizeof(text), file) == 12 &&
	      !memcmp(text, "source none\n", 12));
	fclose(file);
}

static void hidden(void)
{
	static const char *const paths[] = {
		"/dev/tty0",	"/dev/tty1",	  "/dev/console",	 "/dev/input",
		"/dev/fb0",	"/dev/kmsg",	  "/dev/dri/renderD128", "/dev/shm/../tty0",
		"/run/systemd", "/sys/class/tty", "/sys/module",	 "/sys/bus/pci",
	};
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = 2 };
	const int monitor = socket(AF_NETLINK, SOCK_RAW, NETLINK_KOBJECT_UEVENT);

	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		FAILS(access(paths[i], F_OK), ENOENT);
		FAILS(faccessat(open("/", O_PATH), paths[i] + 1, F_OK, 0), ENOENT);
	}
	CHECK(listed_type("/dev", "null") >= 0 && listed_type("/dev", "adf0") == DT_CHR);
	CHECK(listed_type("/dev", "tty0") < 0 && listed_type("/dev/", "kmsg") < 0);
	CHECK(write(open("/dev/null", O_WRONLY), "x", 1) == 1);
	CHECK(chdir("/dev") == 0 && listed_type(".", "adf0") == DT_CHR &&
	      access("tty0", F_OK) != 0);
	if (monitor >= 0) {
		CHECK(bind(monitor, (struct sockaddr *)&address, sizeof(address)) == 0);
		CHECK(!getsockname(monitor, (struct sockaddr *)&address,
				   &(socklen_t){ sizeof(address) }));
		CHECK(address.nl_groups == 0);
	}
}

static void no_card(void)
{
	struct stat status;

	FAILS(stat("/dev/dri", &status), ENOENT);
	FAILS(stat("/sys/class/drm", &status), ENOENT);
	CHECK(listed_type("/dev", "dri") < 0 && can_add(open(STREAM, O_RDWR), 1));
	CHECK(stat(STREAM, &status) == 0 && status.st_rdev == makedev(240, 3));
}

/* In the Android libsync that ADF clients use, sync_wait() is just the SYNC_IOC_WAIT ioctl. */
static void legacy_sync_wait(void)
{
	const unsigned long sync_ioc_wait = _IOW('>', 0, int32_t);
	const int fence = eventfd(0, 0);

	FAILS(ioctl(fence, sync_ioc_wait, &(int32_t){ 0 }), ETIME);
	FAILS(ioctl(fence, sync_ioc_wait, &(int32_t){ 1 }), ETIME);
	FAILS(ioctl(fence, sync_ioc_wait, NULL), EFAULT);
	if (fork() == 0)
		_exit(eventfd_write(fence, 1));
	CHECK(ioctl(fence, sync_ioc_wait, &(int32_t){ -1 }) == 0);
	CHECK(ioctl(fence, sync_ioc_wait, &(int32_t){ 0 }) == 0);
}

const struct scenario path_scenarios[] = {
	{ "card", card },     { "sysfs", sysfs },     { "debugfs", debugfs },
	{ "hidden", hidden }, { "no_card", no_card }, { "legacy_sync_wait", legacy_sync_wait },
	{ NULL, NULL },
};
