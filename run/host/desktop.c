/*
 * Unsetting WAYLAND_DISPLAY does not hide the user's desktop, since libwayland then tries
 * wayland-0. The program keeps the user's XDG_RUNTIME_DIR, where clients outside `run` look for the
 * compositor under test. So the sockets that exist before the program starts are listed, and the
 * preload library hides them.
 */
#include "run/host/desktop.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/text.h"
#include "run/preload/wire.h"

static void add_socket(char *text, size_t size, int dfd, const char *path)
{
	struct stat status;

	if (!path || fstatat(dfd, path, &status, 0) != 0)
		return;
	if (S_ISSOCK(status.st_mode))
		text_append(text, size, "%ju %ju %" PRIu64 " ", (uintmax_t)status.st_dev,
			    (uintmax_t)status.st_ino, wire_time_ns(status.st_mtim));
}

static void add_runtime_directory(char *text, size_t size, const char *path)
{
	if (!path)
		return;

	DIR *directory = opendir(path);

	if (!directory)
		return;
	add_socket(text, size, dirfd(directory), getenv("WAYLAND_DISPLAY"));
	add_socket(text, size, dirfd(directory), "wayland-0");
	for (const struct dirent *entry; (entry = readdir(directory));) {
		if (strncmp(entry->d_name, "wayland-", strlen("wayland-")) == 0)
			add_socket(text, size, dirfd(directory), entry->d_name);
	}
	closedir(directory);
}

void desktop_list_sockets(char *text, size_t size)
{
	/* Through SWAYSOCK or I3SOCK, `swaymsg exit` would end the user's own desktop session. */
	static const char *const variables[] = { "WAYLAND_DISPLAY", "SWAYSOCK", "I3SOCK" };
	char usual[32];

	*text = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(variables); i++)
		add_socket(text, size, AT_FDCWD, getenv(variables[i]));
	add_runtime_directory(text, size, getenv("XDG_RUNTIME_DIR"));
	/* Start-up scripts often set XDG_RUNTIME_DIR to /run/user/UID themselves. */
	snprintf(usual, sizeof(usual), "/run/user/%ju", (uintmax_t)getuid());
	add_runtime_directory(text, size, usual);
}
