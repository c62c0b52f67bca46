/* Tests the tiled layouts, against addresses worked out from their descriptions in drm_fourcc.h. */
#include <stdlib.h>

#include "convert/convert.h"
#include "tests/support/test.h"

static bool lay_out(struct raw_layout *raw, const char *modifier_text, const char *format,
		    uint32_t w, uint32_t h, struct error *error)
{
	const struct storage storage = {
		.surface = { .format = format_from_name(format), .w = w, .h = h }
	};
	uint64_t modifier;

	if (!modifier_parse(modifier_text, &modifier, error))
		return false;
	return raw_layout_init(raw, &storage, modifier, error);
}

/* Returns the offset of byte x of row y of a plane, in a tiled buffer of w x h pixels. */
static uint64_t address(const char *modifier, const char *format, uint32_t w, uint32_t h,
			uint32_t plane, uint32_t x, uint32_t y)
{
	struct raw_layout raw;
	struct error error;

	if (!lay_out(&raw, modifier, format, w, h, &error))
		fail_msg("%s", error.text);
	return tiling_address(&raw.tiling, plane, x, y);
}

TEST(intel_x_has_rows_of_512_bytes)
{
	/* A row of 200 pixels spans two of Intel's X tiles. */
	assert_int_equal(address("I915_FORMAT_MOD_X_TILED", "XRGB8888", 200, 20, 0, 511, 1),
			 512 + 511);
	assert_int_equal(address("INTEL_X_TILED", "XRGB8888", 200, 20, 0, 512, 0), 4096);
	assert_int_equal(address("0x0100000000000001", "XRGB8888", 200, 20, 0, 520, 11),
			 3 * 4096 + 3 * 512 + 8);
}

TEST(intel_y_has_columns_of_16_bytes)
{
	assert_int_equal(address("Y_TILED", "XRGB8888", 64, 40, 0, 0, 1), 16);
	assert_int_equal(address("Y_TILED", "XRGB8888", 64, 40, 0, 16, 0), 512);
	assert_int_equal(address("Y_TILED", "XRGB8888", 64, 40, 0, 128 + 37, 35),
			 3 * 4096 + 2 * 512 + 3 * 16 + 5);
	/* The luma plane is one tile wide and two tiles high, so chroma starts at 8192. */
	assert_int_equal(address("Y_TILED", "NV12", 64, 40, 1, 18, 2), 8192 + 512 + 32 + 2);
}

TEST(vivante_has_tiles_of_4x4_and_groups_of_them)
{
	assert_int_equal(address("VIVANTE_TILED", "RGB565", 12, 8, 0, 2 * 9, 6),
			 (3 + 2) * 32 + 2 * 8 + 2);
	assert_int_equal(address("VIVANTE_SUPER_TILED", "XRGB8888", 128, 128, 0, 4 * 4, 0), 64);
	assert_int_equal(address("VIVANTE_SUPER_TILED", "XRGB8888", 128, 128, 0, 0, 4), 2 * 64);
	assert_int_equal(address("VIVANTE_SUPER_TILED", "XRGB8888", 128, 128, 0, 4 * 8, 0), 8 * 64);
	assert_int_equal(address("VIVANTE_SUPER_TILED", "XRGB8888", 128, 128, 0, 0, 16),
			 8 * 8 * 64);
	/*
	 * Pixel (77, 85) is in Vivante super-tile 3, tile group 9 and tile 3, where it is pixel 5.
	 */
	assert_int_equal(address("VIVANTE_SUPER_TILED", "XRGB8888", 128, 128, 0, 4 * 77, 85),
			 3 * 16384 + 9 * 512 + 3 * 64 + 5 * 4);
}

TEST(samsung_chroma_follows_its_16x16_of_luma)
{
	assert_int_equal(address("SAMSUNG_16_16_TILE", "NV12", 48, 32, 0, 35, 17),
			 5 * 256 + 16 + 3);
	assert_int_equal(address("GENERIC_16_16_TILE", "NV12", 48, 32, 1, 18, 9),
			 1536 + 4 * 128 + 16 + 2);
	assert_int_equal(address("SAMSUNG_16_16_TILE", "YUV420", 48, 32, 2, 9, 1),
			 1536 + 384 + 64 + 8 + 1);
}

TEST(tegra_has_tiles_of_16_bytes_square)
{
	assert_int_equal(address("NVIDIA_TEGRA_TILED", "XRGB8888", 12, 32, 0, 20, 18),
			 4 * 256 + 2 * 16 + 4);
}

TEST(allwinner_tiles_have_32_bytes_by_32_rows_in_every_plane)
{
	/*
	 * The luma plane has 4x3 tiles. A chroma plane of 64x48 bytes has 2x2 tiles, and one of
	 * 128x96 bytes has 4x3.
	 */
	assert_int_equal(address("ALLWINNER_TILED", "YUV420", 128, 96, 1, 17, 1), 12288 + 32 + 17);
	assert_int_equal(address("ALLWINNER_TILED", "YUV420", 128, 96, 2, 33, 32),
			 12288 + 4096 + 3 * 1024 + 1);
	assert_int_equal(address("ALLWINNER_TILED", "NV16", 128, 96, 1, 32, 33),
			 12288 + 5 * 1024 + 32);
	assert_int_equal(address("ALLWINNER_TILED", "P010", 64, 96, 0, 32, 1), 1024 + 32);
	assert_int_equal(address("ALLWINNER_TILED", "NV12", 64, 96, 0, 33, 34),
			 3 * 1024 + 2 * 32 + 1);
	assert_int_equal(address("ALLWINNER_TILED", "NV12", 64, 96, 1, 2, 31), 6144 + 31 * 32 + 2);
	assert_int_equal(address("ALLWINNER_TILED", "NV12", 64, 96, 1, 2, 32), 6144 + 2 * 1024 + 2);
}

