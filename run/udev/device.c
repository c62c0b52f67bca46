#include "run/udev/device.h"

#include <assert.h>
#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/text.h"
#include "run/udev/tree.h"

#define DEVICES "/devices/"

enum {
	/*
	 * The kernel's text attributes fit in a page, and so must a uevent file or database entry.
	 */
	MAX_TEXT_BYTES = 4096,
	MAX_LISTINGS = 2,
};

/*
 * The symbolic links that point at a sysfs device, by which programs find it. The paths are below
 * /sys.
 */
struct sysfs_listings {
	char paths[MAX_LISTINGS][PATH_MAX];
	size_t count;
};

static void get_listings(const struct sysfs_device *device, struct sysfs_listings *listings)
{
	const char *name = path_name(device->devpath);

	if (device->subsystem_kind == SYSFS_BUS)
		snprintf(listings->paths[0], PATH_MAX, "/bus/%s/devices/%s", device->subsystem,
			 name);
	else
		snprintf(listings->paths[0], PATH_MAX, "/class/%s/%s", device->subsystem, name);
	listings->count = 1;
	if (device->devname)
		snprintf(listings->paths[listings->count++], PATH_MAX, "/dev/char/%u:%u",
			 device->major, device->minor);
}

/* Formats the name under which udev files a device in /run/udev, such as "c226:0". */
static void get_database_id(const struct sysfs_device *device, char id[static PATH_MAX])
{
	if (device->devname)
		snprintf(id, PATH_MAX, "c%u:%u", device->major, device->minor);
	else
		snprintf(id, PATH_MAX, "+%s:%s", device->subsystem, path_name(device->devpath));
}

/* Returns whether the fake /sys has an entry whose path is `path` followed by `suffix`. */
static bool exists_in_sysfs(const char *root, const char *path, const char *suffix)
{
	char real_path[PATH_MAX];
	struct stat status;

	snprintf(real_path, sizeof(real_path), "%s/sys%s%s", root, path, suffix);
	return lstat(real_path, &status) == 0;
}

static bool fail_device(const struct sysfs_device *device, int code, const char *verb,
			struct error *error)
{
	errno = code;
	return fail_errno(error, device->devpath, verb);
}

/*
 * Makes a relative link between two paths below /sys, spelled as the kernel spells it: up to the
 * deepest directory that contains both the link and the target, and then down to the target.
 */
static void make_sysfs_link(struct tree_writer *writer, const char *link, const char *target)
{
	char relative[PATH_MAX] = "";
	size_t common = 0;

	for (size_t i = 0; link[i] && link[i] == target[i]; i++) {
		if (link[i] == '/')
			common = i + 1;
	}
	for (const char *at = link + common; *at; at++) {
		if (*at == '/')
			text_append(relative, sizeof(relative), "../");
	}
	text_append(relative, sizeof(relative), "%s", target + common);
	tree_make_link(writer, relative, "/sys%s", link);
}

static void make_link_in_device(struct tree_writer *writer, const struct sysfs_device *device,
				const char *name, const char *target)
{
	char link[PATH_MAX];

	snprintf(link, sizeof(link), "%s/%s", device->devpath, name);
	make_sysfs_link(writer, link, target);
}

/* Makes the `subsystem`, `device` and `driver` links in a device's own directory. */
static void make_outgoing_links(struct tree_writer *writer, const struct sysfs_device *device)
{
	char target[PATH_MAX];

	snprintf(target, sizeof(target), "/%s/%s",
		 device->subsystem_kind == SYSFS_BUS ? "bus" : "class", device->subsystem);
	make_link_in_device(writer, device, "subsystem", target);
	if (device->parent)
		make_link_in_device(writer, device, "device", device->parent);
	if (device->driver) {
		assert(device->subsystem_kind == SYSFS_BUS);
		text_append(target, sizeof(target), "/drivers/%s", device->driver);
		tree_make_directories(writer, "/sys%s/", target);
		make_link_in_device(writer, device, "driver", target);
	}
}

