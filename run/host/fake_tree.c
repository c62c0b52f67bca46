#include "run/host/fake_tree.h"

#include <dirent.h>
#include <limits.h>
#include <sys/stat.h>

#include "io/file.h"
#include "run/preload/hidden.h"
#include "run/udev/device.h"
#include "run/udev/tree.h"

#define DEVICE_NAME "display"
#define DEVICE_PATH "/devices/platform/" DEVICE_NAME

/*
 * Links the machine's harmless devices into the fake /dev, so that a listing of /dev shows them.
 * The links serve only listings: the preload library does not redirect a path such as /dev/null.
 */
static void link_real_devices(struct tree_writer *writer)
{
	DIR *directory = opendir("/dev");

	if (!directory)
		return;
	for (const struct dirent *entry; (entry = readdir(directory));) {
		char path[PATH_MAX];

		snprintf(path, sizeof(path), "/dev/%s", entry->d_name);
		if (entry->d_name[0] != '.' && !dev_name_is_hidden(entry->d_name))
			tree_make_link(writer, path, "%s", path);
	}
	closedir(directory);
}

static bool make_skeleton(const char *root, const struct host_options *options, struct error *error)
{
	static const char *const real[] = { "/sys/devices/system", "/sys/fs", "/sys/kernel/mm" };
	struct tree_writer writer = { .root = root, .error = error };
	char runtime[PATH_MAX];

	snprintf(runtime, sizeof(runtime), "%s" FAKE_RUNTIME_DIRECTORY, root);
	if (mkdir(runtime, 0700) != 0)
		return fail_errno(error, runtime, "create");
	if (!udev_create_directories(root, error))
		return false;
	tree_make_directories(&writer, "/dev/");
	tree_make_directories(&writer, FAKE_DEBUGFS "/");
	for (size_t i = 0; i < ARRAY_SIZE(real); i++)
		tree_make_link(&writer, real[i], "%s", real[i]);
	link_real_devices(&writer);
	for (size_t i = 0; i < options->n_nodes; i++)
		tree_make_directories(&writer, "%s", options->nodes[i].path);
	return !writer.failed;
}

static bool add_platform_device(const char *root, const char *compatible, struct error *error)
{
	char of_compatible[256], modalias[256];
	const struct sysfs_device device = {
		.devpath = DEVICE_PATH,
		.subsystem = "platform",
		.subsystem_kind = SYSFS_BUS,
		.driver = "mali-dp",
		.uevent = (const char *const[]){ ("OF_NAME=" DEVICE_NAME),
						 ("OF_FULLNAME=/" DEVICE_NAME), of_compatible,
						 "OF_COMPATIBLE_N=1", modalias, NULL },
	};

	snprintf(of_compatible, sizeof(of_compatible), "OF_COMPATIBLE_0=%s", compatible);
	snprintf(modalias, sizeof(modalias), "MODALIAS=of:N" DEVICE_NAME "T(null)C%s", compatible);
	return udev_add_device(root, &device, error);
}

static bool add_card(const char *root, const struct node *node, struct error *error)
{
	static const char debugfs_name[] = "mali-dp dev=" DEVICE_NAME " unique=" DEVICE_NAME "\n";
	struct tree_writer writer = { .root = root, .error = error };
	char devpath[PATH_MAX];
	const struct sysfs_device device = {
		.devpath = devpath,
		.subsystem = "drm",
		.subsystem_kind = SYSFS_CLASS,
		.parent = DEVICE_PATH,
		.devname = node->path + strlen("/dev/"),
		.major = node->major,
		.minor = node->minor,
		.uevent = (const char *const[]){ "DEVTYPE=drm_minor", NULL },
		.properties =
			(const char *const[]){ "ID_PATH=platform-" DEVICE_NAME,
					       "ID_FOR_SEAT=drm-platform-" DEVICE_NAME, NULL },
		.tags = (const char *const[]){ "seat", "master-of-seat", NULL },
		.unindexed_tags = (const char *const[]){ "uaccess", NULL },
	};

	snprintf(devpath, sizeof(devpath), DEVICE_PATH "/drm/%s", path_name(node->path));
	if (!udev_add_device(root, &device, error))
		return false;
	tree_write_file(&writer, debugfs_name, strlen(debugfs_name), FAKE_DEBUGFS "/dri/%u/name",
			node->minor);
	return !writer.failed;
}

bool fake_tree_populate(const char *root, const struct host_options *options, struct error *error)
{
	bool has_platform_device = false;

	if (!make_skeleton(root, options, error))
		return false;
	for (size_t i = 0; i < options->n_nodes; i++) {
		if (options->nodes[i].kind != NODE_DRM)
			continue;
		if (!has_platform_device) {
			if (!add_platform_device(root, options->compatible, error))
				return false;
			has_platform_device = true;
		}
		if (!add_card(root, &options->nodes[i], error))
			return false;
	}
	return true;
}
