/* Tests the scene loader: its defaults, its buffer layouts, and its messages for bad input. */
#include <cJSON.h>
#include <errno.h>
#include <stdlib.h>

#include "driver/device.h"
#include "replay/replay.h"
#include "tests/support/test.h"

/*
 * The scenes in this file are written with single quotes, which are replaced by double quotes
 * before parsing.
 */
static struct scene *parse(const char *source, struct error *error)
{
	char text[4096];

	snprintf(text, sizeof(text), "%s", source);
	for (char *quote = text; (quote = strchr(quote, '\''));)
		*quote = '"';
	return scene_parse(text, "tests/data/s.json", NULL, error);
}

static struct scene *load(const char *source)
{
	struct error error;
	struct scene *scene = parse(source, &error);

	if (!scene)
		fail_msg("%s", error.text);
	return scene;
}

#define POST(entry, config)                                                                        \
	"'adf_buffers': [{'overlay_engine': 0, " entry                                             \
	"}], 'malidp_buffers': [{'adf_buffer_index': 0, " config "}]"
#define SCENE(entry, config) "{" POST(entry, config) "}"
#define SMALL "'format': 'RGB565', 'w': 8, 'h': 8"
#define WITH(keys) "{" keys ", " POST(SMALL, "") "}"

/*
 * Checks the layout of a scene's first ADF buffer. `expected` holds the width and height, then an
 * offset and a pitch for each of three planes, and then the size of its memory.
 */
static void expect_layout(const char *source, const uint32_t expected[9])
{
	struct scene *scene = load(source);
	const struct adf_buffer_config *adf = scene->posts[0].buffers;
	uint32_t actual[9] = { adf->w, adf->h, [8] = (uint32_t)scene->buffers[adf->fd[0]].size };

	for (size_t plane = 0; plane < adf->n_planes; plane++) {
		actual[2 + 2 * plane] = adf->offset[plane];
		actual[3 + 2 * plane] = adf->pitch[plane];
	}
	for (size_t i = 0; i < 9; i++) {
		if (actual[i] != expected[i])
			fail_msg("figure %zu is %u, not %u, for %s", i, actual[i], expected[i],
				 source);
	}
	scene_destroy(scene);
}

#define LAYOUT(...) ((const uint32_t[9]){ __VA_ARGS__ })

TEST(made_buffers_are_aligned_to_64)
{
	expect_layout(SCENE("'fd': {'format': 'YUV420', 'w': 100, 'h': 10}", ""),
		      LAYOUT(100, 10, 0, 128, 1280, 64, 1600, 64, 1920));
	expect_layout(SCENE("'fd': {'color': '#102030'}, 'format': 'RGB888', 'w': 10, 'h': 3", ""),
		      LAYOUT(10, 3, 0, 64, 0, 0, 0, 0, 192));
	expect_layout(SCENE("'fd': {'png': '../../scenes/art/glow.png'}", ""),
		      LAYOUT(96, 96, 0, 384, 0, 0, 0, 0, 36864));
	expect_layout(SCENE("'fd': {'format': 'YUV420', 'w': 100, 'h': 10, 'pitch': 208}", ""),
		      LAYOUT(100, 10, 0, 208, 2112, 104, 2688, 104, 3208));
}

TEST(raw_files_are_tight_unless_repacked)
{
	expect_layout(SCENE("'fd': {'raw': 'frames.yuv', 'format': 'NV12', 'w': 12, 'h': 8}", ""),
		      LAYOUT(12, 8, 0, 12, 96, 12, 0, 0, 144));
	expect_layout(SCENE("'fd': {'raw': 'frames.yuv', 'format': 'NV12', 'w': 12, 'h': 8, "
			    "'repack': true}",
			    ""),
		      LAYOUT(12, 8, 0, 64, 512, 64, 0, 0, 768));
	/* When only the ADF buffer gives the layout, its memory holds the whole raw file. */
	expect_layout(
		SCENE("'fd': {'raw': 'frames.yuv'}, 'format': 'NV12', 'w': 12, 'h': 6, 'pitch': 24",
		      ""),
		LAYOUT(12, 6, 0, 24, 144, 24, 0, 0, 288));
}

