/*
 * Deflate can only be read forwards, so reading frame after frame from the start would take time in
 * the square of the file's size. A reader therefore keeps copies of the inflater's state:
 *
 *  - cursors, where the latest reads ended, so that reading on costs nothing extra;
 *  - checkpoints at regular intervals, saved as a read skips past them, so that any other read has
 *    to skip at most one interval.
 */
#include <fcntl.h>
#include <inttypes.h>
#include <isa-l/igzip_lib.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#include "io/file.h"
#include "io/gzip.h"
#include "util/isal.h"

#define MIN_CHECKPOINT_INTERVAL (2 * MIB)

enum {
	CHUNK = 128 << 10,
	MAX_CURSORS = 8,
	/* Each checkpoint, a saved copy of the inflate state, takes about 85 KiB. */
	MAX_CHECKPOINTS = 1024,
};

/* The bits of a gzip header's FLG byte, from RFC 1952. */
enum {
	FLAG_HCRC = 1 << 1,
	FLAG_EXTRA = 1 << 2,
	FLAG_NAME = 1 << 3,
	FLAG_COMMENT = 1 << 4,
	FLAGS_RESERVED = 0xe0,
};

/*
 * A cursor is all the state that is needed to resume inflating a gzip file from one position. A
 * cursor that is kept between reads points to no input or output buffer.
 */
struct cursor {
	struct inflate_state state;
	bool in_member;
	/*
	 * The offset in the gzip file of the first byte that has not been passed to the inflater.
	 */
	uint64_t file_offset;
	uint64_t position; /* The offset in the gzip file's uncompressed content. */
};

struct gzip_reader {
	char *path;
	uint64_t size;
	atomic_bool checked; /* True once the CRC of every gzip member has been verified. */

	/* Protects the saved inflate states in `cursors` and `checkpoints`. */
	pthread_mutex_t lock;
	struct cursor *cursors[MAX_CURSORS];
	size_t next_evicted;
	/*
	 * Entry i is the inflate state saved at uncompressed offset i * checkpoint_interval(), or
	 * NULL. The array itself is NULL until the first state is saved.
	 */
	struct cursor **checkpoints;
};

/* The state of one read from a gzip file. */
struct inflater {
	struct cursor *cursor;
	const char *path;
	int fd;
	bool ended; /* True once the gzip file's last member has been read. */
	struct error *error;
	uint8_t in[CHUNK], skipped[CHUNK];
};

/*
 * Reads more compressed input if none is left. The input stays empty only at the end of the file.
 */
static bool refill(struct inflater *inflater)
{
	struct cursor *cursor = inflater->cursor;

	if (cursor->state.avail_in > 0)
		return true;

	const ssize_t size = pread(inflater->fd, inflater->in, CHUNK, (off_t)cursor->file_offset);

	if (size < 0)
		return fail_errno(inflater->error, inflater->path, "read");
	cursor->state.next_in = inflater->in;
	cursor->state.avail_in = (uint32_t)size;
	cursor->file_offset += (uint64_t)size;
	return true;
}

static bool fail_data(const struct inflater *inflater, const char *problem)
{
	return fail_with(inflater->error, "%s: the gzip data is %s", inflater->path, problem);
}

/* Reads bytes of a gzip member's header, and adds them to the header's CRC. */
static bool read_header_bytes(struct inflater *inflater, uint8_t *bytes, size_t size, uLong *crc)
{
	struct inflate_state *state = &inflater->cursor->state;

	for (size_t i = 0; i < size; i++) {
		if (!refill(inflater))
			return false;
		if (state->avail_in == 0)
			return fail_data(inflater, "cut short");
		bytes[i] = *state->next_in++;
		state->avail_in--;
	}
	*crc = crc32(*crc, bytes, (uInt)size);
	return true;
}

static bool skip_header_string(struct inflater *inflater, uLong *crc)
{
	for (uint8_t byte = 1; byte != 0;) {
		if (!read_header_bytes(inflater, &byte, 1, crc))
			return false;
	}
	return true;
}

