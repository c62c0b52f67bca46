/* The private folder, with what a program finds in place of /dev, /sys and udev's database. */
#ifndef RUN_HOST_TREE_H
#define RUN_HOST_TREE_H

#include "run/host.h"

#define TREE_RUNTIME_FOLDER "/xdg"
#define TREE_DEBUGFS "/sys/kernel/debug"
/* Spaces and colons separate the paths in LD_PRELOAD, and the loader expands $LIB and the like. */
#define LD_PRELOAD_SPECIALS " :$"

/* Makes an empty folder that only its user can enter. The caller frees the path. */
char *tree_create(struct error *error);
/* Everything but the nodes themselves. */
bool tree_fill(const char *root, const struct host_options *options, struct error *error);
/* It needs one free fd, and allocates nothing, so a child of a threaded process may call it. */
void tree_remove(const char *root);

#endif
