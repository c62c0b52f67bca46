/*
 * Which paths lead into the fake tree. Most are passed after a look at their first name. A path
 * that is relative to a folder of the fake tree needs no help, unless it leaves the tree.
 */
#include "run/preload/hidden.h"
#include "run/preload/preload.h"

bool path_within(const char *path, const char *folder)
{
	while (*folder && *folder == *path)
		folder++, path++;
	return !*folder && (!*path || *path == '/');
}

static bool within_any(const char *path, const char *const *folders)
{
	while (*folders && !path_within(path, *folders))
		folders++;
	return *folders;
}

static bool is_fake(const char *path)
{
	static const char *const real[] = { "/sys/devices/system", "/sys/fs", "/sys/kernel/mm",
					    NULL };
	static const char *const fake[] = { "/sys", "/run/udev", "/run/systemd", "/run/seatd.sock",
					    NULL };

	if (!strncmp(path, "/dev/", 5))
		return dev_name_is_hidden(path + 5);
	return within_any(path, fake) && !within_any(path, real);
}

/* Whether a path could cross the edge of the fake tree, for some folder that it starts from. */
static bool may_cross(const char *path)
{
	static const char *const tops[] = { "dev", "sys", "run", NULL };
	static const char *const edges[] = { "..",     "udev", "systemd", "seatd.sock",
					     "system", "fs",   "mm",	  NULL };
	const char *name = path;

	while (*name == '/' || path_within(name, "."))
		name++;
	if (within_any(name, tops))
		return true;
	return *path != '/' && (!*name || within_any(name, edges) || dev_name_is_hidden(name));
}

/* Takes out ".", ".." and doubled slashes, without looking at the disk. A last slash stays. */
static void normalise(const char *path, char *normal)
{
	char *end = normal;

	while (*path) {
		const size_t length = strcspn(path, "/");

		if (path_within(path, "..")) {
			while (end > normal && *--end != '/')
				continue;
		} else if (length && !path_within(path, ".")) {
			*end++ = '/';
			end = mempcpy(end, path, length);
		}
		path += length ? length : 1;
	}
	if (end == normal || path[-1] == '/')
		*end++ = '/';
	*end = '\0';
}

/* The path from the root, as the program thinks of it. */
static bool make_absolute(int folder, const char *path, char *whole, size_t size)
{
	size_t length = 0;

	if (*path != '/') {
		if (!fd_target(folder, whole, size) || *whole != '/')
			return false;

		const char *inside = world_inside(whole);

		if (inside)
			memmove(whole, inside, strlen(inside) + 1);
		length = strlen(whole);
		if (length > 1)
			whole[length++] = '/';
	}
	if (length + strlen(path) >= size)
		return false;
	memcpy(whole + length, path, strlen(path) + 1);
	return true;
}

__attribute__((noinline)) static const char *lead(int folder, const char *path, bool listing,
						  struct detour *detour)
{
	const char *root = world_root();
	char whole[PATH_MAX - sizeof(struct sockaddr_un)];

	if (!*root || !make_absolute(folder, path, whole, sizeof(whole)))
		return path;

	char *normal = stpcpy(detour->path, root);

	normalise(whole, normal);
	detour->fake = is_fake(normal) ||
		       (listing && (!strcmp(normal, "/dev") || !strcmp(normal, "/dev/")));
	if (!detour->fake)
		return is_fake(whole) || !strncmp(whole, "/dev/..", 7) ? normal : path;
	/* In /sys, ".." often follows a link, and only the kernel knows where that leads. */
	if (path_within(normal, "/sys") && path_within(whole, "/sys") && is_fake(whole))
		memcpy(normal, whole, strlen(whole) + 1);
	return detour->path;
}

const char *redirect(int folder, const char *path, struct detour *detour)
{
	detour->fake = false;
	return path && *path && may_cross(path) ? lead(folder, path, false, detour) : path;
}

const char *redirect_listing(int folder, const char *path, struct detour *detour)
{
	detour->fake = false;
	return path && *path && may_cross(path) ? lead(folder, path, true, detour) : path;
}