/*
 * The text of a sysfs or udev file that is being built. The two spare bytes let write_text() notice
 * an overflow.
 */
struct sysfs_text {
	char bytes[MAX_TEXT_BYTES + 2];
};

static void append_lines(struct sysfs_text *text, const char *prefix, const char *const *lines)
{
	for (size_t i = 0; lines && lines[i]; i++)
		text_append(text->bytes, sizeof(text->bytes), "%s%s\n", prefix, lines[i]);
}

static void write_text(struct tree_writer *writer, const struct sysfs_text *text, const char *path)
{
	const size_t size = strlen(text->bytes);

	if (size > MAX_TEXT_BYTES && !writer->failed) {
		fail_with(writer->error, "%s: would be over %d bytes", path, MAX_TEXT_BYTES);
		writer->failed = true;
	}
	tree_write_file(writer, text->bytes, size, "%s", path);
}

static void write_uevent(struct tree_writer *writer, const struct sysfs_device *device)
{
	struct sysfs_text text = { "" };
	char path[PATH_MAX];

	if (device->devname)
		text_append(text.bytes, sizeof(text.bytes), "MAJOR=%u\nMINOR=%u\nDEVNAME=%s\n",
			    device->major, device->minor, device->devname);
	if (device->driver)
		text_append(text.bytes, sizeof(text.bytes), "DRIVER=%s\n", device->driver);
	append_lines(&text, "", device->uevent);
	snprintf(path, sizeof(path), "/sys%s/uevent", device->devpath);
	write_text(writer, &text, path);
}

/*
 * Writes a device's entry in the udev database. An I: line marks the device as initialised, E: is a
 * property, G: a tag, Q: a current tag, and V: the version of the format.
 */
static void write_database_entry(struct tree_writer *writer, const struct sysfs_device *device)
{
	struct sysfs_text text = { "I:1\n" };
	char id[PATH_MAX], path[PATH_MAX];

	get_database_id(device, id);
	snprintf(path, sizeof(path), "/run/udev/data/%s", id);
	/* udev keeps no database entry for a device that has no node, properties or tags. */
	if (!device->devname && !device->properties && !device->tags && !device->unindexed_tags) {
		tree_remove(writer, "%s", path);
		return;
	}
	append_lines(&text, "E:", device->properties);
	append_lines(&text, "G:", device->tags);
	append_lines(&text, "G:", device->unindexed_tags);
	append_lines(&text, "Q:", device->tags);
	append_lines(&text, "Q:", device->unindexed_tags);
	text_append(text.bytes, sizeof(text.bytes), "V:1\n");
	write_text(writer, &text, path);
}

/*
 * Writes a device's attributes, uevent file and udev database entry, which udev_change_device() may
 * replace.
 */
static void write_contents(struct tree_writer *writer, const struct sysfs_device *device)
{
	for (const struct sysfs_attribute *at = device->attributes; at && at->name; at++)
		tree_write_file(writer, at->value, strlen(at->value), "/sys%s/%s", device->devpath,
				at->name);
	write_uevent(writer, device);
	write_database_entry(writer, device);
}

/* Removes the grouping directories above a removed device, such as "drm", if they are empty. */
static void remove_empty_parents(const char *root, const char *devpath)
{
	const size_t top_length = strlen(root) + strlen("/sys" DEVICES);
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/sys%s", root, devpath);
	for (char *slash; (slash = strrchr(path + top_length, '/'));) {
		*slash = '\0';
		if (rmdir(path) != 0)
			return;
	}
}

/* An nftw() callback that stops the walk at the uevent file of a child device. */
static int stop_at_child(const char *path, const struct stat *status UNUSED, int type UNUSED,
			 struct FTW *position)
{
	return position->level > 1 && strcmp(path + position->base, "uevent") == 0;
}

