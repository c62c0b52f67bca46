/* A temporary directory for one test. */
#ifndef TESTS_SUPPORT_TEMP_DIR_H
#define TESTS_SUPPORT_TEMP_DIR_H

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

struct temp_path {
	char path[256];
};

static inline struct temp_path temp_dir_create(void)
{
	const char *parent = getenv("TMPDIR");
	struct temp_path directory;

	snprintf(directory.path, sizeof(directory.path), "%s/malidp-sim-XXXXXX",
		 parent ? parent : "/tmp");
	if (!mkdtemp(directory.path))
		abort();
	return directory;
}

/* Returns the path of a file in a temporary directory. */
static inline struct temp_path temp_dir_file(const struct temp_path *directory, const char *name)
{
	struct temp_path file;

	snprintf(file.path, sizeof(file.path), "%s/%s", directory->path, name);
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

static inline void temp_dir_remove(const struct temp_path *directory)
{
	nftw(directory->path, remove_dir_entry, 8, FTW_DEPTH | FTW_PHYS);
}

#endif
