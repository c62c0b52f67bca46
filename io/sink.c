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

static FILE *open_temporary(struct sink *sink)
{
	const int fd = temporary_create(sink->target, &sink->temporary);
	FILE *file = fd < 0 ? NULL : fdopen(fd, "wb");

	if (fd >= 0 && !file)
		close(fd);
	sink->replaces = true;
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

static bool open_target(struct sink *sink, enum sink_kind kind, struct error *error)
{
	struct stat old;
	const bool exists = kind != SINK_OURS && stat(sink->path, &old) == 0;
	const bool special = exists && !S_ISREG(old.st_mode);

	if (kind == SINK_USERS && (special || path_is_stream(sink->target))) {
		sink->file = strcmp(sink->path, "-") == 0 ? stdout : fopen(sink->path, "abe");
	} else if (special) {
		return fail_with(error, "%s: cannot write: it is not a regular file", sink->path);
	} else if (make_folders(sink->target, error)) {
		sink->file = open_temporary(sink);
		if (sink->file && exists)
			inherit(sink->file, &old);
	} else {
		return false;
	}
	return sink->file || fail_errno(error, sink->path, "write");
}

bool sink_open(struct sink *sink, const char *path, enum sink_kind kind, struct error *error)
{
	*sink = (struct sink){ .path = strdup(path) };
	sink->target = kind == SINK_OURS ? strdup(path) : path_follow_links(path);
	if (sink->path && sink->target ? open_target(sink, kind, error)
				       : fail_errno(error, path, "write"))
		return true;
	sink_discard(sink);
	return false;
}

/* Sets errno if it fails. */
static bool complete(struct sink *sink)
{
	const int earlier = errno;

	if (fflush(sink->file) != 0)
		return false;
	if (ferror(sink->file)) {
		errno = earlier ? earlier : EIO;
		return false;
	}
	return !sink->replaces ||
	       temporary_install(fileno(sink->file), &sink->temporary, sink->target);
}

bool sink_commit(struct sink *sink, struct error *error)
{
	const char *name = sink->file == stdout ? "standard output" : sink->path;
	const bool ok = complete(sink);

	if (!ok && errno == ECANCELED)
		fail_with(error, "%s: cannot write: gave up waiting for it to be read", name);
	else if (!ok)
		fail_errno(error, name, "write");
	sink_discard(sink);
	return ok;
}

void sink_discard(struct sink *sink)
{
	/* The file's lock makes the name ours, so the name goes first. */
	if (sink->temporary)
		unlink(sink->temporary);
	if (sink->file && sink->file != stdout) {
		/* What is still buffered is not wanted, and a pipe could block on it. */
		__fpurge(sink->file);
		fclose(sink->file);
	}
	free(sink->temporary);
	free(sink->target);
	free(sink->path);
	*sink = (struct sink){ 0 };
}

bool file_write(const char *path, enum sink_kind kind, const void *data, size_t size,
		struct error *error)
{
	struct sink sink;

	if (!sink_open(&sink, path, kind, error))
		return false;
	fwrite(data, 1, size, sink.file);
	return sink_commit(&sink, error);
}
