/*
 * A recorded scene must stay loadable whenever the process is killed. So each post is written over
 * the scene's closing brackets, followed by new brackets, in a single write.
 *
 * A write can still be cut short where it crosses a page boundary. A post that would cross one is
 * therefore first written after the brackets as a // comment, of which any prefix is harmless. The
 * real write then takes effect with its first few bytes, which replace the old brackets and the
 * "//", and which are kept within one page.
 */
#include "scene/write/journal.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <isa-l/crc64.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/gzip.h"
#include "io/text.h"
#include "scene/scene.h"
#include "scene/write/recorded.h"
#include "util/isal.h"

#define CLOSING RECORDED_CLOSING

enum {
	PAGE = 4096,
	CLOSING_BYTES = sizeof(CLOSING) - 1,
	/* The length of a recorded scene's closing brackets and the "//" after them. */
	HEAD_BYTES = CLOSING_BYTES + 2,
	HASH_CHUNK = 64 << 10,
	HASH_DIGITS = 32,
};

struct journal {
	char *path;
	/* The directory of the recorded buffers as the scene names it, with a trailing slash. */
	char *buffers;
	cJSON *settings;
	/* The number of the recording's scene files that have at least one post. */
	uint32_t n_files;

	char *part; /* The path of the scene file that is being recorded. */
	/*
	 * The fd of the scene file that is being recorded, or -1 if the next post starts a new
	 * file.
	 */
	int fd;
	/* The offset of the closing JSON brackets in the scene file that is being recorded. */
	uint64_t end;
	uint32_t n_posts;
	/*
	 * The total buffer size of each of the latest recorded posts, whose buffers may all be in
	 * memory at once on replay.
	 */
	uint64_t bytes[SCENE_REUSE_POSTS];
};

char *journal_part_path(const char *path, uint32_t number)
{
	if (number == 1)
		return strdup(path);

	char *stem = path_without_extension(path);
	char *part = stem ? text_format("%s.%u.json", stem, number) : NULL;

	free(stem);
	return part;
}

/*
 * Returns the name of a recording's directory of buffers, as a new string. The name is converted to
 * UTF-8, because the scene that refers to the directory is UTF-8.
 */
static char *buffers_name(const char *path)
{
	char *stem = path_without_extension(path_name(path));
	char *utf8 = stem ? text_to_utf8(stem) : NULL;
	char *name = utf8 ? text_format("%s" RECORDED_BUFFERS_SUFFIX, utf8) : NULL;

	free(utf8);
	free(stem);
	return name;
}

char *journal_buffers_path(const char *path)
{
	char *name = buffers_name(path);
	char *buffers = name ? path_beside(path, name) : NULL;

	free(name);
	return buffers;
}

/*
 * Opens a scene for writing, on an fd above 2. If a standard stream is closed, the program may
 * still print to that fd, which would corrupt the scene.
 */
static int open_scene(const char *path)
{
	const int fd = open(path, O_WRONLY | O_CLOEXEC);

	if (fd < 0 || fd > STDERR_FILENO)
		return fd;

	const int moved = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);

	close(fd);
	return moved;
}

/*
 * Removes an earlier recording's numbered scene files, from `number` on. The last file is removed
 * first, so that an interruption leaves no gap in the numbers. Their buffers are kept, since a copy
 * of the scene may use them.
 */
static bool remove_parts_from(const struct journal *journal, uint32_t number, struct error *error)
{
	char *path = journal_part_path(journal->path, number);
	bool ok = true;

	if (!path)
		return fail_memory(error);
	if (access(path, F_OK) == 0) {
		ok = remove_parts_from(journal, number + 1, error);
		if (ok && is_recorded_part(path, journal->buffers, number) && unlink(path) != 0)
			ok = fail_errno(error, path, "remove");
	}
	free(path);
	return ok;
}

/*
 * Prints a recorded scene's closing brackets, after enough spaces to keep the brackets and a
 * following "//" within one 4 KiB page of the file. `start` is the offset in the scene file at
 * which `file` begins.
 */
static void print_closing(FILE *file, uint64_t start)
{
	while ((start + (uint64_t)ftello(file)) % PAGE > PAGE - HEAD_BYTES)
		fputc(' ', file);
	fputs(CLOSING, file);
}

/*
 * Returns the text that appends a post when it is written over a recorded scene's closing brackets,
 * as a new string; or NULL.
 */
static char *print_post(const struct journal *journal, const cJSON *post, size_t *size)
{
	char *text = NULL;
	FILE *memory = open_memstream(&text, size);

	if (!memory)
		return NULL;
	fputs(journal->n_posts ? ",\n    " : "\n    ", memory);
	json_print(memory, post, 4);
	print_closing(memory, journal->end);
	if (fclose(memory) == 0)
		return text;
	free(text);
	return NULL;
}

/*
 * Returns whether a file exists and is not empty. A recording may replace an empty file, such as
 * mkstemp() creates.
 */
