/* What the environment says of the private folder and its nodes, and which node an fd has open. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "run/preload/preload.h"

/* Filled once, before the program can start a thread or change its environment. */
static struct world {
	bool loaded;
	char root[sizeof(struct sockaddr_un)];
	size_t root_length;
	struct special files[WIRE_MAX_FILES];
	size_t n_files;
} the_world;

void *find_next(void *_Atomic *cache, const char *name)
{
	if (!*cache) {
		const int saved = errno;

		*cache = dlsym(RTLD_NEXT, name);
		errno = saved;
	}
	return *cache;
}

/* Returns the text after the entry, or NULL if there is none. */
static const char *parse_file(const struct world *world, const char *text, struct special *file)
{
	uint64_t numbers[5];

	for (size_t i = 0; i < 5; i++) {
		char *end;

		numbers[i] = strtoull(text, &end, 10);
		if (*end != ' ')
			return NULL;
		text = end + 1;
	}

	const size_t length = strcspn(text, ";");

	if (!text[length] || world->root_length + length >= sizeof(file->address.sun_path))
		return NULL;
	*file = (struct special){
		.kind = (enum wire_file_kind)numbers[0],
		.major = (uint32_t)numbers[1],
		.minor = (uint32_t)numbers[2],
		.device = numbers[3],
		.inode = numbers[4],
		.address.sun_family = AF_UNIX,
		.path = file->address.sun_path + world->root_length,
	};
	memcpy(mempcpy(file->address.sun_path, world->root, world->root_length), text, length);
	return text + length + 1;
}

/* Another library's constructor may call a hook before this one has run. */
__attribute__((constructor)) static void load(void)
{
	struct world *world = &the_world;
	const int saved = errno;
	const char *root = getenv(WIRE_ROOT_VARIABLE), *files = getenv(WIRE_FILES_VARIABLE);

	if (world->loaded || !environ)
		return;
	world->loaded = true;
	if (!root || strlen(root) >= sizeof(world->root))
		return;
	world->root_length = strlen(root);
	memcpy(world->root, root, world->root_length);
	while (files && world->n_files < WIRE_MAX_FILES &&
	       (files = parse_file(world, files, &world->files[world->n_files])))
		world->n_files++;
	errno = saved;
}

static const struct world *get_world(void)
{
	if (!the_world.loaded)
		load();
	return &the_world;
}

const char *world_root(void)
{
	return get_world()->root;
}

const char *world_inside(const char *path)
{
	const struct world *world = get_world();

	if (!world->root_length || strncmp(path, world->root, world->root_length) != 0)
		return NULL;
	path += world->root_length;
	return path_within(path, "/sys") || path_within(path, "/dev") || path_within(path, "/run")
		       ? path
		       : NULL;
}

const struct special *special_of_inode(uint64_t device, uint64_t inode)
{
	const struct world *world = get_world();

	for (size_t i = 0; i < world->n_files; i++)
		if (world->files[i].inode == inode && world->files[i].device == device)
			return &world->files[i];
	return NULL;
}

const struct special *special_of_fd(int fd)
{
	const struct world *world = get_world();
	const int saved = errno;
	struct sockaddr_un peer = { 0 };
	socklen_t size = sizeof(peer);

	if (getpeername(fd, (struct sockaddr *)&peer, &size) != 0 || peer.sun_family != AF_UNIX) {
		errno = saved;
		return NULL;
	}
	for (size_t i = 0; i < world->n_files; i++)
		if (!strncmp(peer.sun_path, world->files[i].address.sun_path,
			     sizeof(peer.sun_path)))
			return &world->files[i];
	return NULL;
}

const struct special *special_of_fd_link(int folder, const char *path)
{
	const int saved = errno;
	const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
	char *end;
	const long fd = strtol(name, &end, 10);
	const struct special *node = end != name && !*end ? special_of_fd((int)fd) : NULL;
	struct stat64 by_path, by_fd;

	if (node && (NEXT(fstatat64)(folder, path, &by_path, 0) != 0 ||
		     NEXT(fstat64)((int)fd, &by_fd) != 0 || by_path.st_dev != by_fd.st_dev ||
		     by_path.st_ino != by_fd.st_ino))
		node = NULL;
	errno = saved;
	return node;
}

bool fd_target(int fd, char *target, size_t size)
{
	const int saved = errno;
	char link[32] = "/proc/self/cwd";

	if (fd != AT_FDCWD)
		snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);

	const ssize_t length = NEXT(readlinkat)(AT_FDCWD, link, target, size - 1);

	errno = saved;
	target[length < 0 ? 0 : length] = '\0';
	return length > 0;
}