TEST(an_entry_may_read_a_buffer_another_way)
{
	expect_layout(
		SCENE("'fd': {'format': 'NV12', 'w': 64, 'h': 32}, 'crop': [8, 4, 16, 10]", ""),
		LAYOUT(16, 10, 264, 64, 2184, 64, 0, 0, 3072));
	expect_layout(
		SCENE("'fd': {'format': 'XRGB8888', 'w': 64, 'h': 32}, 'format': 'RGB565', 'w': 20",
		      ""),
		LAYOUT(20, 32, 0, 256, 0, 0, 0, 0, 8192));
	expect_layout(SCENE("'fd': [{'pattern': 'bars'}, {'pattern': 'bars'}], 'format': 'NV12', "
			    "'w': 80, 'h': 8",
			    ""),
		      LAYOUT(80, 8, 0, 128, 0, 128, 0, 0, 1024));
}

TEST(memory_that_we_make_fits_the_entry)
{
	expect_layout(
		SCENE("'format': 'NV12', 'w': 64, 'h': 8, 'offset': [16, 4000], 'pitch': [72, 80]",
		      ""),
		LAYOUT(64, 8, 16, 72, 4000, 80, 0, 0, 4304));
	expect_layout(SCENE("'format': 'ABGR8888', 'w': 20, 'h': 16",
			    "'flags': 'AFBC', 'afbc_crop_l': 12"),
		      LAYOUT(20, 16, 0, 128, 0, 0, 0, 0, 2112));
}

TEST(a_config_takes_its_defaults_from_the_buffer)
{
	struct scene *scene = load(SCENE("'fd': {'format': 'YUYV', 'w': 100, 'h': 50, 'afbc': "
					 "true, 'yuv': 'BT709-Wide'}, 'h': 40",
					 ""));
	const struct malidp_buffer_config *config = scene->posts[0].custom->buffers;

	assert_int_equal(config->flags, MALIDP_FLAG_BUFFER_INPUT | MALIDP_FLAG_AFBC |
						MALIDP_FLAG_YUV_BT709 | MALIDP_FLAG_YUV_WIDE);
	assert_int_equal(config->afbc_crop_r, 12);
	assert_int_equal(config->afbc_crop_b, 24);
	assert_int_equal(config->display_height, 40);
	assert_int_equal(config->alpha_mode, MALIDP_ALPHA_MODE_NONE);
	assert_int_equal(config->layer_alpha, 255);
	assert_string_equal(scene->product->name, "DP550");
	assert_int_equal(scene->mode.clock, 25175);
	scene_destroy(scene);
}

TEST(names_and_numbers_have_many_spellings)
{
	struct scene *scene = load("{'_x': [], '$schema': 1, 'comment': {}, 'device': 'dp650', /* "
				   "a comment */ 'adf_buffers': [\n"
				   "{'overlay_engine': 'malidp_overlay_video', 'format': 'rg16', "
				   "'w': '0x80', 'h': 64.0, '_w': 1,},], // another\n"
				   "'malidp_buffers': [{'adf_buffer_index': '0', 'transform': "
				   "['MALIDP_TRANSFORM_R270', 'hflip'],"
				   "'alpha_mode': ' layer|W_BG ', 'display_top': 1e1}]}");
	const struct scene_post *post = scene->posts;

	assert_string_equal(scene->product->name, "DP650");
	assert_int_equal(post->buffers->format, DRM_FORMAT_RGB565);
	assert_int_equal(post->buffers->w, 128);
	assert_int_equal(post->custom->buffers->transform, 7);
	assert_int_equal(post->custom->buffers->alpha_mode,
			 MALIDP_ALPHA_MODE_LAYER | MALIDP_ALPHA_MODE_W_BG);
	assert_int_equal(post->custom->buffers->display_top, 10);
	scene_destroy(scene);
}

