/*
 * The scene must open whenever the process is killed. So each post is written over the closing
 * brackets, with new ones after it, in one write. But a write can be cut where it crosses from one
 * page to the next. A post that does so is first put after the brackets as a comment, of which any
 * part is harmless. The real write then takes effect with its first few bytes, which remove the
 * old brackets and the comment's mark, and are kept within one page.
 */
#include "replay/scene/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <isa-l/crc64.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/gzip.h"
#include "io/text.h"
#include "replay/scene/scene.h"
#include "util/isal.h"

#define CLOSING "\n  ]\n}\n"
#define FOLDER ".buffers/"

enum {
	PAGE = 4096,
	CLOSING_BYTES = sizeof(CLOSING) - 1,
	HEAD_BYTES = CLOSING_BYTES + 2, /* with the mark of a comment */
	HASH_CHUNK = 64 << 10,
	HASH_DIGITS = 32,
};

struct journal {
	char *path, *stem;
	cJSON *settings;
	uint32_t n_files;

	char *part; /* the path of the current file */
	int fd;
	uint64_t end; /* where its closing brackets start */
	uint32_t n_posts;
	uint64_t bytes[SCENE_REUSE_POSTS]; /* of its latest posts, whose buffers may all be alive */
};

static char *part_path(const struct journal *journal, uint32_t number)
{
	return number == 1 ? strdup(journal->path)
			   : text_format("%s.%u.json", journal->stem, number);
}

/* It keeps off the numbers of closed standard streams, to which the program may still print. */
static int open_scene(const char *path)
{
	const int fd = open(path, O_WRONLY | O_CLOEXEC);

	if (fd < 0 || fd > STDERR_FILENO)
		return fd;

	const int moved = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);

	close(fd);
	return moved;
}

/* Whether it starts as we write a scene, and soon names a folder of buffers. */
static bool is_recorded(const char *path)
{
	static const char opening[] = "{\n  \"version\": ";
	char start[PAGE] = "";
	struct error error;
	uint64_t size;

	return file_size(path, &size, &error) &&
	       file_read_part(path, 0, start, MIN(size, sizeof(start) - 1), &error) &&
	       strncmp(start, opening, strlen(opening)) == 0 && strstr(start, FOLDER);
}

/*
 * The last goes first, so that those that are left have no gap. Buffers stay: copies may use them.
 */
static bool remove_parts_from(const struct journal *journal, uint32_t number, struct error *error)
{
	char *path = part_path(journal, number);

	if (!path)
		return fail_memory(error);

	const bool ok =
		access(path, F_OK) != 0 ||
		(remove_parts_from(journal, number + 1, error) &&
		 (!is_recorded(path) || unlink(path) == 0 || fail_errno(error, path, "remove")));

	free(path);
	return ok;
}

/* Ends the text at `start` in a file with closing brackets that lie well within a page. */
static void print_closing(FILE *file, uint64_t start)
{
	while ((start + (uint64_t)ftello(file)) % PAGE > PAGE - HEAD_BYTES)
		fputc(' ', file);
	fputs(CLOSING, file);
}

static bool write_empty_scene(struct journal *journal, struct error *error)
{
	const bool first = journal->n_files == 1;
	cJSON *scene = cJSON_Duplicate(journal->settings, true);
	char *about = text_format("Part %u of a recording, whose buffers are in %s" FOLDER,
				  journal->n_files, path_name(journal->stem));
	struct sink sink = { 0 };

	if (!first)
		json_add_text(scene, "_comment", about);
	free(about);

	bool ok = cJSON_AddArrayToObject(scene, "posts")
			  ? sink_open(&sink, journal->part, first ? SINK_USERS_FILE : SINK_OURS,
				      error)
			  : fail_memory(error);

	if (ok) {
		json_print(sink.file, scene, 0);
		fseeko(sink.file, -(off_t)strlen("]\n}"), SEEK_CUR);
		print_closing(sink.file, 0);
		journal->end = (uint64_t)ftello(sink.file) - CLOSING_BYTES;
		ok = (!first || remove_parts_from(journal, 2, error)) && sink_commit(&sink, error);
	}
	sink_discard(&sink);
	cJSON_Delete(scene);
	return ok;
}

