#include "io/file.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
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
	const int directory = relative[0] == '/' ? 0 : (int)(path_name(file) - file);

	/* A relative name "-" must become "./-", or it would mean standard input. */
	return text_format("%.*s%s%s", directory, file,
			   !directory && strcmp(relative, "-") == 0 ? "./" : "", relative);
}

bool path_is_stream(const char *path)
{
	return strcmp(path, "-") == 0 || strncmp(path, "/dev/fd/", 8) == 0 ||
	       strncmp(path, "/dev/std", 8) == 0 || strncmp(path, "/proc/self/fd/", 14) == 0;
}

char *path_follow_links(const char *path)
{
	enum {
		MAX_LINKS = 40
	};
	char *at = strdup(path), link[PATH_MAX];

	for (int i = 0; at && !path_is_stream(at); i++) {
		const ssize_t length = readlink(at, link, sizeof(link) - 1);

		if (length < 0)
			break;
		link[length] = '\0';

		if (i == MAX_LINKS) {
			free(at);
			errno = ELOOP;
			return NULL;
		}

		char *next = path_beside(at, link);

		free(at);
		at = next;
	}
	return at;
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
				 S_ISDIR(status.st_mode) ? "a directory" : "not a regular file");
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

void file_read_head(const char *path, char *text, size_t size)
{
	struct error ignored;
	uint64_t length = 0;

	memset(text, 0, size);
	if (!path_is_stream(path) && file_size(path, &length, &ignored))
		file_read_part(path, 0, text, MIN(length, size - 1), &ignored);
}

bool is_same_file(const char *a, const char *b)
{
	struct stat first, second;

	return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
	       first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}
