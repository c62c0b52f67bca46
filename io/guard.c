#include "io/guard.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/text.h"
#include "util/scratch.h"

/* A file is known by its inode or, if it is not there yet, by a folder's and the way from there. */
struct guarded_file {
	dev_t device;
	ino_t inode;
	char *rest;
	enum guard_use use;
	bool stream; /* it is added to, not replaced */
	const char *role;
	char *path;
};

/* Follows one name of a path. `folder` exists, and `rest` is the way from it that does not. */
static bool step(char **folder, char **rest, const char *name)
{
	if (strcmp(name, ".") == 0)
		return true;
	if (**rest && strcmp(name, "..") == 0) {
		*strrchr(*rest, '/') = '\0';
		return true;
	}

	char *next = text_format("%s/%s", **rest ? *rest : *folder, name);
	char **grown = next && !**rest && access(next, F_OK) == 0 ? folder : rest;

	if (next && grown == rest && !**rest)
		memmove(next, next + strlen(*folder), strlen(name) + 2);
	free(*grown);
	*grown = next;
	return next != NULL;
}

/* For a path that leads nowhere yet. Returns the rest of the way, or NULL if out of memory. */
static char *locate(const char *path, struct stat *status)
{
	char *target = path_follow_links(path), *names = target ? target : strdup(path),
	     *left = NULL;
	char *folder = names ? strdup(*names == '/' ? "/" : ".") : NULL, *rest = strdup("");
	bool ok = folder && rest;

	for (const char *name = ok ? strtok_r(names, "/", &left) : NULL; ok && name;
	     name = strtok_r(NULL, "/", &left))
		ok = step(&folder, &rest, name);
	if (ok && stat(folder, status) != 0)
		*status = (struct stat){ 0 };
	free(folder);
	free(names);
	if (ok)
		return rest;
	free(rest);
	return NULL;
}

void guard_add(struct guard *guard, enum guard_use use, const char *role, const char *path)
{
	const bool dash = strcmp(path, "-") == 0, stream = path_is_stream(path);
	struct stat status = { 0 };
	const bool exists = (dash ? fstat(use == GUARD_READ ? STDIN_FILENO : STDOUT_FILENO, &status)
				  : stat(path, &status)) == 0;

	if (exists ? !S_ISREG(status.st_mode) : stream)
		return;

	char *rest = exists ? strdup("") : locate(path, &status);
	char *name = strdup(!dash		? path
			    : use == GUARD_READ ? "standard input"
						: "standard output");
	struct guarded_file *files = rest && name ? array_grow(guard->files, &guard->capacity,
							       guard->count, sizeof(*files))
						  : NULL;

	if (!files) {
		guard->failed = !fail_memory(&guard->error);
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
		guard->failed = !fail_memory(&guard->error);
	free(path);
}

static int compare_places(const struct guarded_file *a, const struct guarded_file *b)
{
	if (a->device != b->device)
		return a->device < b->device ? -1 : 1;
	if (a->inode != b->inode)
		return a->inode < b->inode ? -1 : 1;
	return strcmp(a->rest, b->rest);
}

/* In this order, a file that has any clash has one between neighbours. */
static int compare_files(const void *first, const void *second)
{
	const struct guarded_file *a = first, *b = second;
	const int order = compare_places(a, b);

	return order ? order : a->use != b->use ? (int)a->use - (int)b->use : a->stream - b->stream;
}

static bool check_pair(const struct guarded_file *a, const struct guarded_file *b,
		       struct error *error)
{
	if (compare_places(a, b) != 0 || b->use == GUARD_READ || a->use == GUARD_WRITE_OURS)
		return true;
	if (a->use == GUARD_READ)
		return fail_with(
			error,
			"%s: %s would overwrite %s, which is read as %s; nothing was written",
			b->path, b->role, strcmp(a->path, b->path) ? a->path : "this file",
			a->role);
	return (a->stream && b->stream) ||
	       fail_with(error, "%s: %s and %s would go to the same file; nothing was written",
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
