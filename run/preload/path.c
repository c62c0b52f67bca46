/*
 * Decides whether a path leads into the fake tree. The path is resolved a component at a time, as
 * the kernel does it, so that no symbolic link or ".." can reach a device that should be hidden. A
 * path that never touches the fake tree goes to the kernel exactly as the program gave it.
 */
#include <linux/major.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "run/preload/hidden.h"
#include "run/preload/preload.h"

enum {
	MAX_LINKS = 40, /* The most symbolic links that the kernel follows in one path. */
	DRM_MAJOR = 226,
	N_VIRTUAL_TERMINALS = 64,
};

/* The buffers for resolving one path, which lie in memory from scratch_get(). */
struct walk_buffers {
	char rooted[sizeof(struct sockaddr_un) + PATH_MAX];
	char relative[PATH_MAX];
	char rest[2 * PATH_MAX];
};

_Static_assert(sizeof(struct walk_buffers) <= SCRATCH_BYTES, "a walk must fit in one scratch");

struct path_walk {
	struct walk_buffers *buffers;
	/*
	 * The path components that have been resolved, as the program would name them from /, or ""
	 * for / itself. The run's private temporary directory's path stands just before them, in
	 * `buffers->rooted`.
	 */
	char *resolved;
	char *rest; /* The part of the path still to be resolved, at the end of `buffers->rest`. */
	int dfd;
	/*
	 * Whether `buffers->relative` is the path from `dfd` to `resolved`. A process may be
	 * allowed to search its working directory but not the directories above it.
	 */
	bool is_relative;
	bool fake; /* Whether the path resolved so far lies in the fake /dev, /sys or /run. */
	/*
	 * Whether resolving the path has ever entered the fake /dev, /sys or /run, so that the
	 * program's path cannot be used as is.
	 */
	bool redirected;
};

bool path_within(const char *path, const char *directory)
{
	while (*directory && *directory == *path)
		directory++, path++;
	return !*directory && (!*path || *path == '/');
}

static bool within_any(const char *path, const char *const *directories)
{
	while (*directories && !path_within(path, *directories))
		directories++;
	return *directories != NULL;
}

static bool is_fake(const char *path)
{
	static const char *const fake[] = { "/sys", "/run/udev", "/run/systemd", "/run/seatd.sock",
					    NULL };
	/* /etc/resolv.conf and /dev/log are often links into /run/systemd/resolve and journal. */
	static const char *const real[] = { "/sys/devices/system",  "/sys/fs",
					    "/sys/kernel/mm",	    "/run/systemd/resolve",
					    "/run/systemd/journal", NULL };

	if (strncmp(path, "/dev/", 5) == 0)
		return dev_name_is_hidden(path + 5);
	return within_any(path, fake) && !within_any(path, real);
}

/* A container or a chroot may hold the real display, console and input under other names. */
static bool is_hidden_device(const struct stat64 *status)
{
	const unsigned number = major(status->st_rdev);

	if (!S_ISCHR(status->st_mode))
		return false;
	if (number == TTY_MAJOR)
		return minor(status->st_rdev) < N_VIRTUAL_TERMINALS;
	return number == DRM_MAJOR || number == FB_MAJOR || number == INPUT_MAJOR ||
	       number == VCS_MAJOR;
}

/* Adds a slash and a name to a path in a buffer of PATH_MAX. Returns false if there is no room. */
static bool append(char *path, const char *name, size_t length)
{
	const size_t used = strlen(path);

	if (used + 1 + length >= PATH_MAX)
		return false;
	path[used] = '/';
	*(char *)mempcpy(path + used + 1, name, length) = '\0';
	return true;
}

static void update_fake(struct path_walk *walk)
{
	walk->fake = is_fake(walk->resolved);
	walk->redirected |= walk->fake;
}

static bool go_down(struct path_walk *walk, const char *name, size_t length)
{
	if (!append(walk->resolved, name, length))
		return false;
	if (walk->is_relative)
		walk->is_relative = append(walk->buffers->relative, name, length);
	update_fake(walk);
	return true;
}

/*
 * Follows ".." in a path. No resolved component is a symbolic link, so dropping the last component
 * is enough.
 */
static void go_up(struct path_walk *walk)
{
	char *relative = walk->buffers->relative;
	char *slash = strrchr(walk->resolved, '/');

	if (slash)
		*slash = '\0';
	update_fake(walk);
	if (!walk->is_relative)
		return;
	slash = strrchr(relative, '/');
	if (slash && strcmp(slash, "/..") != 0)
		*slash = '\0';
	else
		walk->is_relative = append(relative, "..", 2);
}

static void go_to_root(struct path_walk *walk)
{
	walk->resolved[0] = '\0';
	walk->is_relative = false;
	walk->fake = false;
}

/*
 * Removes the run's private temporary directory from the front of a fake path that was read from a
 * link in /proc.
 */
static char *strip_private_directory(struct path_walk *walk, char *path)
{
	const char *inside = path_in_fake_tree(path);

	if (!inside)
		return path;
	walk->redirected = true;
	return path + (inside - path);
}

static void go_to_dfd(struct path_walk *walk)
{
	static const char unknown[] = "/(unknown)";
	char *path = walk->buffers->relative;

	if (fd_path(walk->dfd, path, PATH_MAX) && path[0] == '/') {
		path = strip_private_directory(walk, path);
		memcpy(walk->resolved, path, strlen(path) + 1);
	} else {
		memcpy(walk->resolved, unknown, sizeof(unknown));
	}
	if (strcmp(walk->resolved, "/") == 0)
		walk->resolved[0] = '\0';
	memcpy(walk->buffers->relative, ".", 2);
	walk->is_relative = true;
	update_fake(walk);
}

