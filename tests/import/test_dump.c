/* Tests the dump parsers on the project's own dumps and on variations of them. */
#include <stdlib.h>

#include "import/android/android.h"
#include "import/parse.h"
#include "io/file.h"
#include "io/text.h"
#include "tests/support/test.h"

enum {
	DIGEST_SIZE = 4096
};

/*
 * Parses a dump and summarises it in `result`, with a line for each layer, bottom first. Takes
 * ownership of `text`.
 */
static void digest(char *text, char result[DIGEST_SIZE])
{
	struct error error;
	struct dump *dump = dump_parse((const uint8_t *)text, strlen(text), &error);

	*result = '\0';
	if (dump && dump->mode.w)
		text_append(result, DIGEST_SIZE, "%ux%u@%.0f\n", dump->mode.w, dump->mode.h,
			    dump->mode.hz > 0 ? dump->mode.hz : 60);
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
		"1596555604.816  100  101 D SurfaceFlinger: ",
		"   6494.816  100  101 I HWC::dump: ",
		"D(  100:  101) ",
		"[ 01-02 03:04:05.678   100:  101 D/SurfaceFlinger ]\n",
		"2024-01-02 03:04:05.678   100-101   SurfaceFlinger   surfaceflinger   D  ",
	};

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		expect_digest(text_format("%s%s", prefixes[i], ROW), ROW_DIGEST);
		expect_digest(text_format("%s Panel#1\n%s%s", prefixes[i], prefixes[i], ROW2),
			      ROW_DIGEST);
	}
}

#define LOG "01-02 03:04:05.678  100  101 D SurfaceFlinger: "
#define OTHER_LOG "01-02 03:04:05.678  200  201 I Wifi: connected\n"

TEST(only_the_tables_own_text_gets_into_a_name)
{
	expect_digest(strdup(LOG " Panel#1\n" OTHER_LOG LOG ROW2), ROW_DIGEST);
	expect_digest(strdup(LOG ROW "\n" OTHER_LOG LOG ROW), ROW_DIGEST ROW_DIGEST);
	expect_digest(strdup("D(  100)  Panel#1  (Flinger)\nD(  100) " ROW2 "  (Flinger)"),
		      ROW_DIGEST);
	expect_digest(strdup(ROW "\n...\n" ROW), ROW_DIGEST ROW_DIGEST);
	expect_digest(strdup(" Panel#1" ROW2), ROW_DIGEST);
	expect_digest(strdup(" I/O: "
			     "Panel#1\n" ROW2),
		      "I/O: " ROW_DIGEST);
	expect_digest(strdup(" org.example.launcher/org.example.launcher.Ma\ninPanel#1\n" ROW2),
		      "org.example.launcher/org.example.launcher.Main" ROW_DIGEST);
}

/* Wraps text as a terminal of the given width would. */
static char *wrapped(const char *line, int width)
{
	char text[DIGEST_SIZE] = "";

	for (int at = 0; at < (int)strlen(line); at += width)
		text_append(text, sizeof(text), "%.*s\n", width, &line[at]);
	return strdup(text);
}

TEST(every_row_may_be_wrapped)
{
	for (int width = 30; width < 100; width++) {
		char *hwc1 = wrapped(ROW, width), *hwc2 = wrapped(ROW2, width);

		expect_digest(text_format("%s%s%s", hwc1, hwc1, ROW),
			      ROW_DIGEST ROW_DIGEST ROW_DIGEST);
		expect_digest(text_format(" Panel#1\n%s- - -\n Panel#1\n%s", hwc2, hwc2),
			      ROW_DIGEST ROW_DIGEST);
		free(hwc1);
		free(hwc2);
	}
}

TEST(a_vendors_table_adds_no_layers)
{
	static const char vendor[] =
		"| 0 | SDE | L | - | 0x1 | 100 x 50 | RGBA | 0 10 100 60 | 20 30 120 80 | 0 |";

	expect_digest(text_format(" Panel#1\n%s\nh/w composer state:\n%s", ROW2, vendor),
		      ROW_DIGEST);
	expect_digest(text_format(" Panel#1\n%s\n\n%s", ROW2, vendor), ROW_DIGEST);
}

