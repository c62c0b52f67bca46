/* Lays out the fake tree as libdrm, libudev and IGT expect to find a platform device. */
#include "run/host/tree.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/text.h"
#include "run/preload/hidden.h"

#define DEVICE_NAME "display"
#define DEVICE "devices/platform/" DEVICE_NAME

enum {
	MAX_PARENT_LENGTH = 40, /* so that a node's path fits in a socket's address */
	MAX_DEPTH = 128,
};

/* After a failure, the rest of its work is passed over. */
struct builder {
	const char *root;
	struct error *error;
	bool failed;
};

enum entry_kind {
	FOLDERS_ONLY,
	TEXT,
	LINK
};

char *tree_create(struct error *error)
{
	const char *wanted = getenv("TMPDIR");
	char *parent = wanted ? realpath(wanted, NULL) : NULL;

	/* The path may have to go into LD_PRELOAD. Under /, it would start with two slashes. */
	if (!parent || strlen(parent) > MAX_PARENT_LENGTH || strcmp(parent, "/") == 0 ||
	    strpbrk(parent, LD_PRELOAD_SPECIALS)) {
		free(parent);
		parent = realpath("/tmp", NULL);
	}

	char *root = text_format("%s/malidp-sim-XXXXXX", parent ? parent : "/tmp");

	if (!root) {
		fail_memory(error);
	} else if (!mkdtemp(root)) {
		fail_errno(error, parent ? parent : "/tmp", "make a folder there");
		free(root);
		root = NULL;
	}
	free(parent);
	return root;
}

static bool write_text(const char *path, const char *text)
{
	const int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0444);
	const bool whole = fd >= 0 && write(fd, text, strlen(text)) == (ssize_t)strlen(text);

	return fd >= 0 && !close(fd) && whole;
}

/* Makes the folders up to a path's last slash, and then a file or a link with that content. */
PRINTF_LIKE(4, 5)
static void add(struct builder *builder, enum entry_kind kind, const char *content,
		const char *format, ...)
{
	char path[PATH_MAX];
	char *rest = stpcpy(path, builder->root);
	va_list arguments;
	bool ok = true;

	if (builder->failed)
		return;
	va_start(arguments, format);
	vsnprintf(rest, sizeof(path) - (size_t)(rest - path), format, arguments);
	va_end(arguments);
	while (ok && (rest = strchr(rest + 1, '/'))) {
		*rest = '\0';
		ok = !mkdir(path, 0755) || errno == EEXIST;
		*rest = '/';
	}
	if (ok && kind != FOLDERS_ONLY)
		ok = kind == LINK ? !symlink(content, path) : write_text(path, content);
	if (!ok)
		builder->failed = !fail_errno(builder->error, path, "create");
}

/* Only listings use these links: a path such as /dev/null is not redirected. */
static void add_host_devices(struct builder *builder)
{
	DIR *folder = opendir("/dev");

	for (const struct dirent *entry; folder && (entry = readdir(folder));) {
		char path[PATH_MAX];

		snprintf(path, sizeof(path), "/dev/%s", entry->d_name);
		if (entry->d_name[0] != '.' && !dev_name_is_hidden(entry->d_name))
			add(builder, LINK, path, "%s", path);
	}
	if (folder)
		closedir(folder);
}

static void add_platform_device(struct builder *builder, const char *compatible)
{
	char text[512];

	snprintf(text, sizeof(text),
		 "DRIVER=mali-dp\nOF_NAME=" DEVICE_NAME "\nOF_FULLNAME=/" DEVICE_NAME "\n"
		 "OF_COMPATIBLE_0=%s\nOF_COMPATIBLE_N=1\nMODALIAS=of:N" DEVICE_NAME "T(null)C%s\n",
		 compatible, compatible);
	add(builder, TEXT, text, "/sys/" DEVICE "/uevent");
	add(builder, LINK, "../../../bus/platform", "/sys/" DEVICE "/subsystem");
	add(builder, LINK, "../../../bus/platform/drivers/mali-dp", "/sys/" DEVICE "/driver");
	add(builder, LINK, "../../../" DEVICE, "/sys/bus/platform/devices/" DEVICE_NAME);
	add(builder, FOLDERS_ONLY, NULL, "/sys/bus/platform/drivers/mali-dp/");
}

