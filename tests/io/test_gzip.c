/* Tests the gzip reader on files that zlib writes. */
#include <stdlib.h>
#include <zlib.h>

#include "io/file.h"
#include "io/gzip.h"
#include "tests/support/temp_dir.h"
#include "tests/support/test.h"

enum {
	/*
	 * The test data spans more than three of the intervals at which the gzip reader saves its
	 * state.
	 */
	CONTENT_BYTES = 7 << 20,
	ROOM = 2 * CONTENT_BYTES,
};

static uint8_t content[CONTENT_BYTES], packed[ROOM], unpacked[CONTENT_BYTES];
static size_t n_packed;
static struct temp_path directory, file;
static struct error error;

static void add_member(size_t offset, size_t size, int level, gz_header *header)
{
	z_stream stream = { .next_in = content + offset,
			    .avail_in = (uInt)size,
			    .next_out = packed + n_packed,
			    .avail_out = (uInt)(ROOM - n_packed) };

	assert_int_equal(deflateInit2(&stream, level, Z_DEFLATED, 31, 8, Z_DEFAULT_STRATEGY), Z_OK);
	if (header)
		assert_int_equal(deflateSetHeader(&stream, header), Z_OK);
	assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
	n_packed += stream.total_out;
	deflateEnd(&stream);
}

static struct gzip_reader *open_packed(size_t size, uint64_t known_size)
{
	assert_true(file_write(file.path, PATH_DERIVED, packed, size, &error));
	return gzip_reader_create(file.path, known_size, &error);
}

static void assert_part(struct gzip_reader *reader, size_t offset, size_t size)
{
	assert_true(gzip_reader_read(reader, offset, unpacked, size, &error));
	assert_memory_equal(unpacked, content + offset, size);
}

static uint64_t bytes_read_so_far(void)
{
	char text[64] = "";
	FILE *counters = fopen("/proc/self/io", "re");

	if (!counters)
		skip();
	assert_non_null(fgets(text, sizeof(text), counters));
	fclose(counters);
	return strtoull(text + strlen("rchar:"), NULL, 10);
}

TEST(any_part_of_any_members_reads_back)
{
	static uint8_t long_name[200000], extra[65535];
	gz_header header = { .name = long_name,
			     .comment = long_name + 199990,
			     .extra = extra,
			     .extra_len = sizeof(extra),
			     .hcrc = 1 };
	struct rng rng = { 1 };
	size_t size = 0;

	memset(long_name, 'n', sizeof(long_name) - 1);
	n_packed = 0;
	for (uint32_t i = 0; size < CONTENT_BYTES; i++) {
		const size_t wanted = rng_range(&rng, 0, i % 8 ? 40 : 300000);
		const size_t member = MIN(wanted, CONTENT_BYTES - size);

		add_member(size, member, (int)(i % 3 * 3), i % 200 ? NULL : &header);
		size += member;
	}
	memset(packed + n_packed, 0, 1000);

	struct gzip_reader *reader = open_packed(n_packed + 1000, 0);

	assert_non_null(reader);
	assert_int_equal(gzip_reader_size(reader), CONTENT_BYTES);
	for (uint32_t i = 0; i < 60; i++)
		assert_part(reader, rng_range(&rng, 0, CONTENT_BYTES - 70000),
			    rng_range(&rng, 0, 70000));
	assert_part(reader, 0, CONTENT_BYTES);
	assert_false(gzip_reader_read(reader, CONTENT_BYTES, unpacked, 1, &error));
	gzip_reader_destroy(reader);
}

TEST(frames_in_order_take_one_pass_and_any_other_frame_a_part_of_one)
{
	enum {
		FRAME = CONTENT_BYTES / 28
	};

	n_packed = 0;
	add_member(0, CONTENT_BYTES, 0, NULL);

	struct gzip_reader *reader = open_packed(n_packed, 0);
	uint64_t before = bytes_read_so_far();

	for (size_t offset = 0; offset < CONTENT_BYTES; offset += FRAME)
		assert_part(reader, offset, FRAME);
	assert_true(bytes_read_so_far() - before < 2 * n_packed);
	assert_part(reader, CONTENT_BYTES - FRAME, FRAME);
	before = bytes_read_so_far();
	assert_part(reader, CONTENT_BYTES - 2 * FRAME, FRAME);
	assert_true(bytes_read_so_far() - before < n_packed / 3);
	gzip_reader_destroy(reader);
}

/*
 * Checks that reading only the first byte of a damaged gzip file reports the damage, whether or not
 * the reader is told the uncompressed size.
 */
static void assert_rejected(size_t size, const char *cause)
{
	assert_null(open_packed(size, 0));
	assert_non_null(strstr(error.text, cause));

	struct gzip_reader *reader = open_packed(size, 600);

	assert_false(gzip_reader_read(reader, 0, unpacked, 1, &error));
	gzip_reader_destroy(reader);
}

TEST(damage_anywhere_is_an_error)
{
	gz_header header = { .hcrc = 1 };

	n_packed = 0;
	add_member(0, 300, 6, &header);

	const size_t first = n_packed;

	add_member(300, 300, 0, &header);
	/*
	 * Corrupt each byte of the gzip file by flipping its lowest bit, since that bit is never
	 * the padding of a deflate block.
	 */
	for (size_t i = 0; i < n_packed; i++) {
		packed[i] ^= 1;
		assert_rejected(n_packed, "gzip");
		packed[i] ^= 1;
	}
	for (size_t size = 2; size < n_packed; size++) {
		if (size != first)
			assert_rejected(size, "cut short");
	}
	packed[n_packed] = 'x';
	assert_rejected(n_packed + 1, "other bytes follow it");
	memcpy(packed, "\x1f\x9d", 3);
	assert_rejected(n_packed, "it is a compress (.Z) file");
	assert_rejected(0, "it is empty");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_part_of_any_members_reads_back),
		cmocka_unit_test(frames_in_order_take_one_pass_and_any_other_frame_a_part_of_one),
		cmocka_unit_test(damage_anywhere_is_an_error),
	};
	struct rng rng = { 7 };

	for (size_t i = 0; i < CONTENT_BYTES; i++)
		content[i] =
			i > 99 && rng_range(&rng, 0, 8) ? content[i - 99] : (uint8_t)rng_next(&rng);
	directory = temp_dir_create();
	file = temp_dir_file(&directory, "file.gz");

	const int n_failed = cmocka_run_group_tests(tests, NULL, NULL);

	temp_dir_remove(&directory);
	return n_failed;
}
