/*
 * Writes PNG files with ISA-L, and recognises their pixels again without decoding. A file is:
 *
 *   head   the signature and IHDR
 *   body   IDAT chunks, with the deflated rows
 *   tail   an IDAT chunk with only the rows' Adler-32; the seal; IEND
 *
 * The seal is a private chunk, which readers pass over. It holds one CRC-64 of the head, the body
 * and the pixels together, so it says nothing about any other file or any other pixels.
 *
 * To recognise a file, we work out the head and the tail that its body would have if it held the
 * image, and compare. A change to any byte of the file or of the image shows there. A seal that
 * was made anew to suit is not enough, since the Adler-32 belongs to the compressed pixels.
 */
#include <isa-l/igzip_lib.h>
#include <stdlib.h>

#include "io/png_file.h"
#include "io/png_rows.h"
#include "util/isal.h"

/*
 * The name of the private PNG chunk that holds the checksum. Its letter cases mean optional,
 * private, and to be dropped by any editor that changes the pixels.
 */
#define SEAL "mdSL"

enum {
	BEFORE_DATA = 8, /* The size of a PNG chunk's length and name. */
	AROUND_DATA = BEFORE_DATA + 4,
	HEAD_SIZE = 8 + AROUND_DATA + 13,
	TAIL_SIZE = 3 * AROUND_DATA + 4 + 8,
	IDAT_BYTES = 64 << 10,
	/*
	 * The size of the batches in which image rows are compressed. A batch holds at least one
	 * row of the widest image, and fits in the CPU's cache.
	 */
	BATCH = 256 << 10,
};

struct encoder {
	struct isal_zstream stream;
	uint8_t tables[ISAL_DEF_LVL1_DEFAULT];
	uint8_t rows[BATCH];
	uint8_t chunk[AROUND_DATA + IDAT_BYTES];
	FILE *file;
	uint64_t crc; /* The CRC-64 of the bytes written to the PNG file so far. */
};

static void put_big_endian(uint8_t *to, uint64_t value, size_t size)
{
	for (size_t i = 0; i < size; i++)
		to[i] = (uint8_t)(value >> 8 * (size - 1 - i));
}

/*
 * Adds a PNG chunk's length, name and CRC around the data at `chunk` + BEFORE_DATA. Returns the
 * chunk's end.
 */
static uint8_t *close_chunk(uint8_t *chunk, const char name[4], size_t size)
{
	put_big_endian(chunk, size, 4);
	memcpy(chunk + 4, name, 4);
	put_big_endian(chunk + BEFORE_DATA + size, crc32_add(0, chunk + 4, 4 + size), 4);
	return chunk + AROUND_DATA + size;
}

static uint8_t *put_number_chunk(uint8_t *chunk, const char name[4], uint64_t number, size_t size)
{
	put_big_endian(chunk + BEFORE_DATA, number, size);
	return close_chunk(chunk, name, size);
}

static void make_head(const struct image *image, uint8_t head[HEAD_SIZE])
{
	static const uint8_t blank[HEAD_SIZE] = "\x89PNG\r\n\x1a\n";
	uint8_t *chunk = head + 8, *fields = chunk + BEFORE_DATA;

	memcpy(head, blank, HEAD_SIZE);
	put_big_endian(fields, image->w, 4);
	put_big_endian(fields + 4, image->h, 4);
	fields[8] = (uint8_t)image->depth;
	fields[9] = image->channels == 4 ? 6 : 2; /* PNG's colour type 6 is RGBA, and 2 is RGB. */
	close_chunk(chunk, "IHDR", 13);
}

/* Builds a PNG file's last three chunks. `crc` is the CRC-64 of all the bytes before them. */
static bool make_tail(const struct image *image, uint64_t crc, uint8_t tail[TAIL_SIZE])
{
	uint32_t adler;

	if (!png_rows_digest(image, &adler, &crc))
		return false;
	tail = put_number_chunk(tail, "IDAT", adler, 4);
	tail = put_number_chunk(tail, SEAL, crc, 8);
	close_chunk(tail, "IEND", 0);
	return true;
}

static void emit(struct encoder *encoder, const uint8_t *data, size_t size)
{
	encoder->crc = crc64_add(encoder->crc, data, size);
	fwrite(data, 1, size, encoder->file);
}

