#include "io/gzip.h"

#include <inttypes.h>
#include <isa-l/igzip_lib.h>
#include <stdlib.h>

#include "io/file.h"
#include "util/isal.h"

enum {
	CHUNK = 128 << 10,
	LEAST_BYTES = 18, /* of a header and a trailer */
};

struct packer {
	struct isal_zstream stream;
	uint8_t tables[ISAL_DEF_LVL1_DEFAULT];
	uint8_t out[CHUNK];
};

struct unpacker {
	struct inflate_state state;
	FILE *file;
	const char *path;
	uint8_t in[CHUNK], skipped[CHUNK];
};

static bool pack(struct packer *packer, const void *data, size_t size, FILE *file)
{
	struct isal_zstream *stream = &packer->stream;
	const union {
		const void *data;
		uint8_t *bytes;
	} unconst = { data };

	isal_deflate_init(stream);
	stream->level = 1;
	stream->level_buf = packer->tables;
	stream->level_buf_size = sizeof(packer->tables);
	stream->gzip_flag = IGZIP_GZIP;
	stream->end_of_stream = 1;
	stream->next_in = unconst.bytes;
	stream->avail_in = (uint32_t)size;
	while (stream->internal_state.state != ZSTATE_END) {
		stream->next_out = packer->out;
		stream->avail_out = CHUNK;

		const int status = isal_deflate(stream);

		isal_leave();
		if (status != COMP_OK)
			return false;
		fwrite(packer->out, 1, CHUNK - stream->avail_out, file);
	}
	return true;
}

bool gzip_write(const char *path, const void *data, size_t size, struct error *error)
{
	struct packer *packer = calloc(1, sizeof(*packer));
	struct sink sink = { 0 };

	if (!packer)
		return fail_memory(error);

	const bool ok = sink_open(&sink, path, SINK_OURS, error) &&
			(pack(packer, data, size, sink.file)
				 ? sink_commit(&sink, error)
				 : fail_with(error, "%s: cannot compress it", path));

	sink_discard(&sink);
	free(packer);
	return ok;
}

bool gzip_size(const char *path, uint64_t *size, struct error *error)
{
	uint8_t start[3] = { 0 }, end[4];
	uint64_t length;

	if (!file_size(path, &length, error) ||
	    (length >= LEAST_BYTES && !file_read_part(path, 0, start, sizeof(start), error)))
		return false;
	if (memcmp(start, "\x1f\x8b\x08", sizeof(start)) != 0)
		return fail_with(error, "%s: it is not a gzip file", path);
	if (!file_read_part(path, length - sizeof(end), end, sizeof(end), error))
		return false;
	*size = end[0] | end[1] << 8 | end[2] << 16 | (uint32_t)end[3] << 24;
	return true;
}

/* Fills `out`, unless the stream ends first. */
static bool unpack(struct unpacker *unpacker, uint8_t *out, size_t size, struct error *error)
{
	struct inflate_state *state = &unpacker->state;

	state->next_out = out;
	state->avail_out = (uint32_t)size;
	while (state->avail_out > 0 && state->block_state != ISAL_BLOCK_FINISH) {
		if (state->avail_in == 0) {
			state->next_in = unpacker->in;
			state->avail_in = (uint32_t)fread(unpacker->in, 1, CHUNK, unpacker->file);
		}
		if (ferror(unpacker->file))
			return fail_errno(error, unpacker->path, "read");

		const uint32_t had = state->avail_in, room = state->avail_out;

		const int status = isal_inflate(state);

		isal_leave();
		if (status != ISAL_DECOMP_OK ||
		    (had == state->avail_in && room == state->avail_out &&
		     state->block_state != ISAL_BLOCK_FINISH))
			return fail_with(error, "%s: the gzip data is damaged or cut short",
					 unpacker->path);
	}
	return true;
}

static bool unpack_part(struct unpacker *unpacker, uint64_t offset, uint8_t *data, size_t size,
			struct error *error)
{
	const struct inflate_state *state = &unpacker->state;

	for (uint64_t left = offset; left > 0; left -= MIN(left, CHUNK)) {
		if (!unpack(unpacker, unpacker->skipped, MIN(left, CHUNK), error))
			return false;
	}
	if (!unpack(unpacker, data, size, error))
		return false;
	if (state->avail_out > 0)
		return fail_with(error, "%s: its content ends before byte %" PRIu64, unpacker->path,
				 offset + size);
	/* Going on reaches the checksum, if the part was the last. */
	return unpack(unpacker, unpacker->skipped, 1, error);
}

bool gzip_read_part(const char *path, uint64_t offset, void *data, size_t size, struct error *error)
{
	FILE *file = fopen(path, "rbe");

	if (!file)
		return fail_errno(error, path, "read");

	struct unpacker *unpacker = calloc(1, sizeof(*unpacker));

	if (unpacker) {
		isal_inflate_init(&unpacker->state);
		unpacker->state.crc_flag = ISAL_GZIP;
		unpacker->file = file;
		unpacker->path = path;
	}

	const bool ok =
		unpacker ? unpack_part(unpacker, offset, data, size, error) : fail_memory(error);

	free(unpacker);
	fclose(file);
	return ok;
}