/* A file that has no posts yet is replaced. */
static bool start_file(struct journal *journal, struct error *error)
{
	journal->n_files += journal->n_posts > 0;
	journal->n_posts = 0;
	memset(journal->bytes, 0, sizeof(journal->bytes));
	if (journal->fd >= 0)
		close(journal->fd);
	journal->fd = -1;
	free(journal->part);
	journal->part = part_path(journal, journal->n_files);
	if (!journal->part)
		return fail_memory(error);
	if (!write_empty_scene(journal, error))
		return false;
	journal->fd = open_scene(journal->part);
	return journal->fd >= 0 || fail_errno(error, journal->part, "write");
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
		.stem = path_without_extension(path),
		.settings = settings,
		.n_files = 1,
		.fd = -1,
	};
	if (journal->path && journal->stem ? start_file(journal, error) : fail_memory(error))
		return journal;
	journal_destroy(journal);
	return NULL;
}

void journal_destroy(struct journal *journal)
{
	if (!journal)
		return;
	if (journal->fd >= 0)
		close(journal->fd);
	cJSON_Delete(journal->settings);
	free(journal->part);
	free(journal->stem);
	free(journal->path);
	free(journal);
}

uint32_t journal_count_files(const struct journal *journal)
{
	return journal->n_files;
}

bool journal_use_settings(struct journal *journal, cJSON *settings, struct error *error)
{
	const bool same = cJSON_Compare(settings, journal->settings, true);

	cJSON_Delete(journal->settings);
	journal->settings = settings;
	return same || start_file(journal, error);
}

/* Two CRCs with different polynomials make 128 bits, which no two pictures share by chance. */
static char *name_of(const struct journal *journal, const uint8_t *data, size_t size, bool compress)
{
	uint64_t ecma = 0, jones = 0;

	for (size_t at = 0; at < size; at += HASH_CHUNK) {
		ecma = crc64_add(ecma, data + at, MIN(size - at, HASH_CHUNK));
		jones = crc64_jones_refl(jones, data + at, MIN(size - at, HASH_CHUNK));
		isal_leave();
	}
	return text_format("%s" FOLDER "%016" PRIx64 "%016" PRIx64 "-%zu.raw%s",
			   path_name(journal->stem), ecma, jones, size, compress ? ".gz" : "");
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

char *journal_store(const struct journal *journal, const void *data, size_t size, bool compress,
		    struct error *error)
{
	char *name = name_of(journal, data, size, compress);
	char *path = name ? path_beside(journal->path, name) : NULL;
	const bool ok = !path			  ? fail_memory(error)
			: access(path, F_OK) == 0 ? true
			: compress		  ? gzip_write(path, data, size, error)
						  : file_write(path, SINK_OURS, data, size, error);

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
	if ((journal->end % PAGE + size <= PAGE || write_as_comment(journal, text, size)) &&
	    write_at(journal->fd, text, size, journal->end)) {
		journal->end += size - CLOSING_BYTES;
		journal->n_posts++;
		return true;
	}
	fail_errno(error, journal->part, "write");
	/* A full disk may have taken part of it. */
	if (ftruncate(journal->fd, (off_t)(journal->end + CLOSING_BYTES)) == 0)
		write_at(journal->fd, CLOSING, CLOSING_BYTES, journal->end);
	return false;
}

/* What goes over the closing brackets, as a new string; or NULL. */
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

static bool has_room(const struct journal *journal, size_t size)
{
	uint64_t alive = 0;

	for (size_t i = 0; i < SCENE_REUSE_POSTS; i++)
		alive += journal->bytes[i];
	return journal->n_posts < SCENE_MAX_POSTS && journal->end + size <= SCENE_MAX_BYTES &&
	       alive <= SCENE_MAX_LIVE_BYTES;
}

bool journal_append(struct journal *journal, const cJSON *post, uint64_t bytes, struct error *error)
{
	size_t size = 0;
	char *text = print_post(journal, post, &size);
	bool ok;

	journal->bytes[journal->n_posts % SCENE_REUSE_POSTS] = bytes;
	if (!text)
		ok = fail_memory(error);
	else if (has_room(journal, size))
		ok = write_post(journal, text, size, error);
	else if (journal->n_posts == 0 || bytes > SCENE_MAX_LIVE_BYTES)
		ok = fail_with(error,
			       "%s: a post with %" PRIu64
			       " bytes of buffers is more than a scene can hold",
			       journal->part, bytes);
	else
		ok = start_file(journal, error) && journal_append(journal, post, bytes, error);
	free(text);
	return ok;
}
