/*
 * The preload library's settings, which `run` passes in environment variables: the private
 * directory, the fake nodes, and the sockets of the user's desktop.
 */
#include <stdlib.h>
#include <unistd.h>

#include "run/preload/preload.h"

/*
 * The preload library's settings are filled in once, before the program can start a thread or
 * change its environment.
 */
static struct preload_config {
	char root[sizeof(struct sockaddr_un)];
	size_t root_length;
	struct fake_node nodes[WIRE_MAX_FILES];
	size_t n_nodes;
	struct socket_id {
		uint64_t device, inode, modified_ns;
	} desktop_sockets[WIRE_MAX_DESKTOP_SOCKETS];
	size_t n_desktop_sockets;
} the_config;

static const char *find_variable(char *const *environment, const char *name)
{
	const size_t length = strlen(name);

	for (; *environment; environment++) {
		if (strncmp(*environment, name, length) == 0 && (*environment)[length] == '=')
			return *environment + length + 1;
	}
	return "";
}

/* Reads decimal numbers that each end with a space. Returns false if there are too few. */
static bool parse_numbers(const char **text, uint64_t *numbers, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		char *end;

		numbers[i] = strtoull(*text, &end, 10);
		if (*end != ' ')
			return false;
		*text = end + 1;
	}
	return true;
}

static void parse_nodes(struct preload_config *config, const char *text)
{
	uint64_t numbers[5];

	while (config->n_nodes < WIRE_MAX_FILES && parse_numbers(&text, numbers, 5)) {
		struct fake_node *node = &config->nodes[config->n_nodes];
		char *real_path = node->address.sun_path;
		const size_t length = strcspn(text, ";");

		if (!text[length] || config->root_length + length >= sizeof(node->address.sun_path))
			return;
		*node = (struct fake_node){
			.kind = (enum wire_file_kind)numbers[0],
			.major = (uint32_t)numbers[1],
			.minor = (uint32_t)numbers[2],
			.device = numbers[3],
			.inode = numbers[4],
			.address.sun_family = AF_UNIX,
			.path = real_path + config->root_length,
		};
		memcpy(mempcpy(real_path, config->root, config->root_length), text, length);
		config->n_nodes++;
		text += length + 1;
	}
}

static void parse_desktop_sockets(struct preload_config *config, const char *text)
{
	uint64_t numbers[3];

	while (config->n_desktop_sockets < WIRE_MAX_DESKTOP_SOCKETS &&
	       parse_numbers(&text, numbers, 3))
		config->desktop_sockets[config->n_desktop_sockets++] =
			(struct socket_id){ numbers[0], numbers[1], numbers[2] };
}

void config_load(char *const *environment)
{
	struct preload_config *config = &the_config;
	const char *root = find_variable(environment, WIRE_ROOT_VARIABLE);

	if (strlen(root) >= sizeof(config->root))
		return;
	config->root_length = strlen(root);
	memcpy(config->root, root, config->root_length);
	parse_nodes(config, find_variable(environment, WIRE_FILES_VARIABLE));
	parse_desktop_sockets(config, find_variable(environment, WIRE_DESKTOP_VARIABLE));
}

static const struct preload_config *get_config(void)
{
	preload_init();
	return &the_config;
}

const char *config_root(void)
{
	return get_config()->root;
}

bool config_has_adf(void)
{
	const struct preload_config *config = get_config();

	for (size_t i = 0; i < config->n_nodes; i++) {
		if (config->nodes[i].kind == WIRE_STREAM)
			return true;
	}
	return false;
}

/* Calls libc's fstatat(), leaving errno unchanged, and returns whether the file exists. */
static bool stat_quietly(int dfd, const char *path, struct stat64 *status, int flags)
{
	const int saved = errno;
	const bool found = NEXT(fstatat64)(dfd, path, status, flags) == 0;

	errno = saved;
	return found;
}

bool is_desktop_socket(const char *path)
{
	const struct preload_config *config = get_config();
	struct stat64 status;

	if (config->n_desktop_sockets == 0)
		return false;
	if (!stat_quietly(AT_FDCWD, path, &status, 0))
		return false;
	for (size_t i = 0; i < config->n_desktop_sockets; i++) {
		const struct socket_id *id = &config->desktop_sockets[i];

		if (id->device == status.st_dev && id->inode == status.st_ino &&
		    id->modified_ns == wire_time_ns(status.st_mtim))
			return true;
	}
	return false;
}

const char *path_in_fake_tree(const char *path)
{
	const struct preload_config *config = get_config();

	if (!config->root_length || strncmp(path, config->root, config->root_length) != 0)
		return NULL;
	path += config->root_length;
	if (path_within(path, "/sys") || path_within(path, "/dev") || path_within(path, "/run"))
		return path;
	return NULL;
}

const struct fake_node *node_of_inode(uint64_t device, uint64_t inode)
{
	const struct preload_config *config = get_config();

	for (size_t i = 0; i < config->n_nodes; i++) {
		if (config->nodes[i].inode == inode && config->nodes[i].device == device)
			return &config->nodes[i];
	}
	return NULL;
}

const struct fake_node *node_of_fd(int fd)
{
	const struct preload_config *config = get_config();
	const int saved = errno;
	struct sockaddr_un peer = { 0 };
	socklen_t size = sizeof(peer);

	if (getpeername(fd, (struct sockaddr *)&peer, &size) != 0 || peer.sun_family != AF_UNIX) {
		errno = saved;
		return NULL;
	}
	for (size_t i = 0; i < config->n_nodes; i++) {
		const struct fake_node *node = &config->nodes[i];

		if (strncmp(peer.sun_path, node->address.sun_path, sizeof(peer.sun_path)) == 0)
			return node;
	}
	return NULL;
}

const struct fake_node *node_of_fd_link(int dfd, const char *path)
{
	const char *slash = strrchr(path, '/');
	const char *name = slash ? slash + 1 : path;
	const size_t digits = strspn(name, "0123456789");

	if (digits == 0 || digits > 9 || name[digits] != '\0')
		return NULL;

	const int fd = (int)strtol(name, NULL, 10);
	const struct fake_node *node = node_of_fd(fd);
	struct stat64 by_path, by_fd;

	if (!node)
		return NULL;
	if (!stat_quietly(dfd, path, &by_path, 0))
		return NULL;
	if (!stat_quietly(fd, "", &by_fd, AT_EMPTY_PATH))
		return NULL;
	return by_path.st_dev == by_fd.st_dev && by_path.st_ino == by_fd.st_ino ? node : NULL;
}

/* Appends a decimal number, because snprintf() is not async-signal-safe and needs much stack. */
static void format_number(char *text, unsigned number)
{
	if (number >= 10)
		format_number(text, number / 10);
	text += strlen(text);
	text[0] = (char)('0' + number % 10);
	text[1] = '\0';
}

bool fd_path(int fd, char *path, size_t size)
{
	const int saved = errno;
	char link[48] = "/proc/thread-self/fd/";

	format_number(link, (unsigned)fd);

	const ssize_t length = NEXT(readlinkat)(
		AT_FDCWD, fd == AT_FDCWD ? "/proc/thread-self/cwd" : link, path, size - 1);

	errno = saved;
	path[length < 0 ? 0 : length] = '\0';
	return length > 0;
}
