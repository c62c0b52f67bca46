/* A temporary directory for one test. */
#ifndef TESTS_SUPPORT_FOLDER_H
#define TESTS_SUPPORT_FOLDER_H

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

struct folder {
	char path[256];
};

static inline struct folder folder_create(void)
{
	const char *parent = getenv("TMPDIR");
	struct folder folder;

	snprintf(folder.path, sizeof(folder.path), "%s/malidp-sim-XXXXXX",
		 parent ? parent : "/tmp");
	if (!mkdtemp(folder.path))
		abort();
	return folder;
}

/* Returns the path of a file in a temporary directory. */
static inline struct folder folder_file(const struct folder *folder, const char *name)
{
	struct folder file;

	snprintf(file.path, sizeof(file.path), "%s/%s", folder->path, name);
	return file;
}

static inline int remove_dir_entry(const char *path, const struct stat *status, int kind,
				   struct FTW *walk)
{
	(void)status;
	(void)kind;
	(void)walk;
	return remove(path);
}

static inline void folder_remove(const struct folder *folder)
{
	nftw(folder->path, remove_dir_entry, 8, FTW_DEPTH | FTW_PHYS);
}

#endif
