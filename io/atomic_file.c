/* Writes a file under a temporary name, so that a failure leaves nothing half written. */
#include <errno.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/temporary.h"

/* Creates a file's parent directories. The path is modified temporarily during the call. */
static bool make_directories(char *path, struct error *error)
{
	for (char *slash = strchr(path + (*path == '/'), '/'); slash;
	     slash = strchr(slash + 1, '/')) {
		*slash = '\0';

		if (access(path, F_OK) != 0 && mkdir(path, 0777) != 0 && errno != EEXIST) {
			fail_errno(error, path, "make the directory");
			*slash = '/';
			return false;
		}
		*slash = '/';
	}
	return true;
}

static FILE *open_temporary(struct atomic_file *out)
{
	char *name;
	const int fd = temporary_create(out->target, &name);

	out->temporary = name;
	out->replaces = true;
	if (fd < 0)
		return NULL;

	FILE *file = fdopen(fd, "wb");

	if (!file)
		close(fd);
	return file;
}

/*
 * Copies a replaced file's owner and mode, as far as that is allowed: some file systems have no
 * modes, and only root can change a file's owner.
 */
static void inherit(FILE *file, const struct stat *old)
{
	mode_t mode = old->st_mode & 0777;

	if (fchown(fileno(file), old->st_uid, old->st_gid) != 0 &&
	    fchown(fileno(file), (uid_t)-1, old->st_gid) != 0) {
		/*
		 * The old file's group could not be kept, so the new group gets no more permissions
		 * than "others" had.
		 */
		mode &= 0707 | (mode & 07) << 3;
	}
	fchmod(fileno(file), mode);
}

static bool open_target(struct atomic_file *out, enum path_kind kind, struct error *error)
{
	struct stat old;
	const bool exists = kind != PATH_DERIVED && stat(out->path, &old) == 0;
	const bool special = exists && !S_ISREG(old.st_mode);

	if (kind == PATH_USER_STREAM && (special || path_is_stream(out->target))) {
		out->file = strcmp(out->path, "-") == 0 ? stdout : fopen(out->path, "abe");
	} else if (special) {
		return fail_with(error, "%s: cannot write: it is not a regular file", out->path);
	} else {
		if (!make_directories(out->target, error))
			return false;
		out->file = open_temporary(out);
		if (out->file && exists)
			inherit(out->file, &old);
	}
	if (!out->file)
		return fail_errno(error, out->path, "write");
	return true;
}

bool atomic_file_open(struct atomic_file *out, const char *path, enum path_kind kind,
		      struct error *error)
{
	*out = (struct atomic_file){ .path = strdup(path) };
	out->target = kind == PATH_DERIVED ? strdup(path) : path_follow_links(path);
	if (!out->path || !out->target)
		fail_errno(error, path, "write");
	else if (open_target(out, kind, error))
		return true;
	atomic_file_discard(out);
	return false;
}

/* Flushes an output file and renames it to its final name. Sets errno on failure. */
static bool complete(struct atomic_file *out)
{
	const int earlier = errno;

	if (fflush(out->file) != 0)
		return false;
	if (ferror(out->file)) {
		errno = earlier ? earlier : EIO;
		return false;
	}
	if (!out->replaces)
		return true;

	char *name = out->temporary;
	const bool installed = temporary_install(fileno(out->file), &name, out->target);

	out->temporary = name;
	return installed;
}

bool atomic_file_commit(struct atomic_file *out, struct error *error)
{
	const char *name = out->file == stdout ? "standard output" : out->path;
	const bool ok = complete(out);

	if (!ok && errno == ECANCELED)
		fail_with(error, "%s: cannot write: gave up waiting for it to be read", name);
	else if (!ok)
		fail_errno(error, name, "write");
	atomic_file_discard(out);
	return ok;
}

void atomic_file_discard(struct atomic_file *out)
{
	/*
	 * Only the file's lock reserves its temporary name, so unlink the name before closing the
	 * file.
	 */
	if (out->temporary)
		unlink(out->temporary);
	if (out->file && out->file != stdout) {
		/* Drop the bytes in stdio's buffer, because flushing them to a pipe could block. */
		__fpurge(out->file);
		fclose(out->file);
	}
	free(out->temporary);
	free(out->target);
	free(out->path);
	*out = (struct atomic_file){ 0 };
}

bool file_write(const char *path, enum path_kind kind, const void *data, size_t size,
		struct error *error)
{
	struct atomic_file out;

	if (!atomic_file_open(&out, path, kind, error))
		return false;
	fwrite(data, 1, size, out.file);
	return atomic_file_commit(&out, error);
}
