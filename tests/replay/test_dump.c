/* The dump parsers, on the project's own dumps and on variations of them. */
#include <stdlib.h>

#include "replay/file.h"
#include "replay/import/android.h"
#include "replay/import/dump.h"
#include "replay/text.h"
#include "tests/support/test.h"

enum {
	DIGEST_SIZE = 4096
};

/* A line for each layer, bottom first. It takes the text over. */
static void digest(char *text, char result[DIGEST_SIZE])
{
	struct error error;
	struct dump *dump = dump_parse(text, "dump", &error);

	*result = '\0';
	if (dump && dump->has_mode)
		text_append(result, DIGEST_SIZE, "%ux%u@%u\n", dump->mode.hdisplay,
			    dump->mode.vdisplay, dump->mode.vrefresh);
	for (size_t i = 0; dump && i < dump->n_layers; i++) {
		const struct dump_layer *layer = &dump->layers[i];

		text_append(result, DIGEST_SIZE, "%s: %s %g,%g %gx%g at %d,%d %dx%d t%u a%u\n",
			    layer->name,
			    layer->solid    ? "solid"
			    : layer->format ? layer->format->name
					    : "?",
			    layer->crop_x, layer->crop_y, layer->crop_w, layer->crop_h,
			    layer->frame.x, layer->frame.y, layer->frame.w, layer->frame.h,
			    layer->transform, layer->alpha_mode);
	}
	dump_destroy(dump);
	free(text);
}

static void expect_digest(char *text, const char *expected)
{
	char actual[DIGEST_SIZE];

	assert_non_null(text);
	digest(text, actual);
	assert_string_equal(actual, expected);
}

static char *read_dump(const char *path)
{
	struct error error;

	return file_read_text(path, MIB, &error);
}

TEST(hwc1_behind_logcat_with_a_row_split_inside_a_number)
{
	expect_digest(read_dump("tests/data/dumps/hwc1-logcat.txt"),
		      "720x1280@60\n"
		      "org.example.maps/org.example.maps.MapActivity#0: XBGR8888 0,0 1280x720 at "
		      "0,0 720x1280 t3 a1\n"
		      "Dim layer: solid 0,0 -1x-1 at 0,0 720x1280 t0 a12\n"
		      "Route | options: ARGB8888 0,0 600x400 at -40,440 600x400 t0 a4\n"
		      "StatusBar: ABGR8888 0,0 720x48 at 0,0 720x48 t0 a12\n"
		      "NavigationBar: ABGR8888 0,0 720x96 at 0,1184 720x96 t0 a12\n");
}

TEST(hwc1_of_android_4_with_numbers_and_brackets)
{
	expect_digest(read_dump("tests/data/dumps/hwc1-old.txt"),
		      "Background: RGB565 0,0 800x480 at 0,0 800x480 t0 a1\n"
		      "SurfaceView: YVU420 0,0 320x240 at 100,100 320x240 t0 a1\n"
		      "Caption: ABGR8888 0,0 200x40 at 120,120 200x40 t0 a12\n"
		      "SurfaceView: ? 0,0 160x120 at 600,20 160x120 t0 a1\n"
		      "Sprite: ABGR8888 0,0 32x32 at 900,100 32x32 t0 a12\n");
}

TEST(hwc2_with_and_without_its_header)
{
	static const char expected[] =
		"Background for SurfaceView[org.example.player/org.example.player.Main]#51: solid "
		"0,0 0x0 at 0,0 1080x1920 t0 a12\n"
		"SurfaceView[org.example.player/org.example.player.Main](BLAST)#50: ABGR8888 0,0 "
		"1280x720 at 0,0 1080x1920 t3 a12\n"
		"Thumbnail#52: ABGR8888 0,0 150x100 at 800,100 200x300 t1 a12\n"
		"StatusBar#7: ABGR8888 0,0 1080x63 at 0,0 1080x63 t0 a12\n";
	char *whole = read_dump("tests/data/dumps/hwc2.txt");

	assert_non_null(whole);
	expect_digest(strdup(strstr(whole, " Background")), expected);
	expect_digest(whole, expected);
}