TEST(scene_errors_give_the_file_the_path_and_the_cause)
{
	// clang-format off
	static const char *const cases[][2] = {
		{ "", ":1:1: syntax error: the file is empty" },
		{ "{\n  'mode': '1x1'\n  'posts': []}", ":3:3: syntax error at `\"posts\": []}`: is a comma" },
		{ "{'posts': [,]}", ":1:12: syntax error" },
		{ "{'repeat': 2, 'planes': [{'plane': 0, 'fb': {'fd': {'png': 'C:\\users.png'}}}]}",
"planes[0].fb.fd.png: the backslash after \"C:\" starts a bad" },
{ "{'posts': [] /* ", ":1:14: this comment is never closed" },
		{ "{'name': 'art\\x.png'}", ":1:14: a backslash" },
		{ "{'version': 0x1}", "put a hexadecimal number in quotes" },
		{ "[]", ": expected an object, not a list" },
		{ "{}", ": a scene needs \"posts\"" },
		{ "{'version': 2, 'new': 1}", ": version: this is version 2" },
		{ "{'posts': [], 'name': 'x'}", ": name: this scene has \"posts\"" },
		{ "{'posts': [{'adf_buffers': []}]}", ": posts[0]: \"malidp_buffers\" is missing" },
		{ WITH("'mode': '1x1', 'mode': '2x2'"), ": mode: the key \"mode\" is repeated" },
		{ WITH("'buffers': {'a': {}, 'b': {}, 'a': {}}"), ": buffers.a: the key \"a\" is repeated" },
		{ WITH("'product': 'DP550'"), "did you mean \"device\"?" },
		{ WITH("'device': 'DP55'"), ": device: unknown product \"DP55\"; did you mean \"DP550\"?" },
		{ WITH("'device': {'axi': {'outstanding': 33}}"), ": device.axi.outstanding: outstanding must be a whole number from 1 to 32" },
		{ WITH("'device': {'max_line_size': 2048}, 'mode': '3840x2160'"), ": mode: the mode, 3840x2160, is larger than a max_line_size of 2048" },
		{ WITH("'device': {'mclk_khz': 100000}, 'mode': '1920x1080'"), ": device.mclk_khz: the mode's pixel clock, 148500 kHz, is above" },
		{ WITH("'mode': '1080i'"), "interlaced" },
		{ WITH("'mode': {'clock': 9, 'hdisplay': 8, 'hsync_start': 7, 'hsync_end': 9, 'htotal': 9, 'vdisplay': 8, 'vsync_start': 8, 'vsync_end': 8, 'vtotal': 8}"), ": mode: the mode needs 2 <= hdisplay <= hsync_start" },
		{ WITH("'mode': {'flags': 16, 'clock': 9, 'hdisplay': 8, 'hsync_start': 8, 'hsync_end': 9, 'htotal': 9, 'vdisplay': 8, 'vsync_start': 8, 'vsync_end': 8, 'vtotal': 8}"), ": mode: the mode is interlaced" },
		{ WITH("'memory': {'bandwidth_mbps': 0}"), ": memory.bandwidth_mbps: " },
		{ WITH("'memory': {'stall': {'for_us': 1}}"), ": memory.stall: \"every_us\" is missing" },
		{ WITH("'memory': {'afbc_ratio': 0}"), ": memory.afbc_ratio: afbc_ratio must be above 0" },
		{ WITH("'display': {'ctm': [1]}"), ": display.ctm: the list has 1 items, and needs 9" },
		{ WITH("'expect': {'rule': 'pitch-aling'}"), ": expect.rule: unknown rule \"pitch-aling\"; did you mean \"pitch-align\"?" },
		{ WITH("'expect': {'pixels': [{'x': 640, 'y': 0, 'color': '#000000'}]}"), ": expect.pixels[0].x: 640 is outside the range 0 to 639" },
		{ SCENE(SMALL, "'display_widht': 1"), ": malidp_buffers[0].display_widht: unknown key \"display_widht\"; did you mean \"display_width\"?" },
		{ SCENE(SMALL ", 'width': 8", ""), "did you mean \"w\"?" },
		{ SCENE(SMALL ", 'stride': 8", ""), "did you mean \"pitch\"? It is in bytes" },
		{ SCENE(SMALL ", 'rotation': 8", ""), "did you mean \"transform\"? That key belongs in the malidp_buffers config" },
		{ SCENE(SMALL, "'pitch': 8"), "did you mean \"pitch\"? That key belongs in the adf_buffers entry" },
		{ SCENE(SMALL, "'x': 8"), "did you mean \"display_left\"?" },
		{ SCENE(SMALL, "'CRTC_W': 8"), "did you mean \"display_width\"?" },
		{ SCENE(SMALL, "'pixel blend mode': 8"), "did you mean \"alpha_mode\"?" },
		{ SCENE(SMALL, "'zpos': 8"), "did you mean \"overlay_engine\"?" },
		{ SCENE(SMALL, "'transform': 'ROT_90'"), "did you mean \"R270\"? Android turns clockwise" },
		{ SCENE(SMALL, "'transform': 'HAL_TRANSFORM_ROT_270'"), "did you mean \"R90\"?" },
		{ SCENE(SMALL, "'transform': 'rotate-90'"), "did you mean \"R90\"?" },
		{ SCENE(SMALL, "'transform': 'DRM_MODE_REFLECT_X'"), "did you mean \"HFLIP\"?" },
		{ SCENE(SMALL, "'transform': 'CW90'"), "R0, R90, R180, R270, HFLIP, VFLIP; turns are counter-clockwise" },
		{ SCENE(SMALL, "'alpha_mode': 'Coverage'"), "did you mean \"PIXEL\"?" },
		{ SCENE(SMALL ", 'q': 8", ""), "the valid names are overlay_engine, fd, format," },
		{ SCENE("'format': 'jpeg'", ""), "`malidp-sim formats` lists" },
		{ SCENE("'fd': 'film'", ""), "unknown buffer \"film\"; there are none" },
		{ WITH("'device': 'komeda'"), "the valid names are DP500, DP550, DP650" },
		{ WITH("'expect': {'rule': 'banana'}"), "`malidp-sim explain` lists" },
		{ SCENE(SMALL, "'display_left': -1"), ".display_left: -1 is negative: the hardware does not clip, so crop the source" },
		{ SCENE(SMALL, "'display_top': 65536"), ".display_top: 65536 is outside the range 0 to 65535" },
		{ SCENE(SMALL, "'layer_alpha': 0.5"), ".layer_alpha: expected a whole number, not 0.5" },
		{ SCENE(SMALL, "'flags': 4"), ".flags: give this by name" },
		{ SCENE(SMALL, "'alpha_mode': 'PIXEL | PREMULTIPLIED'"), "unknown name \"PREMULTIPLIED\"; did you mean \"PREMULT\"?" },
		{ SCENE(SMALL, "'transform': 90"), "did you mean \"R90\"?" },
		{ SCENE("'format': 'XRGB888', 'w': 8, 'h': 8", ""), ".format: unknown format \"XRGB888\"; did you mean \"XRGB8888\"?" },
		{ SCENE("'format': 'NV12'", ""), ": adf_buffers[0]: with no \"fd\", it needs" },
		{ "{'buffers': {'film': {}}, " POST("'fd': 'flim'", "") "}", ".fd: unknown buffer \"flim\"; did you mean \"film\"?" },
		{ SCENE("'fd': {'color': 'red'}, " SMALL, ""), ".fd.color: expected a colour" },
		{ SCENE("'fd': {'color': '#ffffff', 'pattern': 'bars'}, " SMALL, ""), "a buffer has one content" },
		{ SCENE("'fd': {'png': 'none.png'}", ""), ".fd.png: tests/data/none.png: cannot read: No such file" },
		{ SCENE("'fd': {'png': 'frames.yuv'}", ""), "frames.yuv: not a valid PNG" },
		{ SCENE("'fd': {'raw': '/dev/zero'}, " SMALL, ""), "it is not a regular file" },
		{ SCENE("'fd': {'raw': 'frames.yuv'}, 'format': 'NV12', 'w': 16, 'h': 16", ""), "frames.yuv has 288 bytes, but 16x16 NV12 needs 384" },
		{ SCENE("'fd': {'raw': 'frames.yuv', 'frame': 2}, " SMALL, ""), "has 288 bytes, but frame 2 of 8x8 RGB565 needs 384" },
		{ SCENE(SMALL ", 'crop': [4, 0, 5, 8]", ""), ".crop: 5x8 at 4,0 leaves the buffer" },
		{ SCENE("'format': 'NV12', 'crop': [1, 0, 4, 4]", ""), ".crop: no offset reaches 1,0" },
		{ SCENE("'format': 'RGB565', 'w': 16385, 'h': 2", ""), "the limit is 16384 pixels a side" },
		{ SCENE("'format': 'XRGB8888', 'w': 4294967295, 'h': 4294967295", ""), "the limit is 16384 pixels a side" },
		{ SCENE("'fd': {'size': 1073741825}, " SMALL, ""), "the limit is 1 GiB" },
		{ SCENE(SMALL ", 'pitch': 4294967295", ""), "the limit is 1 GiB" },
	};
	// clang-format on

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct error error = { .text = "" };

		if (parse(cases[i][0], &error) ||
		    strncmp(error.text, "tests/data/s.json:", 18) != 0 ||
		    !strstr(error.text, cases[i][1]))
			fail_msg("%s gives \"%s\", without \"%s\"", cases[i][0], error.text,
				 cases[i][1]);
	}
}

