/*
 * Tests the PNG writer against libpng and zlib, and tests that its private checksum chunk
 * identifies an image's pixels.
 */
#include <zlib.h>

#include "io/png_file.h"
#include "io/png_rows.h"
#include "tests/support/temp_dir.h"
#include "tests/support/test.h"
#include "util/isal.h"

static size_t size_of(const struct image *image)
{
	return image_stride(image) * image->h;
}

static struct image noise(struct rng *rng, uint32_t w, uint32_t h)
{
	const uint32_t channels = rng_range(rng, 3, 4), depth = 8 * rng_range(rng, 1, 2);
	struct image image = { 0 };

	assert_int_equal(image_reshape(&image, w, h, channels, depth), 0);
	rng_fill(rng, image.data, size_of(&image));
	return image;
}

static void assert_adler_is_zlibs(const struct image *image)
{
	uint8_t *row = malloc(png_row_size(image));
	uLong expected = 1;
	uint32_t adler;
	uint64_t crc = 0;

	assert_non_null(row);
	for (uint32_t y = 0; y < image->h; y++) {
		png_row_filter(image, y, row);
		expected = adler32_z(expected, row, png_row_size(image));
	}
	assert_true(png_rows_digest(image, &adler, &crc));
	assert_int_equal(adler, expected);
	free(row);
}

static void assert_round_trip(const struct image *image)
{
	const struct temp_path directory = temp_dir_create(),
			       file = temp_dir_file(&directory, "a.png");
	struct image back = { 0 };
	struct error error;

	assert_adler_is_zlibs(image);
	assert_true(png_file_write(file.path, PATH_DERIVED, image, &error));
	assert_true(png_file_read(file.path, &back, &error));
	assert_true(back.w == image->w && back.h == image->h && back.channels == image->channels &&
		    back.depth == image->depth);
	assert_memory_equal(back.data, image->data, size_of(image));
	assert_true(png_file_is_sealed_as(file.path, image));
	image_finish(&back);
	temp_dir_remove(&directory);
}

TEST(libpng_reads_back_every_shape)
{
	struct rng rng = { 1 };

	for (uint32_t i = 0; i < 100; i++) {
		const uint32_t w = rng_range(&rng, 1, i % 10 ? 70 : 3000);
		struct image image = noise(&rng, w, rng_range(&rng, 1, 60));

		assert_round_trip(&image);
		image_finish(&image);
	}
}

/*
 * Every byte of the image is 255 more than the one above it, which gives the largest Adler-32 sums.
 */
TEST(the_widest_and_the_tallest_image_overflow_nothing)
{
	static const uint32_t sizes[][2] = { { MAX_IMAGE_SIDE, 26 }, { 26, MAX_IMAGE_SIDE } };
	struct image image = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		assert_int_equal(image_reshape(&image, sizes[i][0], sizes[i][1], 4, 16), 0);
		for (uint32_t y = 0; y < image.h; y++)
			memset(image_row(&image, y), 255 - (int)(y % 256), image_stride(&image));
		assert_round_trip(&image);
	}
	image_finish(&image);
}

TEST(a_seal_vouches_for_no_other_image)
{
	const struct temp_path directory = temp_dir_create(),
			       file = temp_dir_file(&directory, "a.png");
	struct rng rng = { 2 };
	struct image image = noise(&rng, 5, 27), turned = image;
	struct error error;

	assert_false(png_file_is_sealed_as(file.path, &image));
	assert_true(png_file_write(file.path, PATH_DERIVED, &image, &error));
	for (size_t i = 0; i < size_of(&image); i++) {
		image.data[i] ^= 1;
		assert_false(png_file_is_sealed_as(file.path, &image));
		image.data[i] ^= 1;
	}
	turned.w = image.h;
	turned.h = image.w;
	assert_false(png_file_is_sealed_as(file.path, &turned));
	assert_true(png_file_is_sealed_as(file.path, &image));
	image_finish(&image);
	temp_dir_remove(&directory);
}

/*
 * Adding 1, -2 and 1 to neighbouring bytes in the image's last row leaves the PNG's Adler-32
 * unchanged.
 */