static bool read_member_header(struct inflater *inflater)
{
	uint8_t header[10] = { 0 }, word[2] = { 0 };
	uLong crc = 0;

	if (!read_header_bytes(inflater, header, sizeof(header), &crc))
		return false;

	const uint8_t flags = header[3];

	if (memcmp(header, "\x1f\x8b\x08", 3) != 0 || (flags & FLAGS_RESERVED))
		return fail_data(inflater, "damaged: a member's header is wrong");
	if (flags & FLAG_EXTRA) {
		if (!read_header_bytes(inflater, word, sizeof(word), &crc))
			return false;
		if (!read_header_bytes(inflater, inflater->skipped, load16(word), &crc))
			return false;
	}
	if ((flags & FLAG_NAME) && !skip_header_string(inflater, &crc))
		return false;
	if ((flags & FLAG_COMMENT) && !skip_header_string(inflater, &crc))
		return false;
	if (!(flags & FLAG_HCRC))
		return true;

	const uint16_t expected = (uint16_t)crc;

	if (!read_header_bytes(inflater, word, sizeof(word), &crc))
		return false;
	if (load16(word) != expected)
		return fail_data(inflater, "damaged: a header's CRC is wrong");
	return true;
}

/*
 * Skips the zeros that a tape or a block device leaves after a gzip file's last member, as the gzip
 * program does.
 */
static bool skip_padding(struct inflater *inflater)
{
	struct cursor *cursor = inflater->cursor;
	struct inflate_state *state = &cursor->state;
	const uint64_t end = cursor->file_offset - state->avail_in;

	while (state->avail_in > 0) {
		if (*state->next_in != 0)
			return fail_with(inflater->error,
					 "%s: the gzip data ends at byte %" PRIu64
					 ", and other bytes follow it",
					 inflater->path, end);
		state->next_in++;
		state->avail_in--;
		if (!refill(inflater))
			return false;
	}
	inflater->ended = true;
	return true;
}

/* Starts the next gzip member, or sets `ended` if the file has no more. */
static bool start_member(struct inflater *inflater)
{
	struct inflate_state *state = &inflater->cursor->state;

	if (!refill(inflater))
		return false;
	if (state->avail_in == 0 || *state->next_in != 0x1f)
		return skip_padding(inflater);
	if (!read_member_header(inflater))
		return false;
	isal_inflate_reset(state);
	state->crc_flag = ISAL_GZIP_NO_HDR_VER;
	inflater->cursor->in_member = true;
	return true;
}

static bool inflate_member(struct inflater *inflater)
{
	struct cursor *cursor = inflater->cursor;
	struct inflate_state *state = &cursor->state;

	if (!refill(inflater))
		return false;

	const uint32_t had = state->avail_in, room = state->avail_out;
	const int status = isal_inflate(state);

	isal_leave();
	cursor->position += room - state->avail_out;
	cursor->in_member = state->block_state != ISAL_BLOCK_FINISH;
	if (status == ISAL_INCORRECT_CHECKSUM)
		return fail_data(inflater, "damaged: its CRC or its size is wrong");
	if (status != ISAL_DECOMP_OK)
		return fail_data(inflater, "damaged");
	if (cursor->in_member && had == state->avail_in && room == state->avail_out)
		return fail_data(inflater, had ? "damaged" : "cut short");
	return true;
}

/*
 * Inflates up to the uncompressed offset `end`, or to the end of the file. If `out` is NULL, the
 * bytes are dropped.
 */
static bool inflate_to(struct inflater *inflater, uint64_t end, uint8_t *out)
{
	struct cursor *cursor = inflater->cursor;
	const uint64_t start = cursor->position;

	while (cursor->position < end && !inflater->ended) {
		cursor->state.next_out = out ? out + (cursor->position - start) : inflater->skipped;
		cursor->state.avail_out = (uint32_t)MIN(end - cursor->position, out ? GIB : CHUNK);
		if (!cursor->in_member) {
			if (!start_member(inflater))
				return false;
		} else if (!inflate_member(inflater)) {
			return false;
		}
	}
	return true;
}

/*
 * Moves a cursor's offset in the gzip file back over the input that is not inflated yet, so that a
 * later read can resume from the cursor.
 */
static void detach_input(struct cursor *cursor)
{
	cursor->file_offset -= cursor->state.avail_in;
	cursor->state.avail_in = 0;
}

static uint64_t checkpoint_interval(const struct gzip_reader *reader)
{
	return MAX(reader->size / MAX_CHECKPOINTS + 1, MIN_CHECKPOINT_INTERVAL);
}