static bool deflate_rows(struct encoder *encoder, size_t size, bool last)
{
	struct isal_zstream *stream = &encoder->stream;

	stream->next_in = encoder->rows;
	stream->avail_in = (uint32_t)size;
	if (stream->total_in == 0 && !isal_start_match_history(stream))
		return false;
	stream->end_of_stream = last;
	for (bool done = false; !done;) {
		const int status = isal_deflate(stream);

		isal_leave();
		if (status != COMP_OK)
			return false;
		done = last ? stream->internal_state.state == ZSTATE_END : stream->avail_in == 0;
		if (stream->avail_out == 0 || (done && last)) {
			close_chunk(encoder->chunk, "IDAT", IDAT_BYTES - stream->avail_out);
			emit(encoder, encoder->chunk, sizeof(encoder->chunk) - stream->avail_out);
			stream->next_out = encoder->chunk + BEFORE_DATA;
			stream->avail_out = IDAT_BYTES;
		}
	}
	return true;
}

static bool write_body(struct encoder *encoder, const struct image *image)
{
	static const uint8_t zlib_header[] = { 0x78, 0x01 };
	struct isal_zstream *stream = &encoder->stream;
	const size_t row_size = png_row_size(image);

	isal_deflate_init(stream);
	stream->level = 1;
	stream->level_buf = encoder->tables;
	stream->level_buf_size = sizeof(encoder->tables);
	memcpy(encoder->chunk + BEFORE_DATA, zlib_header, sizeof(zlib_header));
	stream->next_out = encoder->chunk + BEFORE_DATA + sizeof(zlib_header);
	stream->avail_out = IDAT_BYTES - sizeof(zlib_header);

	for (uint32_t y = 0; y < image->h;) {
		size_t size = 0;

		for (; y < image->h && size + row_size <= BATCH; size += row_size)
			png_row_filter(image, y++, encoder->rows + size);
		if (size == 0 || !deflate_rows(encoder, size, y == image->h))
			return false;
	}
	return true;
}

bool png_file_print(FILE *file, const struct image *image)
{
	struct encoder *encoder = calloc(1, sizeof(*encoder));
	uint8_t head[HEAD_SIZE], tail[TAIL_SIZE];

	if (!encoder)
		return false;
	encoder->file = file;
	make_head(image, head);
	emit(encoder, head, sizeof(head));

	bool ok = write_body(encoder, image);

	if (ok)
		ok = make_tail(image, encoder->crc, tail);
	if (ok)
		emit(encoder, tail, sizeof(tail));
	free(encoder);
	return ok;
}

bool png_file_commit(struct atomic_file *out, const struct image *image, struct error *error)
{
	if (png_file_print(out->file, image))
		return atomic_file_commit(out, error);
	atomic_file_discard(out);
	return fail_memory(error);
}

bool png_file_write(const char *path, enum path_kind kind, const struct image *image,
		    struct error *error)
{
	struct atomic_file out;

	if (!atomic_file_open(&out, path, kind, error))
		return false;
	return png_file_commit(&out, image, error);
}

static bool is_next(FILE *file, const uint8_t *expected, size_t size)
{
	uint8_t found[MAX(HEAD_SIZE, TAIL_SIZE)];

	return fread(found, 1, size, file) == size && memcmp(found, expected, size) == 0;
}

static bool is_sealed_as(FILE *file, uint64_t body_size, const struct image *image)
{
	uint8_t head[HEAD_SIZE], block[IDAT_BYTES], tail[TAIL_SIZE];

	make_head(image, head);
	if (!is_next(file, head, sizeof(head)))
		return false;

	uint64_t crc = crc64_add(0, head, sizeof(head));

	for (size_t size; body_size > 0; body_size -= size) {
		size = fread(block, 1, MIN(body_size, IDAT_BYTES), file);
		if (size == 0)
			return false;
		crc = crc64_add(crc, block, size);
	}
	return make_tail(image, crc, tail) && is_next(file, tail, sizeof(tail));
}

bool png_file_is_sealed_as(const char *path, const struct image *image)
{
	struct error ignored;
	uint64_t size;

	/* file_size() fails for a pipe, so none of a pipe's bytes are consumed here. */
	if (!file_size(path, &size, &ignored) || size <= HEAD_SIZE + TAIL_SIZE)
		return false;

	FILE *file = fopen(path, "rbe");

	if (!file)
		return false;
	setvbuf(file, NULL, _IONBF, 0);

	const bool sealed = is_sealed_as(file, size - HEAD_SIZE - TAIL_SIZE, image);

	fclose(file);
	return sealed;
}