TEST(a_seal_tells_apart_what_adler_does_not)
{
	const struct temp_path directory = temp_dir_create(),
			       file = temp_dir_file(&directory, "a.png");
	uint8_t pixel[] = { 10, 10, 10 };
	const struct image image = { .w = 1, .h = 1, .channels = 3, .depth = 8, .data = pixel };
	struct error error;
	uint32_t before, after;
	uint64_t crc = 0;

	assert_true(png_file_write(file.path, PATH_DERIVED, &image, &error));
	assert_true(png_rows_digest(&image, &before, &crc));
	memcpy(pixel, (const uint8_t[]){ 11, 8, 11 }, sizeof(pixel));
	assert_true(png_rows_digest(&image, &after, &crc));
	assert_int_equal(before, after);
	assert_false(png_file_is_sealed_as(file.path, &image));
	temp_dir_remove(&directory);
}

TEST(any_change_to_the_file_breaks_its_seal)
{
	const struct temp_path directory = temp_dir_create(),
			       file = temp_dir_file(&directory, "a.png");
	struct rng rng = { 3 };
	struct image image = noise(&rng, 4, 3);
	struct bytes png;
	struct error error;

	assert_true(png_file_write(file.path, PATH_DERIVED, &image, &error));
	assert_true(file_read(file.path, MIB, &png, &error));
	for (size_t i = 0; i < png.size; i++) {
		assert_true(file_write(file.path, PATH_DERIVED, png.data, i, &error));
		assert_false(png_file_is_sealed_as(file.path, &image));
		png.data[i] ^= 0x10;
		assert_true(file_write(file.path, PATH_DERIVED, png.data, png.size, &error));
		assert_false(png_file_is_sealed_as(file.path, &image));
		png.data[i] ^= 0x10;
	}
	assert_true(file_write(file.path, PATH_DERIVED, png.data, png.size, &error));
	assert_true(png_file_is_sealed_as(file.path, &image));
	free(png.data);
	image_finish(&image);
	temp_dir_remove(&directory);
}

static uint32_t crc_of_file_for(const struct image *image)
{
	char bytes[2048];
	FILE *memory = fmemopen(bytes, sizeof(bytes), "w");

	assert_true(png_file_print(memory, image));

	const size_t size = (size_t)ftell(memory);

	fclose(memory);
	return crc32_add(0, bytes, size);
}

static void assert_same_bytes_at_any_address(const struct image *image)
{
	static void *spacers[16000];
	const uint32_t first = crc_of_file_for(image);

	/* Each padding allocation moves the next PNG encoder to an address about 64 KiB higher. */
	for (size_t i = 0; i < ARRAY_SIZE(spacers); i++) {
		spacers[i] = malloc(64 << 10);
		assert_int_equal(crc_of_file_for(image), first);
	}
	for (size_t i = 0; i < ARRAY_SIZE(spacers); i++)
		free(spacers[i]);
}

TEST(the_bytes_do_not_depend_on_where_the_encoder_is_in_memory)
{
	struct image image = { 0 };
	struct rng rng = { 1 };

	assert_int_equal(image_reshape(&image, 32, 16, 3, 8), 0);
	for (size_t i = 0; i < image_stride(&image) * image.h; i++)
		image.data[i] = i % 96 < 48 && i < 768 ? 0xff : 0;
	assert_same_bytes_at_any_address(&image);

	/*
	 * This row of noise later repeats the four bytes from each of its first 48 positions, so
	 * the compressed bytes show a wrong entry in the compressor's hash table for any of them.
	 */
	assert_int_equal(image_reshape(&image, 280, 1, 3, 8), 0);
	for (size_t i = 0; i < image_stride(&image); i++)
		image.data[i] = (uint8_t)rng_range(&rng, 0, 255);
	for (size_t i = 0; i < 48; i++)
		memcpy(image.data + 64 + 6 * i, image.data + i, 4);
	assert_same_bytes_at_any_address(&image);
	image_finish(&image);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_bytes_do_not_depend_on_where_the_encoder_is_in_memory),
		cmocka_unit_test(libpng_reads_back_every_shape),
		cmocka_unit_test(the_widest_and_the_tallest_image_overflow_nothing),
		cmocka_unit_test(a_seal_vouches_for_no_other_image),
		cmocka_unit_test(a_seal_tells_apart_what_adler_does_not),
		cmocka_unit_test(any_change_to_the_file_breaks_its_seal),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