static void add_card(struct builder *builder, const struct node *node)
{
	const char *name = path_name(node->path);
	char number[32], text[512];

	snprintf(number, sizeof(number), "%u:%u", node->major, node->minor);
	snprintf(text, sizeof(text), "MAJOR=%u\nMINOR=%u\nDEVNAME=dri/%s\nDEVTYPE=drm_minor\n",
		 node->major, node->minor, name);
	add(builder, TEXT, text, "/sys/" DEVICE "/drm/%s/uevent", name);
	snprintf(text, sizeof(text), "%s\n", number);
	add(builder, TEXT, text, "/sys/" DEVICE "/drm/%s/dev", name);
	add(builder, LINK, "../../../" DEVICE_NAME, "/sys/" DEVICE "/drm/%s/device", name);
	add(builder, LINK, "../../../../../class/drm", "/sys/" DEVICE "/drm/%s/subsystem", name);
	snprintf(text, sizeof(text), "../../" DEVICE "/drm/%s", name);
	add(builder, LINK, text, "/sys/dev/char/%s", number);
	add(builder, LINK, text, "/sys/class/drm/%s", name);

	add(builder, TEXT,
	    "I:1\nE:ID_PATH=platform-" DEVICE_NAME "\nE:ID_FOR_SEAT=drm-platform-" DEVICE_NAME "\n"
	    "G:seat\nG:master-of-seat\nG:uaccess\nQ:seat\nQ:master-of-seat\nQ:uaccess\nV:1\n",
	    "/run/udev/data/c%s", number);
	add(builder, TEXT, "", "/run/udev/tags/seat/c%s", number);
	add(builder, TEXT, "", "/run/udev/tags/master-of-seat/c%s", number);
	add(builder, TEXT, "mali-dp dev=" DEVICE_NAME " unique=" DEVICE_NAME "\n",
	    TREE_DEBUGFS "/dri/%u/name", node->minor);
}

bool tree_fill(const char *root, const struct host_options *options, struct error *error)
{
	static const char *const folders[] = { "/dev",		"/sys/bus",   "/sys/class",
					       "/sys/dev/char", TREE_DEBUGFS, "/run/udev/data" };
	static const char *const real[] = { "/sys/devices/system", "/sys/fs", "/sys/kernel/mm" };
	struct builder builder = { .root = root, .error = error };
	bool has_device = false;
	char runtime[PATH_MAX];

	snprintf(runtime, sizeof(runtime), "%s" TREE_RUNTIME_FOLDER, root);
	if (mkdir(runtime, 0700) != 0)
		return fail_errno(error, runtime, "create");
	for (size_t i = 0; i < ARRAY_SIZE(folders); i++)
		add(&builder, FOLDERS_ONLY, NULL, "%s/", folders[i]);
	for (size_t i = 0; i < ARRAY_SIZE(real); i++)
		add(&builder, LINK, real[i], "%s", real[i]);
	add_host_devices(&builder);
	for (size_t i = 0; i < options->n_nodes; i++) {
		const struct node *node = &options->nodes[i];

		add(&builder, FOLDERS_ONLY, NULL, "%s", node->path);
		if (node->kind != NODE_DRM)
			continue;
		if (!has_device)
			add_platform_device(&builder, options->compatible);
		has_device = true;
		add_card(&builder, node);
	}
	return !builder.failed;
}

static bool remove_entry(char path[static PATH_MAX], int depth);

/* Removes the first few entries of a directory that can be removed. Returns false if none can. */
static bool remove_some_entries(char path[static PATH_MAX], int depth)
{
	_Alignas(struct dirent64) char entries[1024];
	const size_t length = strlen(path);
	bool removed = false;

	for (off_t position = 0; !removed;) {
		const int fd = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);

		if (fd < 0)
			return false;
		lseek(fd, position, SEEK_SET);

		const ssize_t size = getdents64(fd, entries, sizeof(entries));

		close(fd);
		if (size <= 0)
			return false;
		for (ssize_t at = 0; at < size;) {
			const struct dirent64 *entry = (const void *)(entries + at);
			const char *name = entry->d_name;

			at += entry->d_reclen;
			position = entry->d_off;
			if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0 ||
			    length + 1 + strlen(name) >= PATH_MAX)
				continue;
			path[length] = '/';
			memcpy(path + length + 1, name, strlen(name) + 1);
			removed |= remove_entry(path, depth + 1);
			path[length] = '\0';
		}
	}
	return true;
}

/* Links are never followed. Returns whether the entry was removed. */
static bool remove_entry(char path[static PATH_MAX], int depth)
{
	if (unlink(path) == 0)
		return true;
	if (errno != EISDIR || depth == MAX_DEPTH)
		return false;
	chmod(path, 0700);
	while (rmdir(path) != 0) {
		if (!remove_some_entries(path, depth))
			return false;
	}
	return true;
}

void tree_remove(const char *root)
{
	char path[PATH_MAX];

	memcpy(path, root, strlen(root) + 1);
	remove_entry(path, 0);
}
