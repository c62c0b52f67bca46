#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/text.h"
#include "util/scratch.h"

const char *path_for_messages(const char *path)
{
	return strcmp(path, "-") == 0 ? "standard input" : path;
}

const char *path_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

char *path_without_extension(const char *path)
{
	const char *name = path_name(path), *dot = strrchr(name, '.');

	return strndup(path, dot && dot > name ? (size_t)(dot - path) : strlen(path));
}

char *path_beside(const char *file, const char *relative)
{
	const int folder = relative[0] == '/' ? 0 : (int)(path_name(file) - file);

	/* A file that is called "-" is not standard input. */
	return text_format("%.*s%s%s", folder, file,
			   !folder && strcmp(relative, "-") == 0 ? "./" : "", relative);
}

static bool read_all(FILE *file, const char *name, uint64_t limit, struct bytes *bytes,
		     struct error *error)
{
	struct stat status;
	const bool regular = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
	size_t capacity = 0;

	while (bytes->size <= limit && !(regular && (uint64_t)status.st_size > limit)) {
		uint8_t *data = array_grow(bytes->data, &capacity, bytes->size + 4096, 1);

		if (!data)
			return fail_memory(error);
		bytes->data = data;
		bytes->size +=
			fread(data + bytes->size, 1, MIN(capacity, limit + 1) - bytes->size, file);
		if (ferror(file))
			return fail_errno(error, name, "read");
		if (feof(file) && bytes->size <= limit)
			return true;
	}
	return fail_with(error, "%s: it is larger than the limit of %llu MiB", name, limit / MIB);
}

bool file_read(const char *path, uint64_t limit, struct bytes *bytes, struct error *error)
{
	FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");

	*bytes = (struct bytes){ 0 };
	if (!file)
		return fail_errno(error, path, "read");

	const bool ok = read_all(file, path_for_messages(path), limit, bytes, error);

	if (file != stdin)
		fclose(file);
	if (!ok) {
		free(bytes->data);
		*bytes = (struct bytes){ 0 };
	}
	return ok;
}

char *file_read_text(const char *path, uint64_t limit, struct error *error)
{
	struct bytes bytes;

	if (!file_read(path, limit, &bytes, error))
		return NULL;

	char *text = text_decode(bytes.data, bytes.size, error);

	if (!text)
		fail_within(error, "%s", path_for_messages(path));
	free(bytes.data);
	return text;
}

bool file_size(const char *path, uint64_t *size, struct error *error)
{
	struct stat status;

	if (stat(path, &status) != 0)
		return fail_errno(error, path, "read");
	if (!S_ISREG(status.st_mode))
		return fail_with(error, "%s: cannot read: it is %s", path,
				 S_ISDIR(status.st_mode) ? "a folder" : "not a regular file");
	*size = (uint64_t)status.st_size;
	return true;
}

bool file_read_part(const char *path, uint64_t offset, void *data, size_t size, struct error *error)
{
	FILE *file = fopen(path, "rbe");

	if (!file)
		return fail_errno(error, path, "read");

	const bool ok =
		fseeko(file, (off_t)offset, SEEK_SET) == 0 && fread(data, 1, size, file) == size;

	if (!ok && feof(file))
		fail_with(error, "%s: it ends before byte %" PRIu64, path, offset + size);
	else if (!ok)
		fail_errno(error, path, "read");
	fclose(file);
	return ok;
}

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
	const int folder = (int)(path_name(sink->path) - sink->path);

	/* Another thread or an earlier process may hold a name. */
	for (uint32_t attempt = 0;; attempt++) {
		char *name = text_format("%.*s.malidp-sim-%d-%u.tmp", folder, sink->path,
					 (int)getpid(), attempt);
		FILE *file = name ? fopen(name, "wbxe") : NULL;
		const int code = errno;

		if (file) {
			sink->temporary = name;
			return file;
		}
		free(name);
		errno = code;
		if (code != EEXIST)
			return NULL;
	}
}

bool sink_open(struct sink *sink, const char *path, enum sink_kind kind, struct error *error)
{
	struct stat status;

	*sink = (struct sink){ .path = strdup(path) };
	if (!sink->path)
		return fail_memory(error);

	if (kind == SINK_USERS && strcmp(path, "-") == 0) {
		sink->file = stdout;
	} else if (kind == SINK_USERS &&
		   (strncmp(path, "/dev/fd/", 8) == 0 || strncmp(path, "/dev/std", 8) == 0 ||
		    (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))) {
		sink->file = fopen(path, "abe");
	} else if (make_folders(sink->path, error)) {
		sink->file = open_temporary(sink);
	} else {
		sink_discard(sink);
		return false;
	}
	if (sink->file)
		return true;
	fail_errno(error, path, "write");
	sink_discard(sink);
	return false;
}

bool sink_commit(struct sink *sink, struct error *error)
{
	const int earlier = errno;
	bool ok = fflush(sink->file) == 0;

	if (ok && ferror(sink->file)) {
		errno = earlier ? earlier : EIO;
		ok = false;
	}
	if (ok && sink->file != stdout) {
		ok = fclose(sink->file) == 0;
		sink->file = NULL;
	}
	if (ok && sink->temporary)
		ok = rename(sink->temporary, sink->path) == 0;
	if (ok) {
		free(sink->temporary);
		sink->temporary = NULL;
	} else {
		fail_errno(error, sink->file == stdout ? "standard output" : sink->path, "write");
	}
	sink_discard(sink);
	return ok;
}

void sink_discard(struct sink *sink)
{
	if (sink->file && sink->file != stdout)
		fclose(sink->file);
	if (sink->temporary)
		unlink(sink->temporary);
	free(sink->temporary);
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

bool is_same_file(const char *a, const char *b)
{
	struct stat first, second;

	return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
	       first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}
