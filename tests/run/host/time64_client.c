/*
 * Uses the card through each libc call whose symbol changes when a 32-bit program has
 * _TIME_BITS=64.
 */
#include <fcntl.h>
#include <glob.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#define CARD "/dev/dri/card0"

/* The argument of DRM_IOCTL_GET_CAP, declared here so that libdrm's headers are not needed. */
struct capability {
	uint64_t id, value;
};

#define GET_CAP _IOWR('d', 0x0c, struct capability)

static int n_failed;

static void check(bool passed, const char *call)
{
	if (!passed)
		perror(call);
	n_failed += !passed;
}

int main(void)
{
	const int fd = open(CARD, O_RDWR);
	struct capability dumb = { .id = 1 };
	struct stat status;
	glob_t found = { 0 };

	check(stat(CARD, &status) == 0 && S_ISCHR(status.st_mode), "stat");
	check(lstat(CARD, &status) == 0 && S_ISCHR(status.st_mode), "lstat");
	check(fstat(fd, &status) == 0 && S_ISCHR(status.st_mode), "fstat");
	check(fstatat(AT_FDCWD, CARD, &status, 0) == 0 && S_ISCHR(status.st_mode), "fstatat");
	check(glob("/dev/dri/card*", 0, NULL, &found) == 0 && found.gl_pathc == 1, "glob");
	check(ioctl(fd, GET_CAP, &dumb) == 0 && dumb.value == 1, "ioctl");
	globfree(&found);
	return n_failed != 0;
}