TEST(the_mode_is_that_of_the_display_with_the_layers)
{
	static const char *const modes[] = {
		"activeMode={id=0, resolution=1280x720, refreshRate=60.00 Hz}",
		"activeMode={id=1, width=1280, height=720, refreshRate=60.00fps}",
		"type=0, layerStack=0, (1280x720), ANativeWindow=0x7a",
		"0: 800x600, xdpi=96.0\n* 1: 1280x720, xdpi=96.0, refresh=16666666",
	};

	for (size_t i = 0; i < ARRAY_SIZE(modes); i++)
		expect_digest(
			text_format("Display 7\nactiveMode={resolution=640x480}\nDisplay 8\n%s\n"
				    "Display 7 HWC layers:\nDisplay 8 HWC layers:\n Panel#1\n%s",
				    modes[i], ROW2),
			"1280x720@60\n" ROW_DIGEST);
}

#define PLANE(n, crtc) "plane[" n "]: p" n "\ncrtc=" crtc "\nfb=9\ncrtc-pos=8x8+0+0\n"
#define PLANE_DIGEST ": XRGB8888 0,0 8x8 at 0,0 8x8 t0 a12\n"

TEST(drm_state_may_start_inside_a_plane_or_with_a_sleeping_crtc)
{
	expect_digest(strdup("crtc-pos=0x0+0+0\n" PLANE("1", "a")), "p1" PLANE_DIGEST);
	expect_digest(strdup("crtc-pos=8x8+0+0\n" PLANE("1", "a")),
		      "plane" PLANE_DIGEST "p1" PLANE_DIGEST);
	expect_digest(strdup(PLANE("1", "a")
				     PLANE("2", "b") "crtc[3]: a\nactive=0\ncrtc[4]: b\nactive=1"),
		      "p2" PLANE_DIGEST);
}

TEST(a_planes_name_may_be_long)
{
	char *expected = text_format("%0300d\u00e9" PLANE_DIGEST, 1);

	expect_digest(text_format("plane[1]: %0300d\u00e9\ncrtc-pos=8x8+0+0", 1), expected);
	free(expected);
}

TEST(drm_state_is_read_from_the_kernels_log)
{
	static const char *const prefixes[] = {
		"[  12.345678] [drm:print_state [drm]] ",
		"[  12.345678] dpu 1000.display: [drm:print_state] ",
		"May 28 10:11:12 board kernel: [drm] "
	};

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++)
		expect_digest(text_format("%splane[1]: p1\n%s\tcrtc-pos=8x8+0+0", prefixes[i],
					  prefixes[i]),
			      "p1" PLANE_DIGEST);
}

/*
 * Android flips and then rotates clockwise, while Mali-DP flips and then rotates counter-clockwise.
 */
TEST(android_transforms_move_the_corners_alike)
{
	for (uint32_t bits = 0; bits < 8; bits++) {
		uint32_t transform, android[2] = { 1, 2 },
				    /*
				     * The Android and Mali-DP transforms are applied to the same
				     * point on a 9x9 grid.
				     */
			ours[2] = { 1, 2 };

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
		cmocka_unit_test(only_the_tables_own_text_gets_into_a_name),
		cmocka_unit_test(every_row_may_be_wrapped),
		cmocka_unit_test(a_vendors_table_adds_no_layers),
		cmocka_unit_test(the_mode_is_that_of_the_display_with_the_layers),
		cmocka_unit_test(drm_state_may_start_inside_a_plane_or_with_a_sleeping_crtc),
		cmocka_unit_test(a_planes_name_may_be_long),
		cmocka_unit_test(drm_state_is_read_from_the_kernels_log),
		cmocka_unit_test(android_transforms_move_the_corners_alike),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
