/*
 * Adds, changes and removes devices in the fake sysfs tree and udev database, where libudev and
 * libdrm look for them, much as umockdev's testbed does. No uevent is sent, and the device's node
 * in /dev is left to the server (run/host/server.h).
 *
 * Each function takes `root`, the directory that holds the fake /sys and /run. The files are the
 * only state, so the caller keeps its `struct sysfs_device` to change or remove the device later.
 * Only one thread at a time may change the devices under a root.
 */
#ifndef RUN_UDEV_DEVICE_H
#define RUN_UDEV_DEVICE_H

#include "io/error.h"

enum sysfs_subsystem_kind {
	SYSFS_CLASS, /* The device is listed in /sys/class/SUBSYSTEM. */
	SYSFS_BUS,   /* The device is listed in /sys/bus/SUBSYSTEM/devices. */
};

/* A text file in a device's sysfs directory. */
struct sysfs_attribute {
	/* The attribute's path in the device's sysfs directory, such as "power/control". */
	const char *name;
	/* The whole contents of the sysfs attribute, with any final newline. */
	const char *value;
};

/*
 * The description of a fake sysfs device. Each of its lists ends with a NULL string or name, and
 * may be NULL if empty.
 */
struct sysfs_device {
	/* The device's directory below /sys, such as "/devices/platform/display/drm/card0". */
	const char *devpath;
	const char *subsystem;
	enum sysfs_subsystem_kind subsystem_kind;
	/* The devpath of the parent device, to which the `device` link points, or NULL for none. */
	const char *parent;
	const char *driver; /* The name of the driver that a bus device is bound to, or NULL. */

	/*
	 * A character device's node below /dev, such as "dri/card0"; NULL for a device with no
	 * node.
	 */
	const char *devname;
	uint32_t major, minor;

	const struct sysfs_attribute *attributes;
	/* The "KEY=value" lines of the uevent file, apart from MAJOR, MINOR, DEVNAME and DRIVER. */
	const char *const *uevent;

	/* The "KEY=value" properties that udev's rules would add, for the udev database. */
	const char *const *properties;
	/* The udev tags that are in the database entry and are also indexed in /run/udev/tags. */
	const char *const *tags;
	/*
	 * Further udev tags that are only in the database entry, so enumerating by tag misses them.
	 */
	const char *const *unindexed_tags;
};

/* Creates the directories that sysfs and the udev database have even when there is no device. */
bool udev_create_directories(const char *root, struct error *error);

/*
 * Adds a device. The links by which programs find the device are made last, so a program never
 * finds half a device. Fails with EEXIST if the devpath, the name in the subsystem or the number is
 * taken.
 */
bool udev_add_device(const char *root, const struct sysfs_device *device, struct error *error);
/*
 * Rewrites a device's attributes, uevent file and database entry, each file atomically. Only
 * `attributes`, `uevent` and `properties` may differ from the description that was added.
 */
bool udev_change_device(const char *root, const struct sysfs_device *device, struct error *error);
/*
 * Creates or atomically replaces one attribute of a device, with data that may be binary. A program
 * that already has the attribute open keeps reading the old contents.
 */
bool udev_set_attribute(const char *root, const struct sysfs_device *device, const char *name,
			const void *data, size_t size, struct error *error);
/* Removes all files and links of a device. Fails with ENOTEMPTY while the device has a child. */
bool udev_remove_device(const char *root, const struct sysfs_device *device, struct error *error);

#endif