/*
 * Saves the inflate state as a checkpoint for later reads to resume from. Running out of memory is
 * no error, since those reads can start further back.
 */
static void save_checkpoint(struct gzip_reader *reader, const struct cursor *cursor)
{
	const size_t index = cursor->position / checkpoint_interval(reader);

	pthread_mutex_lock(&reader->lock);
	if (!reader->checkpoints)
		reader->checkpoints = calloc(MAX_CHECKPOINTS, sizeof(struct cursor *));
	if (reader->checkpoints && !reader->checkpoints[index]) {
		struct cursor *copy = malloc(sizeof(*copy));

		if (copy) {
			*copy = *cursor;
			detach_input(copy);
		}
		reader->checkpoints[index] = copy;
	}
	pthread_mutex_unlock(&reader->lock);
}

/*
 * Returns the last inflate state that was saved at or before `offset`, or NULL. The caller holds
 * the gzip reader's lock.
 */
static const struct cursor *find_checkpoint(const struct gzip_reader *reader, uint64_t offset)
{
	for (size_t i = offset / checkpoint_interval(reader); reader->checkpoints && i > 0; i--) {
		if (reader->checkpoints[i])
			return reader->checkpoints[i];
	}
	return NULL;
}

/*
 * Returns an inflate state at or before the uncompressed `offset` and as near to it as possible,
 * which the caller then owns. Returns NULL if memory runs out.
 */
static struct cursor *take_cursor(struct gzip_reader *reader, uint64_t offset)
{
	pthread_mutex_lock(&reader->lock);

	const struct cursor *checkpoint = find_checkpoint(reader, offset);
	uint64_t best_position = checkpoint ? checkpoint->position : 0;
	struct cursor **best = NULL, *cursor;

	for (struct cursor **slot = reader->cursors; slot < reader->cursors + MAX_CURSORS; slot++) {
		if (*slot && (*slot)->position <= offset && (*slot)->position >= best_position) {
			best = slot;
			best_position = (*slot)->position;
		}
	}
	if (best) {
		cursor = *best;
		*best = NULL;
	} else {
		cursor = calloc(1, sizeof(*cursor));
		if (cursor && checkpoint)
			*cursor = *checkpoint;
		else if (cursor)
			isal_inflate_init(&cursor->state);
	}
	pthread_mutex_unlock(&reader->lock);
	return cursor;
}

static void store_cursor(struct gzip_reader *reader, struct cursor *cursor)
{
	size_t slot = 0;

	detach_input(cursor);
	pthread_mutex_lock(&reader->lock);
	while (slot < MAX_CURSORS && reader->cursors[slot])
		slot++;
	if (slot == MAX_CURSORS)
		slot = reader->next_evicted++ % MAX_CURSORS;
	free(reader->cursors[slot]);
	reader->cursors[slot] = cursor;
	pthread_mutex_unlock(&reader->lock);
}

static void inflater_destroy(struct inflater *inflater)
{
	if (inflater->fd >= 0)
		close(inflater->fd);
	free(inflater->cursor);
	free(inflater);
}

static struct inflater *inflater_create(struct gzip_reader *reader, uint64_t offset,
					struct error *error)
{
	struct inflater *inflater = malloc(sizeof(*inflater));

	if (!inflater) {
		fail_memory(error);
		return NULL;
	}
	inflater->cursor = take_cursor(reader, offset);
	inflater->path = reader->path;
	inflater->fd = open(reader->path, O_RDONLY | O_CLOEXEC);
	inflater->ended = false;
	inflater->error = error;
	if (inflater->fd >= 0 && inflater->cursor)
		return inflater;
	if (inflater->fd < 0)
		fail_errno(error, reader->path, "read");
	else
		fail_memory(error);
	inflater_destroy(inflater);
	return NULL;
}

