/*
 * Fills the private directory with what a program finds in place of /dev, /sys and the udev
 * database. The card is laid out as libdrm, libudev and IGT expect of a platform device.
 */
#ifndef RUN_HOST_FAKE_TREE_H
#define RUN_HOST_FAKE_TREE_H

#include "run/host.h"

/*
 * The XDG_RUNTIME_DIR for a user who has none, relative to the run's private temporary directory.
 */
#define FAKE_RUNTIME_DIRECTORY "/xdg"
#define FAKE_DEBUGFS "/sys/kernel/debug"

/*
 * Creates the whole fake tree under `root`, apart from the nodes' sockets, which the server binds.
 */
bool fake_tree_populate(const char *root, const struct host_options *options, struct error *error);

#endif