/*
 * Returns the path by which the kernel, starting at `dfd`, finds the path components that have been
 * resolved so far.
 */
static const char *kernel_path(const struct path_walk *walk)
{
	if (walk->fake)
		return walk->buffers->rooted;
	if (walk->is_relative && !walk->redirected)
		return walk->buffers->relative;
	return walk->resolved[0] ? walk->resolved : "/";
}

/* Replaces the last resolved path component, which is a symbolic link, with its target. */
static bool follow_link(struct path_walk *walk)
{
	char *target = walk->buffers->rest;
	const size_t room = (size_t)(walk->rest - target);
	const ssize_t length = NEXT(readlinkat)(walk->dfd, kernel_path(walk), target, room);

	if (length <= 0 || (size_t)length >= room)
		return false;
	walk->rest = memmove(walk->rest - length, target, (size_t)length);
	if (walk->rest[0] != '/') {
		go_up(walk);
		return true;
	}
	go_to_root(walk);
	walk->rest = strip_private_directory(walk, walk->rest);
	return true;
}

enum path_component {
	COMPONENT_DIRECTORY,
	COMPONENT_LINK,
	/*
	 * The path component is missing, or neither a directory nor a link. The kernel resolves the
	 * rest of the path.
	 */
	COMPONENT_END,
};

static enum path_component examine(struct path_walk *walk)
{
	struct stat64 status;

	/* /run/systemd does not exist for the program, but some of its subdirectories do. */
	if (strcmp(walk->resolved, "/run/systemd") == 0)
		return COMPONENT_DIRECTORY;
	if (NEXT(fstatat64)(walk->dfd, kernel_path(walk), &status, AT_SYMLINK_NOFOLLOW) != 0)
		return COMPONENT_END;
	if (S_ISDIR(status.st_mode))
		return COMPONENT_DIRECTORY;
	if (S_ISLNK(status.st_mode))
		return COMPONENT_LINK;
	if (is_hidden_device(&status))
		walk->fake = walk->redirected = true;
	return COMPONENT_END;
}

/* Resolves a path. Fails, as the kernel would, if the path is too long or has too many links. */
static bool resolve(struct path_walk *walk, enum redirect_flags flags)
{
	for (unsigned n_links = 0;;) {
		const char *name = walk->rest + strspn(walk->rest, "/");
		const size_t length = strcspn(name, "/");

		walk->rest += (size_t)(name - walk->rest) + length;
		if (length == 0)
			return true;
		if (path_within(name, "."))
			continue;
		if (path_within(name, "..")) {
			go_up(walk);
			continue;
		}
		if (!go_down(walk, name, length))
			return false;

		const enum path_component component = examine(walk);

		if (component == COMPONENT_END)
			return true;
		if (component == COMPONENT_DIRECTORY)
			continue;
		/*
		 * A link in /proc that ends the path, such as /proc/self/fd/N, is left for the
		 * kernel to follow.
		 */
		if (!*walk->rest &&
		    ((flags & REDIRECT_NOFOLLOW) || path_within(walk->resolved, "/proc")))
			return true;
		if (++n_links > MAX_LINKS)
			return false;
		if (!follow_link(walk))
			return false;
	}
}

static struct redirect walk_path(char *scratch, int dfd, const char *path,
				 enum redirect_flags flags)
{
	struct walk_buffers *buffers = (struct walk_buffers *)scratch;
	const size_t size = strlen(path) + 1;
	struct path_walk walk = {
		.buffers = buffers,
		.resolved = stpcpy(buffers->rooted, config_root()),
		.rest = memcpy(buffers->rest + sizeof(buffers->rest) - size, path, size),
		.dfd = dfd,
	};

	if (path[0] != '/')
		go_to_dfd(&walk);

	const bool is_resolved = resolve(&walk, flags);

	if ((flags & REDIRECT_LISTING) && strcmp(walk.resolved, "/dev") == 0)
		walk.fake = walk.redirected = true;
	if (!walk.redirected)
		return (struct redirect){ .path = path };
	/*
	 * A redirected path that cannot be resolved becomes "", lest the kernel find a real device.
	 */
	if (!is_resolved)
		return (struct redirect){ .path = "" };
	if (*walk.rest && !append(walk.resolved, walk.rest + 1, strlen(walk.rest + 1)))
		return (struct redirect){ .path = "" };
	return (struct redirect){ kernel_path(&walk), walk.fake, scratch };
}

struct redirect redirect_path(int dfd, const char *path, enum redirect_flags flags)
{
	if (!path || !*path || !*config_root() || strnlen(path, PATH_MAX) == PATH_MAX)
		return (struct redirect){ .path = path };

	const int saved = errno;
	char *scratch = scratch_get();
	struct redirect redirect = { .path = "" };

	if (scratch)
		redirect = walk_path(scratch, dfd, path, flags);
	/*
	 * The hooked libc call may block or be cancelled, so a scratch buffer that it does not need
	 * is released at once.
	 */
	if (!redirect.scratch)
		scratch_put(scratch);
	errno = saved;
	return redirect;
}

void redirect_finish(const struct redirect *redirect)
{
	scratch_put(redirect->scratch);
}