static bool read_part(struct gzip_reader *reader, struct inflater *inflater, uint64_t offset,
		      uint8_t *data, size_t size)
{
	const struct cursor *cursor = inflater->cursor;
	const uint64_t interval = checkpoint_interval(reader);

	for (uint64_t at = align_up(cursor->position + 1, interval); at <= offset; at += interval) {
		if (!inflate_to(inflater, at, NULL))
			return false;
		if (cursor->position == at)
			save_checkpoint(reader, cursor);
	}
	if (!inflate_to(inflater, offset, NULL))
		return false;
	if (!inflate_to(inflater, offset + size, data))
		return false;

	/* A gzip file's CRC is verified only by inflating to the end of the file. */
	const bool to_end = !reader->checked || offset + size == reader->size;

	if (to_end && !inflate_to(inflater, UINT64_MAX, NULL))
		return false;
	if (cursor->position != (to_end ? reader->size : offset + size))
		return fail_with(inflater->error,
				 "%s: it holds %" PRIu64 " bytes, where %" PRIu64 " were expected",
				 reader->path, cursor->position, reader->size);
	reader->checked = true;
	return true;
}

bool gzip_reader_read(struct gzip_reader *reader, uint64_t offset, void *data, size_t size,
		      struct error *error)
{
	if (size == 0 && reader->checked)
		return true;
	if (add_sat(offset, size) > reader->size)
		return fail_with(error, "%s: its content ends before byte %" PRIu64, reader->path,
				 add_sat(offset, size));

	struct inflater *inflater = inflater_create(reader, offset, error);

	if (!inflater)
		return false;

	const bool ok = read_part(reader, inflater, offset, data, size);

	if (ok && !inflater->ended) {
		store_cursor(reader, inflater->cursor);
		inflater->cursor = NULL;
	}
	inflater_destroy(inflater);
	return ok;
}

/*
 * Fails, naming the file's actual format, if a file is not gzip. The gzip program also unpacks the
 * first four formats below, so users may mistake them for gzip.
 */
static bool check_signature(const char *path, struct error *error)
{
	static const struct {
		const char *signature, *kind;
	} others[] = {
		{ "\x1f\x9d", "compress (.Z)" },
		{ "\x1f\x1e", "pack" },
		{ "\x1f\xa0", "lzh" },
		{ "PK\x03\x04", "zip" },
		{ "\xfd\x37zX", "xz" },
		{ "\x28\xb5\x2f\xfd", "zstd" },
		{ "BZh", "bzip2" },
	};
	char start[4] = { 0 };
	uint64_t length;

	if (!file_size(path, &length, error))
		return false;
	if (!file_read_part(path, 0, start, MIN(length, sizeof(start)), error))
		return false;
	if (memcmp(start, "\x1f\x8b", 2) == 0)
		return true;
	for (size_t i = 0; i < ARRAY_SIZE(others); i++) {
		if (memcmp(start, others[i].signature, strlen(others[i].signature)) == 0)
			return fail_with(error,
					 "%s: it is a %s file, not a gzip file; unpack it, or pack "
					 "it again with gzip",
					 path, others[i].kind);
	}
	return fail_with(error, "%s: it is not a gzip file%s", path, length ? "" : ": it is empty");
}

static bool measure(struct gzip_reader *reader, struct error *error)
{
	if (!check_signature(reader->path, error))
		return false;

	struct inflater *inflater = inflater_create(reader, 0, error);

	if (!inflater)
		return false;
	reader->checked = inflate_to(inflater, UINT64_MAX, NULL);
	reader->size = inflater->cursor->position;
	inflater_destroy(inflater);
	return reader->checked;
}

struct gzip_reader *gzip_reader_create(const char *path, uint64_t known_size, struct error *error)
{
	struct gzip_reader *reader = calloc(1, sizeof(*reader));

	if (!reader) {
		fail_memory(error);
		return NULL;
	}
	pthread_mutex_init(&reader->lock, NULL);
	reader->path = strdup(path);
	reader->size = known_size;
	if (!reader->path)
		fail_memory(error);
	else if (known_size > 0 || measure(reader, error))
		return reader;
	gzip_reader_destroy(reader);
	return NULL;
}

void gzip_reader_destroy(struct gzip_reader *reader)
{
	if (!reader)
		return;
	for (size_t i = 0; i < MAX_CURSORS; i++)
		free(reader->cursors[i]);
	for (size_t i = 0; reader->checkpoints && i < MAX_CHECKPOINTS; i++)
		free(reader->checkpoints[i]);
	free(reader->checkpoints);
	pthread_mutex_destroy(&reader->lock);
	free(reader->path);
	free(reader);
}

uint64_t gzip_reader_size(const struct gzip_reader *reader)
{
	return reader->size;
}