TEST(drm_state_is_sorted_by_hexadecimal_zpos_and_keeps_one_crtc)
{
	expect_digest(read_dump("tests/data/dumps/drm-state.txt"),
		      "1280x720@50\n"
		      "plane-1 (player): NV12 0,4 640x360 at 0,0 1280x720 t0 a12\n"
		      "plane-0 (shell): ABGR8888 0,0 1280x720 at 0,0 1280x720 t0 a12\n"
		      "plane-3 (shell): ARGB8888 0,0 64x32 at -8,100 32x64 t5 a12\n");
}

#define ROW                                                                                        \
	"  HWC | 7f00 | 0000 | 0000 | 00 | 0105 | RGBA_8888 |  0.0,  10.0, 100.0,  60.0 |  20,  "  \
	"30, 120,  80 | Panel#1"
#define ROW_DIGEST "Panel#1: ABGR8888 0,10 100x50 at 20,30 100x50 t0 a12\n"
#define ROW2 "  rel  0 |  2000 |  DEVICE |  0 |  20  30 120  80 |  0.0  10.0 100.0  60.0"

TEST(a_row_may_be_split_anywhere)
{
	for (int at = 8; at < (int)strlen(ROW); at++)
		expect_digest(text_format("%.*s\n%s\n%s", at, ROW, &ROW[at], ROW),
			      ROW_DIGEST ROW_DIGEST);
	for (int at = 10; at < (int)strlen(ROW2); at++)
		expect_digest(text_format(" Panel#1\n%.*s\n%s\n- - -\n Panel#1\n%s", at, ROW2,
					  &ROW2[at], ROW2),
			      ROW_DIGEST ROW_DIGEST);
}

TEST(every_kind_of_prefix_is_seen_through)
{
	static const char *const prefixes[] = {
		"01-02 03:04:05.678  100  101 D SurfaceFlinger: ",
		"2024-01-02 03:04:05.678 100-101/? D/SurfaceFlinger: ",
		"D/SurfaceFlinger(  100): ",
		"01-02 03:04:05.678 I/hwcomposer( 100): ",
		"> > ",
		" * ",
		"// ",
		"[   12.345678] ",
		"2024-01-02 03:04:05.678   100-101   SurfaceFlinger   surfaceflinger   D  ",
	};

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		expect_digest(text_format("%s%s", prefixes[i], ROW), ROW_DIGEST);
		expect_digest(text_format("%s Panel#1\n%s%s", prefixes[i], prefixes[i], ROW2),
			      ROW_DIGEST);
	}
}

/* Android flips, then turns clockwise; we flip, then turn the other way. */
TEST(android_transforms_move_the_corners_alike)
{
	for (uint32_t bits = 0; bits < 8; bits++) {
		uint32_t transform, android[2] = { 1, 2 },
				    ours[2] = { 1, 2 }; /* a point on a 9x9 grid */

		assert_true(
			android_transform((const char[]){ (char)('0' + bits), 0 }, 10, &transform));
		for (uint32_t axis = 0; axis < 2; axis++) {
			android[axis] = bits >> axis & 1 ? 8 - android[axis] : android[axis];
			ours[axis] = transform >> (2 + axis) & 1 ? 8 - ours[axis] : ours[axis];
		}
		if (bits & 4)
			memcpy(android, (const uint32_t[]){ 8 - android[1], android[0] },
			       sizeof(android));
		for (uint32_t turn = 0; turn < (transform & 3); turn++)
			memcpy(ours, (const uint32_t[]){ ours[1], 8 - ours[0] }, sizeof(ours));
		assert_memory_equal(ours, android, sizeof(ours));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(hwc1_behind_logcat_with_a_row_split_inside_a_number),
		cmocka_unit_test(hwc1_of_android_4_with_numbers_and_brackets),
		cmocka_unit_test(hwc2_with_and_without_its_header),
		cmocka_unit_test(drm_state_is_sorted_by_hexadecimal_zpos_and_keeps_one_crtc),
		cmocka_unit_test(a_row_may_be_split_anywhere),
		cmocka_unit_test(every_kind_of_prefix_is_seen_through),
		cmocka_unit_test(android_transforms_move_the_corners_alike),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
