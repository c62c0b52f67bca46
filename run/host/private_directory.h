/*
 * The private directory of a run, which holds the fake /dev, /sys and /run trees. A watchdog
 * process removes the directory if malidp-sim is killed, after the last spawned process has gone.
 */
#ifndef RUN_HOST_PRIVATE_DIRECTORY_H
#define RUN_HOST_PRIVATE_DIRECTORY_H

#include "io/error.h"
#include "run/process/watchdog.h"

/* Spaces and colons separate the paths in LD_PRELOAD, and the loader expands $LIB and the like. */
#define LD_PRELOAD_SPECIALS " :$"

struct private_directory {
	char *path;
	/*
	 * The process that removes the run's private temporary directory once every copy of
	 * `remover.socket`, in any process, is closed.
	 */
	struct watchdog remover;
};

/*
 * Makes an empty directory that only the user can enter. `directory` must start zeroed, and needs
 * private_directory_finish() even after a failure.
 */
bool private_directory_init(struct private_directory *directory, struct error *error);
/*
 * Removes the run's private directory at once, so the caller must first end the processes that use
 * it.
 */
void private_directory_finish(struct private_directory *directory);

#endif
