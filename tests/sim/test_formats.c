/* Tests the pixel format table, the codec that is driven by it, and display modes. */
#include <errno.h>
#include <stdlib.h>

#include "sim/mode.h"
#include "sim/pixels/codec.h"
#include "tests/support/test.h"

static struct storage tight(const char *name, uint32_t w, uint32_t h, uint8_t *memory)
{
	struct storage storage = { .surface = {
					   .format = format_from_name(name), .w = w, .h = h } };

	assert_non_null(storage.surface.format);
	surface_attach(&storage.surface, memory, surface_lay_out(&storage.surface, 1));
	return storage;
}

TEST(no_two_samples_share_a_bit_or_leave_their_block)
{
	for (const struct format *format = format_table; format < format_table + format_table_size;
	     format++) {
		uint64_t used[FORMAT_MAX_PLANES] = { 0 };

		assert_ptr_equal(format_from_name(format->name), format);
		assert_ptr_equal(format_from_fourcc(format_fourcc(format)), format);
		for (uint32_t c = 0; c < N_CHANNELS && format_is_linear(format); c++) {
			const struct format_component *component = &format->components[c];
			const struct format_plane *plane = &format->planes[component->plane];
			const uint32_t n = plane->block_w / format_hsub(format, c) *
					   plane->block_h / format_vsub(format, c);

			for (uint32_t i = 0; i < n && component->bits; i++) {
				const uint64_t mask = ((1ULL << component->bits) - 1)
						      << component->shift[i];

				assert_true(component->shift[i] + component->bits <=
					    8 * plane->block_bytes);
				assert_int_equal(used[component->plane] & mask, 0);
				used[component->plane] |= mask;
			}
		}
	}
}

static void expect_colors(const char *name, uint32_t w, uint32_t h, uint8_t *bytes,
			  const uint32_t *colors)
{
	const struct storage storage = tight(name, w, h, bytes);
	struct image image = { 0 };

	assert_int_equal(codec_decode(&storage, 8, &image), 0);
	for (uint32_t i = 0; i < w * h; i++) {
		if (image_get_rgba8(&image, i % w, i / w) != colors[i])
			fail_msg("%s pixel %u is %08x, not %08x", name, i,
				 image_get_rgba8(&image, i % w, i / w), colors[i]);
	}
	image_finish(&image);
}

#define BYTES(...) ((uint8_t[]){ __VA_ARGS__ })
#define COLORS(...) ((const uint32_t[]){ __VA_ARGS__ })
#define WHITE 0xffffffffU
#define BLACK 0x000000ffU

TEST(rgb_layouts_read_as_worked_out_by_hand)
{
	expect_colors("XRGB8888", 1, 1, BYTES(1, 2, 3, 4), COLORS(0x030201ff));
	expect_colors("RGBA8888", 1, 1, BYTES(1, 2, 3, 4), COLORS(0x04030201));
	expect_colors("RGB888", 1, 1, BYTES(1, 2, 3), COLORS(0x030201ff));
	expect_colors("BGR233", 1, 1, BYTES(0x47), COLORS(0xff0055ff));
	expect_colors("BGRA4444", 1, 1, BYTES(0x21, 0x43), COLORS(0x22334411));
	expect_colors("ARGB1555", 1, 1, BYTES(0x1f, 0x7c), COLORS(0xff00ff00));
	expect_colors("BGRA1010102", 1, 1, BYTES(0xfe, 0x0f, 0, 0), COLORS(0xff0000aa));
	expect_colors("RG88", 1, 1, BYTES(1, 2), COLORS(0x020100ff));
	expect_colors("GR1616", 1, 1, BYTES(1, 1, 2, 2), COLORS(0x010200ff));
	expect_colors("RGB565_A8", 1, 1, BYTES(0x1f, 0, 0x40), COLORS(0x0000ff40));
	expect_colors("AXBXGXRX106106106106", 1, 1, BYTES(0xc0, 0xff, 0x3f, 0, 0, 0x80, 0xc0, 0xff),
		      COLORS(0xff0080ff));
	/* The channels are the half floats 0.25, -1, 2 and 1. */
	expect_colors("ABGR16161616F", 1, 1, BYTES(0, 0x34, 0, 0xbc, 0, 0x40, 0, 0x3c),
		      COLORS(0x4000ffff));
}

TEST(indexed_and_grey_layouts_put_the_first_pixel_on_top)
{
	expect_colors("C1", 3, 1, BYTES(0xa0), COLORS(WHITE, BLACK, WHITE));
	expect_colors("D2", 3, 1, BYTES(0x34), COLORS(WHITE, BLACK, 0xaaaaaaff));
	expect_colors("R4", 2, 1, BYTES(0x1f), COLORS(0x111111ff, WHITE));
	expect_colors("R10", 1, 1, BYTES(0xff, 0x03), COLORS(WHITE));
}

