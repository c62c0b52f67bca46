/*
 * Where the file system supports O_TMPFILE, a temporary file needs a hidden name only for the
 * instant before it replaces another file. Elsewhere, as on NFS and FAT, it has a hidden name all
 * along. Hidden names are numbered from 0 in each directory, and their owners hold flock() on them,
 * so a later process can recognise and remove the files that a killed process left behind.
 */
#include "io/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/text.h"

/*
 * Temporary files have numbered names. After taking one, a process checks this many later numbers
 * for files that killed processes left behind. A command has few files open at once.
 */
enum {
	N_SWEPT = 8
};

struct proc_link {
	char path[32];
};

static struct proc_link proc_link_of(int fd)
{
	struct proc_link link;

	snprintf(link.path, sizeof(link.path), "/proc/self/fd/%d", fd);
	return link;
}

static char *hidden_name(const char *target, uint32_t number)
{
	const int length = (int)(path_name(target) - target);

	return text_format("%.*s.malidp-sim-%u.tmp", length, target, number);
}

static bool has_name(int fd, const char *name)
{
	struct stat by_fd, by_name;

	return fstat(fd, &by_fd) == 0 && lstat(name, &by_name) == 0 &&
	       by_fd.st_dev == by_name.st_dev && by_fd.st_ino == by_name.st_ino;
}

static void remove_if_abandoned(const char *name)
{
	const int fd = open(name, O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0)
		return;
	if (flock(fd, LOCK_EX | LOCK_NB) == 0 && has_name(fd, name))
		unlink(name);
	close(fd);
}

/* Returns the fd of a new, locked file; or -1, with errno EEXIST if the name is in use. */
static int create_named(const char *name)
{
	const int fd = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);

	if (fd < 0)
		return -1;
	/*
	 * Until the new temporary file is locked, another process may take it for abandoned and
	 * remove it.
	 */
	if ((flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) && has_name(fd, name))
		return fd;
	close(fd);
	errno = EEXIST;
	return -1;
}

/* Gives an O_TMPFILE file a name. Returns `fd`, or -1 on failure. */
static int link_anonymous(int fd, const char *name)
{
	if (linkat(AT_FDCWD, proc_link_of(fd).path, AT_FDCWD, name, AT_SYMLINK_FOLLOW) != 0)
		return -1;
	return fd;
}

static void sweep_after(const char *target, uint32_t number)
{
	for (uint32_t i = 1; i <= N_SWEPT; i++) {
		char *name = hidden_name(target, number + i);

		if (name)
			remove_if_abandoned(name);
		free(name);
	}
}

/*
 * Gives the first free temporary file name to the O_TMPFILE fd `anonymous`, or to a new file if
 * that fd is -1.
 */
static int take_hidden_name(const char *target, int anonymous, char **name)
{
	for (uint32_t number = 0;; number++) {
		*name = hidden_name(target, number);
		if (!*name)
			return -1;
		remove_if_abandoned(*name);

		const int fd =
			anonymous < 0 ? create_named(*name) : link_anonymous(anonymous, *name);
		const int code = errno;

		if (fd >= 0) {
			sweep_after(target, number);
			return fd;
		}
		free(*name);
		*name = NULL;
		errno = code;
		if (code != EEXIST)
			return -1;
	}
}

static int create_anonymous(const char *target)
{
	char *directory = path_beside(target, ".");
	const int fd = directory ? open(directory, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666) : -1;

	free(directory);
	/* An O_TMPFILE file can be linked only through /proc, so /proc must be mounted. */
	if (fd < 0 || access(proc_link_of(fd).path, F_OK) == 0)
		return fd;
	close(fd);
	return -1;
}

int temporary_create(const char *target, char **name)
{
	const int fd = create_anonymous(target);

	*name = NULL;
	return fd >= 0 ? fd : take_hidden_name(target, -1, name);
}

bool temporary_install(int fd, char **name, const char *target)
{
	if (!*name) {
		if (link_anonymous(fd, target) >= 0)
			return true;
		if (errno != EEXIST)
			return false;
		flock(fd, LOCK_EX | LOCK_NB);
		if (take_hidden_name(target, fd, name) < 0)
			return false;
	}
	/*
	 * NFS reports a failed write only at close(). Closing a duplicate fd gets that error, while
	 * the original fd keeps the file locked until after the rename.
	 */
	const int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);

	if (copy >= 0 && close(copy) != 0)
		return false;
	if (rename(*name, target) != 0)
		return false;
	free(*name);
	*name = NULL;
	return true;
}