static bool has_content(const char *path)
{
	struct error ignored;
	uint64_t size;

	return file_size(path, &size, &ignored) && size > 0;
}

static bool may_replace(const struct journal *journal, uint32_t number)
{
	if (!has_content(journal->part))
		return true;
	if (number == 1)
		return is_recorded_scene(journal->part);
	return is_recorded_part(journal->part, journal->buffers, number);
}

/*
 * Opens the recording's next scene file for atomic writing. Fails if it would replace a file that
 * is not from an earlier recording.
 */
static bool open_part(struct journal *journal, struct atomic_file *out, struct error *error)
{
	const uint32_t number = journal->n_files + 1;

	free(journal->part);
	journal->part = journal_part_path(journal->path, number);
	if (!journal->part)
		return fail_memory(error);

	const char *part = journal->part;

	if (may_replace(journal, number))
		return atomic_file_open(out, part, number == 1 ? PATH_USER_FILE : PATH_DERIVED,
					error);
	fail_with(error,
		  "%s: this is not %s, and %s would overwrite it; move it, or record under another "
		  "name",
		  part,
		  number == 1 ? "a recording as malidp-sim wrote it"
			      : "a part of an earlier recording",
		  number == 1 ? "recording" : "the next part");
	error->code = EEXIST;
	return false;
}

/*
 * Prints the settings that start a recording's next scene file, and the file's first post unless
 * `post` is NULL.
 */
static bool print_scene(const struct journal *journal, FILE *file, const cJSON *post)
{
	cJSON *scene = cJSON_Duplicate(journal->settings, true);

	if (journal->n_files > 0) {
		char *comment = recorded_part_comment(journal->buffers, journal->n_files + 1);

		json_add_text(scene, "_comment", comment);
		free(comment);
	}

	const bool ok = cJSON_AddArrayToObject(scene, "posts") != NULL;

	if (ok) {
		json_print(file, scene, 0);
		fseeko(file, -(off_t)strlen("]\n}"), SEEK_CUR);
		if (post) {
			fputs("\n    ", file);
			json_print(file, post, 4);
		}
		print_closing(file, 0);
	}
	cJSON_Delete(scene);
	return ok;
}

static bool write_scene(struct journal *journal, const cJSON *post, struct error *error)
{
	struct atomic_file out = { 0 };

	if (!open_part(journal, &out, error))
		return false;
	if (!print_scene(journal, out.file, post)) {
		atomic_file_discard(&out);
		return fail_memory(error);
	}
	journal->end = (uint64_t)ftello(out.file) - CLOSING_BYTES;
	return atomic_file_commit(&out, error);
}

static void end_file(struct journal *journal)
{
	if (journal->fd >= 0)
		close(journal->fd);
	journal->fd = -1;
}

/*
 * Starts the recording's next scene file. The file appears with its first post already in it, so
 * that a scene with no posts never replaces an earlier recording.
 */
static bool start_file(struct journal *journal, const cJSON *post, uint64_t bytes,
		       struct error *error)
{
	end_file(journal);
	if (!write_scene(journal, post, error))
		return false;
	journal->n_files++;
	journal->n_posts = 1;
	memset(journal->bytes, 0, sizeof(journal->bytes));
	journal->bytes[0] = bytes;
	if (journal->n_files == 1 && !remove_parts_from(journal, 2, error))
		return false;
	journal->fd = open_scene(journal->part);
	if (journal->fd < 0)
		return fail_errno(error, journal->part, "write");
	return true;
}

/* Checks that the recording's first scene file could be written, without changing the file. */
static bool check_writable(struct journal *journal, struct error *error)
{
	struct atomic_file out;

	if (!journal->path || !journal->buffers)
		return fail_memory(error);
	if (!open_part(journal, &out, error))
		return false;
	atomic_file_discard(&out);
	return true;
}

struct journal *journal_create(const char *path, cJSON *settings, struct error *error)
{
	struct journal *journal = malloc(sizeof(*journal));

	if (!journal) {
		cJSON_Delete(settings);
		fail_memory(error);
		return NULL;
	}
	*journal = (struct journal){
		.path = strdup(path),
		.buffers = buffers_name(path),
		.settings = settings,
		.fd = -1,
	};
	if (check_writable(journal, error))
		return journal;
	journal_destroy(journal);
	return NULL;
}

bool journal_ensure_scene(struct journal *journal, struct error *error)
{
	assert(journal->n_files == 0);
	if (has_content(journal->path))
		return true;
	return write_scene(journal, NULL, error);
}

void journal_destroy(struct journal *journal)
{
	if (!journal)
		return;
	end_file(journal);
	cJSON_Delete(journal->settings);
	free(journal->part);
	free(journal->buffers);
	free(journal->path);
	free(journal);
}

uint32_t journal_count_files(const struct journal *journal)
{
	return journal->n_files;
}

void journal_use_settings(struct journal *journal, cJSON *settings)
{
	if (!cJSON_Compare(settings, journal->settings, true))
		end_file(journal);
	cJSON_Delete(journal->settings);
	journal->settings = settings;
}