TEST(yuv_layouts_read_as_worked_out_by_hand)
{
	/* In 10-bit YUV, black is 0x040, white is 0x3ac, and neutral chroma is 0x200. */
	expect_colors("VYUY", 2, 1, BYTES(240, 81, 90, 81), COLORS(0xfe0000ff, 0xfe0000ff));
	expect_colors("NV21", 2, 2, BYTES(81, 81, 81, 81, 240, 90),
		      COLORS(0xfe0000ff, 0xfe0000ff, 0xfe0000ff, 0xfe0000ff));
	expect_colors("AVUY8888", 1, 1, BYTES(81, 90, 240, 7), COLORS(0xfe000007));
	expect_colors("NV30", 2, 1, BYTES(0x40, 0xb0, 0x0e, 0, 0, 0, 0x02, 0x08, 0x20, 0x80),
		      COLORS(BLACK, WHITE));
	expect_colors("P030", 3, 1,
		      BYTES(0x40, 0xb0, 0x0e, 0x04, 0, 0x02, 0x08, 0x20, 0, 0x02, 0x08, 0x20),
		      COLORS(BLACK, WHITE, BLACK));
	expect_colors("Y0L2", 2, 2, BYTES(0x40, 0, 0xc8, 0x7a, 0xac, 0x03, 0x08, 0xc4),
		      COLORS(BLACK, 0xffffff00, WHITE, BLACK));
	expect_colors("Q401", 1, 1, BYTES(0, 81, 0, 240, 0, 90), COLORS(0xfe0000ff));
}

/*
 * Generates rows of grey 4x4 patches. Every format can store grey, and no two patches share a
 * chroma sample.
 */
static void grey_patches(const void *context, uint32_t y, uint16_t *rgba)
{
	(void)context;
	for (size_t x = 0; x < 27; x++) {
		rgba[4 * x] = rgba[4 * x + 1] = rgba[4 * x + 2] =
			(uint16_t)((x / 4 + y / 4 * 7) * 1900);
		rgba[4 * x + 3] = UINT16_MAX;
	}
}

TEST(every_linear_format_round_trips_at_an_odd_size)
{
	struct image image = { 0 };
	uint16_t expected[27 * 4], actual[27 * 4];

	for (const struct format *format = format_table; format < format_table + format_table_size;
	     format++) {
		if (!format_is_linear(format))
			continue;

		uint8_t *memory =
			calloc(1, tight(format->name, 27, 19, NULL).surface.planes[0].size);
		const struct storage storage = tight(format->name, 27, 19, memory);
		const int32_t step = 65535 / ((1 << MIN(format->components[CH_R].bits, 11)) - 1);

		assert_int_equal(codec_encode(&storage, grey_patches, NULL), 0);
		assert_int_equal(codec_decode(&storage, 16, &image), 0);
		for (uint32_t y = 0; y < 19; y++) {
			grey_patches(NULL, y, expected);
			image_get_pixels(&image, 0, y, 27, actual);
			for (size_t x = 0; x < 27; x++) {
				assert_true(abs(actual[4 * x] - expected[4 * x]) <= step * 6 / 10);
				assert_int_equal(actual[4 * x + 3], UINT16_MAX);
			}
		}
		free(memory);
	}
	image_finish(&image);
}

TEST(formats_are_found_by_every_spelling)
{
	assert_string_equal(format_from_name("drm_format_xrgb8888")->name, "XRGB8888");
	assert_string_equal(format_from_name("XR24")->name, "XRGB8888");
	assert_string_equal(format_from_name("MALIDP_FORMAT_NV12AFBC")->name, "NV12AFBC");
	assert_string_equal(format_from_name("YUV420_10BIT")->name, "YUV10_420AFBC");
	assert_string_equal(format_from_fourcc(DRM_FORMAT_XVYU2101010)->name, "VYU30");
	assert_null(format_from_name("XRGB888"));
}

TEST(modes_are_standard_or_cvt_with_the_width_kept)
{
	struct drm_mode_modeinfo mode;

	assert_int_equal(mode_from_name("1920x1080", &mode), 0);
	assert_memory_equal(
		((uint32_t[]){ mode.clock, mode.hsync_start, mode.htotal, mode.vtotal }),
		((uint32_t[]){ 148500, 2008, 2200, 1125 }), 16);
	/* VESA's DMT lists 1920x1200 with reduced blanking as 154 MHz, 2080 x 1235. */
	assert_int_equal(mode_from_name("1920X1200 @ 60Hz", &mode), 0);
	assert_memory_equal(
		((uint32_t[]){ mode.clock, mode.hsync_start, mode.htotal, mode.vtotal }),
		((uint32_t[]){ 154000, 1968, 2080, 1235 }), 16);
	assert_int_equal(mode_from_name("1366x768@59.94", &mode), 0);
	assert_int_equal(mode.hdisplay, 1366);
	assert_int_equal(mode_from_name("1360x768", &mode), 0);
	assert_int_equal(mode.hdisplay, 1360);
	assert_int_equal(mode_from_name("2x2", &mode), 0);
	assert_true(mode.clock > 0);
	assert_int_equal(mode_from_name("1920x1080i", &mode), -EINVAL);
	assert_int_equal(mode_from_name("1920x0", &mode), -EINVAL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_two_samples_share_a_bit_or_leave_their_block),
		cmocka_unit_test(rgb_layouts_read_as_worked_out_by_hand),
		cmocka_unit_test(indexed_and_grey_layouts_put_the_first_pixel_on_top),
		cmocka_unit_test(yuv_layouts_read_as_worked_out_by_hand),
		cmocka_unit_test(every_linear_format_round_trips_at_an_odd_size),
		cmocka_unit_test(formats_are_found_by_every_spelling),
		cmocka_unit_test(modes_are_standard_or_cvt_with_the_width_kept),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
