/* Writes the gzip files that hold a recording's buffers. */
#include <isa-l/igzip_lib.h>
#include <stdlib.h>

#include "io/file.h"
#include "io/gzip.h"
#include "util/isal.h"

enum {
	CHUNK = 128 << 10,
	MIN_FILE_BYTES = 18, /* The size of a gzip header and trailer together. */
};

struct packer {
	struct isal_zstream stream;
	uint8_t tables[ISAL_DEF_LVL1_DEFAULT];
	uint8_t out[CHUNK];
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
	stream->next_in = unconst.bytes;
	stream->avail_in = (uint32_t)size;
	stream->next_out = packer->out;
	stream->avail_out = CHUNK;
	if (!isal_start_match_history(stream))
		return false;
	stream->end_of_stream = 1;
	while (stream->internal_state.state != ZSTATE_END) {
		const int status = isal_deflate(stream);

		isal_leave();
		if (status != COMP_OK)
			return false;
		fwrite(packer->out, 1, CHUNK - stream->avail_out, file);
		stream->next_out = packer->out;
		stream->avail_out = CHUNK;
	}
	return true;
}

bool gzip_write(const char *path, const void *data, size_t size, struct error *error)
{
	struct packer *packer = calloc(1, sizeof(*packer));
	struct atomic_file out;

	if (!packer)
		return fail_memory(error);
	if (!atomic_file_open(&out, path, PATH_DERIVED, error)) {
		free(packer);
		return false;
	}

	const bool packed = pack(packer, data, size, out.file);

	free(packer);
	if (!packed) {
		atomic_file_discard(&out);
		return fail_with(error, "%s: cannot compress it", path);
	}
	return atomic_file_commit(&out, error);
}

bool gzip_claims_size(const char *path, uint64_t size)
{
	uint8_t start[3], end[4];
	struct error ignored;
	uint64_t length;

	if (!file_size(path, &length, &ignored) || length < MIN_FILE_BYTES)
		return false;
	if (!file_read_part(path, 0, start, sizeof(start), &ignored))
		return false;
	if (!file_read_part(path, length - sizeof(end), end, sizeof(end), &ignored))
		return false;
	return memcmp(start, "\x1f\x8b\x08", sizeof(start)) == 0 && load32(end) == size;
}