/*
 * Returns the file name for a buffer's content, as a new string. The name has two 64-bit CRCs with
 * different polynomials, so two pictures will not share a name by chance.
 */
static char *content_name(const struct journal *journal, const uint8_t *data, size_t size,
			  bool compress)
{
	uint64_t ecma = 0, jones = 0;

	for (size_t at = 0; at < size; at += HASH_CHUNK) {
		ecma = crc64_add(ecma, data + at, MIN(size - at, HASH_CHUNK));
		jones = crc64_jones_refl(jones, data + at, MIN(size - at, HASH_CHUNK));
		isal_leave();
	}
	return text_format("%s%016" PRIx64 "%016" PRIx64 "-%zu.raw%s", journal->buffers, ecma,
			   jones, size, compress ? ".gz" : "");
}

uint64_t journal_stored_size(const char *path)
{
	const char *name = path_name(path);
	char *end;

	if (strspn(name, "0123456789abcdef") != HASH_DIGITS || name[HASH_DIGITS] != '-')
		return 0;

	const uint64_t size = strtoull(name + HASH_DIGITS + 1, &end, 10);

	return strncmp(end, ".raw", strlen(".raw")) == 0 ? size : 0;
}

/*
 * Returns whether a buffer's file exists and has the right size. A crash of the machine may have
 * left the file cut short.
 */
static bool is_stored(const char *path, size_t size, bool compress)
{
	struct error ignored;
	uint64_t found;

	if (compress)
		return gzip_claims_size(path, size);
	return file_size(path, &found, &ignored) && found == size;
}

static bool store(const char *path, const void *data, size_t size, bool compress,
		  struct error *error)
{
	if (!path)
		return fail_memory(error);
	if (is_stored(path, size, compress))
		return true;
	if (compress)
		return gzip_write(path, data, size, error);
	return file_write(path, PATH_DERIVED, data, size, error);
}

char *journal_store(const struct journal *journal, const void *data, size_t size, bool compress,
		    struct error *error)
{
	char *name = content_name(journal, data, size, compress);
	char *path = name ? path_beside(journal->path, name) : NULL;
	const bool ok = store(path, data, size, compress, error);

	free(path);
	if (ok)
		return name;
	free(name);
	return NULL;
}

static bool write_at(int fd, const char *text, size_t size, uint64_t at)
{
	for (size_t done = 0; done < size;) {
		const ssize_t n = pwrite(fd, text + done, size - done, (off_t)(at + done));

		if (n <= 0)
			return false;
		done += (size_t)n;
	}
	return true;
}

static bool write_as_comment(const struct journal *journal, const char *text, size_t size)
{
	char *line = strdup(text + CLOSING_BYTES);

	if (!line)
		return false;
	line[0] = line[1] = '/';
	for (char *c = line; (c = strchr(c, '\n'));)
		*c = ' ';

	const bool ok =
		write_at(journal->fd, line, size - CLOSING_BYTES, journal->end + CLOSING_BYTES);

	free(line);
	return ok;
}

static bool write_post(struct journal *journal, const char *text, size_t size, struct error *error)
{
	bool ok = true;

	if (journal->end % PAGE + size > PAGE)
		ok = write_as_comment(journal, text, size);
	if (ok)
		ok = write_at(journal->fd, text, size, journal->end);
	if (ok) {
		journal->end += size - CLOSING_BYTES;
		journal->n_posts++;
		return true;
	}
	fail_errno(error, journal->part, "write");
	/*
	 * On a full disk part of the post may have been written, so the scene file's closing
	 * brackets are restored.
	 */
	if (ftruncate(journal->fd, (off_t)(journal->end + CLOSING_BYTES)) == 0)
		write_at(journal->fd, CLOSING, CLOSING_BYTES, journal->end);
	return false;
}

static bool has_room(const struct journal *journal, size_t size)
{
	uint64_t resident = 0;

	for (size_t i = 0; i < SCENE_REUSE_POSTS; i++)
		resident += journal->bytes[i];
	return journal->n_posts < SCENE_MAX_POSTS && journal->end + size <= SCENE_MAX_BYTES &&
	       resident <= SCENE_MAX_RESIDENT_BYTES;
}

bool journal_append(struct journal *journal, const cJSON *post, uint64_t bytes, struct error *error)
{
	if (bytes > SCENE_MAX_RESIDENT_BYTES)
		return fail_with(error,
				 "%s: a post with %" PRIu64
				 " bytes of buffers is more than a scene can hold",
				 journal->part, bytes);

	size_t size = 0;
	char *text = print_post(journal, post, &size);

	if (!text)
		return fail_memory(error);
	journal->bytes[journal->n_posts % SCENE_REUSE_POSTS] = bytes;

	bool ok;

	if (journal->fd >= 0 && has_room(journal, size))
		ok = write_post(journal, text, size, error);
	else
		ok = start_file(journal, post, bytes, error);
	free(text);
	return ok;
}