TEST(vc4_goes_round_its_subtiles_and_back_on_odd_rows)
{
	assert_int_equal(address("BROADCOM_VC4_T_TILED", "XRGB8888", 64, 64, 0, 4 * 5, 6),
			 5 * 64 + 2 * 16 + 4);
	assert_int_equal(address("BROADCOM_VC4_T_TILED", "XRGB8888", 64, 64, 0, 0, 16), 1024);
	assert_int_equal(address("BROADCOM_VC4_T_TILED", "XRGB8888", 64, 64, 0, 4 * 16, 0), 3072);
	assert_int_equal(address("BROADCOM_VC4_T_TILED", "XRGB8888", 64, 64, 0, 4 * 48, 48),
			 2 * 4096);
	assert_int_equal(address("BROADCOM_VC4_T_TILED", "XRGB8888", 64, 64, 0, 0, 32),
			 3 * 4096 + 2048);
}

TEST(sand_columns_hold_luma_then_chroma)
{
	assert_int_equal(address("BROADCOM_SAND128", "NV12", 300, 20, 0, 130, 3),
			 30 * 128 + 3 * 128 + 2);
	assert_int_equal(address("SAND32_COL_HEIGHT(48)", "NV12", 100, 20, 1, 70, 1),
			 2 * 48 * 32 + 21 * 32 + 6);
	/* In P030, 96 pixels fill a 128-byte column of Broadcom's SAND layout. */
	assert_int_equal(address("0x0700000000002804", "P030", 200, 20, 0, 96 / 3 * 4, 0),
			 40 * 128);
}

static void round_trip(const struct raw_layout *raw, const struct image *picture,
		       struct image *result)
{
	struct afbc_findings findings;
	struct error error;
	struct bytes bytes;

	assert_true(raw_encode(raw, picture, &bytes, &findings, &error));
	assert_true(raw_decode(raw, bytes, 8, result, &findings, &error));
	free(bytes.data);
}

TEST(every_layout_gives_back_what_linear_does_for_every_format_that_it_takes)
{
	struct image picture = { 0 }, linear = { 0 }, tiled = { 0 };
	uint32_t n_taken = 0;
	struct raw_layout raw;
	struct error error;

	assert_int_equal(image_reshape(&picture, 101, 37, 4, 8), 0);
	rng_fill(&(struct rng){ 1 }, picture.data, image_stride(&picture) * picture.h);
	for (const struct format *format = format_table; format < format_table + format_table_size;
	     format++) {
		if (!lay_out(&raw, "LINEAR", format->name, picture.w, picture.h, &error))
			continue;
		round_trip(&raw, &picture, &linear);
		for (size_t i = 1; i < n_known_modifiers; i++) {
			if (!lay_out(&raw, known_modifiers[i].name, format->name, picture.w,
				     picture.h, &error))
				continue;
			round_trip(&raw, &picture, &tiled);
			if (memcmp(tiled.data, linear.data, image_stride(&linear) * linear.h) != 0)
				fail_msg("%s in %s", format->name, known_modifiers[i].name);
			n_taken++;
		}
	}
	assert_true(n_taken > 700);
	image_finish(&picture);
	image_finish(&linear);
	image_finish(&tiled);
}

TEST(other_modifiers_are_named_and_rejected_with_a_reason)
{
	static const char *const cases[][3] = {
		{ "I915_FORMAT_MOD_Y_TILED_CCS", "INTEL_Y_TILED_CCS", "compressed" },
		{ "0x0500000000000001", "QCOM_COMPRESSED", "compressed" },
		{ "SAMSUNG_64_32_TILE", "SAMSUNG_64_32_TILE", "without guessing" },
		{ "VIVANTE_SPLIT_TILED", "VIVANTE_SPLIT_TILED", "second base address" },
		{ "AFBC | 32x8 | SPARSE", "32x8", "only 16x16" },
		{ "AFBC | TILED", "TILED", "raster order" },
		{ "0xff00000000000009", "unknown vendor", "not supported" },
		{ "X_TILD", "X_TILD", "did you mean X_TILED?" },
		{ "SAND128", "XRGB8888", "needs NV12" },
	};
	struct raw_layout raw;
	struct error error;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		if (lay_out(&raw, cases[i][0], "XRGB8888", 64, 64, &error) ||
		    !strstr(error.text, cases[i][1]) || !strstr(error.text, cases[i][2]))
			fail_msg("%s gives: %s", cases[i][0], error.text);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(intel_x_has_rows_of_512_bytes),
		cmocka_unit_test(intel_y_has_columns_of_16_bytes),
		cmocka_unit_test(vivante_has_tiles_of_4x4_and_groups_of_them),
		cmocka_unit_test(samsung_chroma_follows_its_16x16_of_luma),
		cmocka_unit_test(tegra_has_tiles_of_16_bytes_square),
		cmocka_unit_test(allwinner_tiles_have_32_bytes_by_32_rows_in_every_plane),
		cmocka_unit_test(vc4_goes_round_its_subtiles_and_back_on_odd_rows),
		cmocka_unit_test(sand_columns_hold_luma_then_chroma),
		cmocka_unit_test(
			every_layout_gives_back_what_linear_does_for_every_format_that_it_takes),
		cmocka_unit_test(other_modifiers_are_named_and_rejected_with_a_reason),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