static bool has_child(const char *root, const struct sysfs_device *device)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/sys%s", root, device->devpath);
	return nftw(path, stop_at_child, 8, FTW_PHYS) > 0;
}

/* Removes whichever of a device's files exist, starting with those by which programs find it. */
static bool remove_files(const char *root, const struct sysfs_device *device, struct error *error)
{
	struct tree_writer writer = { .root = root, .error = error };
	struct sysfs_listings listings;
	char id[PATH_MAX];

	if (has_child(root, device))
		return fail_device(device, ENOTEMPTY, "remove the device", error);
	get_listings(device, &listings);
	get_database_id(device, id);
	for (size_t i = 0; device->tags && device->tags[i]; i++)
		tree_remove(&writer, "/run/udev/tags/%s/%s", device->tags[i], id);
	for (size_t i = 0; i < listings.count; i++)
		tree_remove(&writer, "/sys%s", listings.paths[i]);
	tree_remove(&writer, "/run/udev/data/%s", id);
	tree_remove(&writer, "/sys%s", device->devpath);
	remove_empty_parents(root, device->devpath);
	return !writer.failed;
}

bool udev_create_directories(const char *root, struct error *error)
{
	static const char *const directories[] = { "/sys/bus", "/sys/class", "/sys/dev/char",
						   "/sys/devices", "/run/udev/data" };
	struct tree_writer writer = { .root = root, .error = error };

	for (size_t i = 0; i < ARRAY_SIZE(directories); i++)
		tree_make_directories(&writer, "%s/", directories[i]);
	return !writer.failed;
}

static bool is_added(const char *root, const struct sysfs_device *device)
{
	assert(strncmp(device->devpath, DEVICES, strlen(DEVICES)) == 0);
	return exists_in_sysfs(root, device->devpath, "/uevent");
}

bool udev_add_device(const char *root, const struct sysfs_device *device, struct error *error)
{
	struct tree_writer writer = { .root = root, .error = error };
	struct sysfs_listings listings;
	char text[PATH_MAX];

	if (is_added(root, device))
		return fail_device(device, EEXIST, "add the device", error);
	get_listings(device, &listings);
	for (size_t i = 0; i < listings.count; i++) {
		if (exists_in_sysfs(root, listings.paths[i], ""))
			return fail_device(device, EEXIST, "add the device", error);
	}

	write_contents(&writer, device);
	if (device->devname) {
		snprintf(text, sizeof(text), "%u:%u\n", device->major, device->minor);
		tree_write_file(&writer, text, strlen(text), "/sys%s/dev", device->devpath);
	}
	make_outgoing_links(&writer, device);

	for (size_t i = 0; i < listings.count; i++)
		make_sysfs_link(&writer, listings.paths[i], device->devpath);
	get_database_id(device, text);
	for (size_t i = 0; device->tags && device->tags[i]; i++)
		tree_write_file(&writer, "", 0, "/run/udev/tags/%s/%s", device->tags[i], text);

	if (writer.failed) {
		struct error ignored;

		remove_files(root, device, &ignored);
	}
	return !writer.failed;
}

bool udev_change_device(const char *root, const struct sysfs_device *device, struct error *error)
{
	struct tree_writer writer = { .root = root, .error = error };

	if (!is_added(root, device))
		return fail_device(device, ENODEV, "change the device", error);
	write_contents(&writer, device);
	return !writer.failed;
}

bool udev_set_attribute(const char *root, const struct sysfs_device *device, const char *name,
			const void *data, size_t size, struct error *error)
{
	struct tree_writer writer = { .root = root, .error = error };

	if (!is_added(root, device))
		return fail_device(device, ENODEV, "change the device", error);
	tree_write_file(&writer, data, size, "/sys%s/%s", device->devpath, name);
	return !writer.failed;
}

bool udev_remove_device(const char *root, const struct sysfs_device *device, struct error *error)
{
	if (!is_added(root, device))
		return fail_device(device, ENODEV, "remove the device", error);
	return remove_files(root, device, error);
}