static void *no_memory(size_t size)
{
	(void)size;
	errno = ENOMEM;
	return NULL;
}

TEST(lack_of_memory_is_no_syntax_error)
{
	struct error error;

	cJSON_InitHooks(&(cJSON_Hooks){ no_memory, free });
	assert_null(parse(SCENE(SMALL, ""), &error));
	cJSON_InitHooks(NULL);
	assert_string_equal(error.text, "tests/data/s.json: out of memory");
}

static size_t live_bytes(const struct replay *replay)
{
	const struct handles *handles = &replay->device->handles;
	size_t bytes = 0;

	for (size_t i = 0; i < handles->count; i++)
		bytes += handles->slots[i].kind == OBJECT_ALLOCATED ? handles->slots[i].size : 0;
	return bytes;
}

TEST(buffers_live_only_from_their_first_post_to_their_last)
{
	struct scene *scene = load("{'buffers': {'kept': {'size': 1000}}, 'posts': [{" POST(
		"'fd': 'kept', " SMALL,
		"") "}, {" POST("'fd': {'size': 600}, " SMALL,
				"") "}, {" POST("'fd': 'kept', " SMALL,
						"") "}, {" POST(SMALL, "") "}, {" POST(SMALL,
										       "") "}]}");
	static const size_t expected[] = { 1000, 1600, 1000, 512, 512 };
	struct error error;
	struct replay *replay = replay_create(scene, &error);

	assert_int_equal(scene->n_buffers, 3);
	for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
		assert_true(replay_step(replay, REPLAY_FULL, &error));
		assert_int_equal(live_bytes(replay), expected[i]);
	}
	replay_destroy(replay);
	scene_destroy(scene);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(made_buffers_are_aligned_to_64),
		cmocka_unit_test(raw_files_are_tight_unless_repacked),
		cmocka_unit_test(an_entry_may_read_a_buffer_another_way),
		cmocka_unit_test(memory_that_we_make_fits_the_entry),
		cmocka_unit_test(a_config_takes_its_defaults_from_the_buffer),
		cmocka_unit_test(names_and_numbers_have_many_spellings),
		cmocka_unit_test(scene_errors_give_the_file_the_path_and_the_cause),
		cmocka_unit_test(lack_of_memory_is_no_syntax_error),
		cmocka_unit_test(buffers_live_only_from_their_first_post_to_their_last),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
