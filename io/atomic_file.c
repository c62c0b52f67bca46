/* Writing a file under a temporary name, so that a failure leaves nothing half done. */
#include <errno.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/temporary.h"

/* Makes the folders that lead to a file. The path is changed while it works. */
static bool make_folders(char *path, struct error *error)
{
	for (char *slash = strchr(path + (*path == '/'), '/'); slash;
	     slash = strchr(slash + 1, '/')) {
		*slash = '\0';

		const bool ok = access(path, F_OK) == 0 || mkdir(path, 0777) == 0 ||
				errno == EEXIST || fail_errno(error, path, "make the folder");

		*slash = '/';
		if (!ok)
			return false;
	}
	return true;
}

static FILE *open_temporary(struct atomic_file *out)
{
	const int fd = temporary_create(out->target, &out->temporary);
	FILE *file = fd < 0 ? NULL : fdopen(fd, "wb");

	if (fd >= 0 && !file)
		close(fd);
	out->replaces = true;
	return file;
}

/* As far as we are allowed to: some file systems have no modes, and only root gives files away. */
static void inherit(FILE *file, const struct stat *old)
{
	const bool same_group = fchown(fileno(file), old->st_uid, old->st_gid) == 0 ||
				fchown(fileno(file), (uid_t)-1, old->st_gid) == 0;

	/* Another group gets no more than everyone had. */
	fchmod(fileno(file), old->st_mode & (same_group ? 0777 : 0707 | (old->st_mode & 07) << 3));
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
	} else if (make_folders(out->target, error)) {
		out->file = open_temporary(out);
		if (out->file && exists)
			inherit(out->file, &old);
	} else {
		return false;
	}
	return out->file || fail_errno(error, out->path, "write");
}

bool atomic_file_open(struct atomic_file *out, const char *path, enum path_kind kind,
		      struct error *error)
{
	*out = (struct atomic_file){ .path = strdup(path) };
	out->target = kind == PATH_DERIVED ? strdup(path) : path_follow_links(path);
	if (out->path && out->target ? open_target(out, kind, error)
				     : fail_errno(error, path, "write"))
		return true;
	atomic_file_discard(out);
	return false;
}

/* Sets errno if it fails. */
static bool complete(struct atomic_file *out)
{
	const int earlier = errno;

	if (fflush(out->file) != 0)
		return false;
	if (ferror(out->file)) {
		errno = earlier ? earlier : EIO;
		return false;
	}
	return !out->replaces || temporary_install(fileno(out->file), &out->temporary, out->target);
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
	/* The file's lock makes the name ours, so the name goes first. */
	if (out->temporary)
		unlink(out->temporary);
	if (out->file && out->file != stdout) {
		/* What is still buffered is not wanted, and a pipe could block on it. */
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
