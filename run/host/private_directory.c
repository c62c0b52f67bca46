#include "run/host/private_directory.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/text.h"
#include "run/udev/tree.h"

enum {
	/* The longest TMPDIR under which a node's path still fits in a Unix socket's address. */
	MAX_PARENT_LENGTH = 40,
};

static bool is_usable_parent(const char *path)
{
	/*
	 * Directly under /, the run's private temporary directory's path would start with two
	 * slashes.
	 */
	if (strlen(path) > MAX_PARENT_LENGTH || strcmp(path, "/") == 0)
		return false;
	/*
	 * The run's private temporary directory may hold a link to the preload library, for use in
	 * LD_PRELOAD.
	 */
	return !strpbrk(path, LD_PRELOAD_SPECIALS);
}

/*
 * Returns the real path of TMPDIR, or of /tmp if TMPDIR will not do, or NULL. The caller frees it.
 */
static char *find_parent(void)
{
	const char *tmpdir = getenv("TMPDIR");

	if (tmpdir) {
		char *path = realpath(tmpdir, NULL);

		if (path && is_usable_parent(path))
			return path;
		free(path);
	}
	return realpath("/tmp", NULL);
}

static char *make_directory(const char *parent, struct error *error)
{
	char *path = text_format("%s/malidp-sim-XXXXXX", parent);

	if (!path) {
		fail_memory(error);
		return NULL;
	}
	if (!mkdtemp(path)) {
		fail_errno(error, parent, "make a directory there");
		free(path);
		return NULL;
	}
	return path;
}

static void run_remover(int socket, const void *path)
{
	char byte;

	watchdog_detach("malidp-remover", socket, -1);
	while (read(socket, &byte, 1) < 0 && errno == EINTR)
		continue;
	remove_recursively(path);
}

bool private_directory_init(struct private_directory *directory, struct error *error)
{
	char *parent = find_parent();

	directory->path = make_directory(parent ? parent : "/tmp", error);
	free(parent);
	if (!directory->path)
		return false;
	if (!watchdog_start(&directory->remover, run_remover, directory->path))
		return fail_errno(error, directory->path, "start the process that removes it");
	/*
	 * The process that removes the run's private temporary directory must be out of
	 * malidp-sim's process group even if it has not yet been scheduled.
	 */
	setpgid(directory->remover.pid, directory->remover.pid);
	return true;
}

void private_directory_finish(struct private_directory *directory)
{
	watchdog_finish(&directory->remover);
	/*
	 * The run's private temporary directory is still there if the watchdog process that removes
	 * it was killed or could not be started.
	 */
	if (directory->path)
		remove_recursively(directory->path);
	free(directory->path);
	directory->path = NULL;
}
