#include "io/guard.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/text.h"
#include "util/scratch.h"

/*
 * A file is identified by its inode. A file that does not exist yet is identified by the inode of
 * its deepest existing directory, and the rest of its path.
 */
struct guarded_file {
	dev_t device;
	ino_t inode;
	char *rest;
	enum guard_use use;
	/*
	 * True for an already open fd such as /dev/stdout, whose file is appended to and not
	 * replaced.
	 */
	bool stream;
	const char *role;
	char *path;
};

/*
 * Follows one component of a path. `directory` is the part of the path so far that exists, and
 * `rest` is the part that does not. Returns false if memory runs out.
 */
static bool step(char **directory, char **rest, const char *name)
{
	if (strcmp(name, ".") == 0)
		return true;
	if (**rest && strcmp(name, "..") == 0) {
		*strrchr(*rest, '/') = '\0';
		return true;
	}

	if (!**rest) {
		char *next = text_format("%s/%s", *directory, name);

		if (!next)
			return false;
		if (access(next, F_OK) == 0) {
			free(*directory);
			*directory = next;
			return true;
		}
		free(next);
	}

	char *longer = text_format("%s/%s", *rest, name);

	free(*rest);
	*rest = longer;
	return longer != NULL;
}

/*
 * For a path that does not exist, gets the status of its deepest existing directory. Returns the
 * rest of the path as a new string, or NULL if memory runs out.
 */
static char *locate(const char *path, struct stat *status)
{
	char *names = path_follow_links(path), *left = NULL;

	if (!names)
		names = strdup(path);
	if (!names)
		return NULL;

	char *directory = strdup(*names == '/' ? "/" : "."), *rest = strdup("");
	bool ok = directory && rest;

	for (const char *name = strtok_r(names, "/", &left); ok && name;
	     name = strtok_r(NULL, "/", &left))
		ok = step(&directory, &rest, name);
	if (ok && stat(directory, status) != 0)
		*status = (struct stat){ 0 };
	free(directory);
	free(names);
	if (ok)
		return rest;
	free(rest);
	return NULL;
}

static void run_out_of_memory(struct guard *guard)
{
	guard->failed = true;
	fail_memory(&guard->error);
}

void guard_add(struct guard *guard, enum guard_use use, const char *role, const char *path)
{
	const bool stream = path_is_stream(path);
	const char *shown = path;
	struct stat status = { 0 };
	bool exists;

	if (strcmp(path, "-") == 0) {
		exists = fstat(use == GUARD_READ ? STDIN_FILENO : STDOUT_FILENO, &status) == 0;
		shown = use == GUARD_READ ? "standard input" : "standard output";
	} else {
		exists = stat(path, &status) == 0;
	}
	if (exists ? !S_ISREG(status.st_mode) : stream)
		return;

	char *rest = exists ? strdup("") : locate(path, &status);
	char *name = strdup(shown);
	struct guarded_file *files = NULL;

	if (rest && name)
		files = array_grow(guard->files, &guard->capacity, guard->count, sizeof(*files));
	if (!files) {
		run_out_of_memory(guard);
		free(rest);
		free(name);
		return;
	}
	guard->files = files;
	files[guard->count++] = (struct guarded_file){
		.device = status.st_dev,
		.inode = status.st_ino,
		.rest = rest,
		.use = use,
		.stream = stream,
		.role = role,
		.path = name,
	};
}

void guard_take(struct guard *guard, enum guard_use use, const char *role, char *path)
{
	if (path)
		guard_add(guard, use, role, path);
	else
		run_out_of_memory(guard);
	free(path);
}

static int compare_identities(const struct guarded_file *a, const struct guarded_file *b)
{
	if (a->device != b->device)
		return a->device < b->device ? -1 : 1;
	if (a->inode != b->inode)
		return a->inode < b->inode ? -1 : 1;
	return strcmp(a->rest, b->rest);
}

/*
 * Orders a command's files so that, if any two uses of one file conflict, then two adjacent entries
 * do.
 */
static int compare_files(const void *first, const void *second)
{
	const struct guarded_file *a = first, *b = second;
	const int order = compare_identities(a, b);

	if (order != 0)
		return order;
	if (a->use != b->use)
		return (int)a->use - (int)b->use;
	return a->stream - b->stream;
}

static bool check_pair(const struct guarded_file *a, const struct guarded_file *b,
		       struct error *error)
{
	if (compare_identities(a, b) != 0 || b->use == GUARD_READ || a->use == GUARD_WRITE_OURS)
		return true;
	if (a->use == GUARD_READ)
		return fail_with(
			error,
			"%s: %s would overwrite %s, which is read as %s; nothing was written",
			b->path, b->role, strcmp(a->path, b->path) ? a->path : "this file",
			a->role);
	if (a->stream && b->stream)
		return true;
	return fail_with(error, "%s: %s and %s would go to the same file; nothing was written",
			 a->path, a->role, b->role);
}

bool guard_check(struct guard *guard, struct error *error)
{
	guard_add(guard, GUARD_WRITE, "what is printed", "-");

	bool ok = !guard->failed;

	if (!ok)
		*error = guard->error;
	if (guard->count > 1)
		qsort(guard->files, guard->count, sizeof(*guard->files), compare_files);
	for (size_t i = 1; ok && i < guard->count; i++)
		ok = check_pair(&guard->files[i - 1], &guard->files[i], error);
	for (size_t i = 0; i < guard->count; i++) {
		free(guard->files[i].rest);
		free(guard->files[i].path);
	}
	free(guard->files);
	*guard = (struct guard){ 0 };
	return ok;
}
