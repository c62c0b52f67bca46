/* Tests the parsing and printing of mode names, against figures from CTA-861, DMT and CVT. */
#include <errno.h>

#include "sim/mode.h"
#include "tests/support/test.h"

TEST(each_spelling_gives_its_timing)
{
	static const struct {
		const char *name;
		uint32_t clock, htotal, vtotal;
	} cases[] = {
		{ "1920x1080p50", 148500, 2640, 1125 },
		{ "1080p50", 148500, 2640, 1125 },
		{ "1080P @ 50 Hz", 148500, 2640, 1125 },
		{ "1080p", 148500, 2200, 1125 },
		{ "VIC 31", 148500, 2640, 1125 },
		{ "vic31", 148500, 2640, 1125 },
		{ "DMT 0x51", 85500, 1792, 798 },
		{ "1366x768p60", 85500, 1792, 798 },
		{ "1080p59.94", 148352, 2200, 1125 },
		{ "1080p29.97", 74176, 2200, 1125 },
		{ "2160p23.976", 296703, 5500, 2250 },
		{ "480p59.94", 27000, 858, 525 },
		{ "576p50", 27000, 864, 625 },
		/* Normal blanking is preferred to reduced blanking. */
		{ "1920x1200p60", 193250, 2592, 1245 },
		/* DMT has only a reduced-blanking timing for 1600x900. */
		{ "1600x900p60", 108000, 1800, 1000 },
		/* A refresh rate of 72 matches VESA DMT's 72.8 Hz. */
		{ "640x480p72", 31500, 832, 520 },
		{ "1920x1080@50", 114750, 2080, 1106 },
		{ "2560x1440@60", 241500, 2720, 1481 },
		{ "Modeline \"1920x1080_60.00\"  173.00  1920 2048 2248 2576  1080 1083 1088 1120 "
		  "-hsync +vsync",
		  173000, 2576, 1120 },
		{ "\"a b\"x60.0 74.25 1280 1390 1430 1650 720 725 730 750 +HSync +VSync (45.0 kHz "
		  "e)",
		  74250, 1650, 750 },
		{ "1280x720 74.25 1280 1390 1430 1650 720 725 730 750", 74250, 1650, 750 },
		{ "25.175 640 656 752 800 480 490 492 525", 25175, 800, 525 },
	};
	struct drm_mode_modeinfo mode;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		if (mode_from_name(cases[i].name, &mode) != 0 || mode.clock != cases[i].clock ||
		    mode.htotal != cases[i].htotal || mode.vtotal != cases[i].vtotal)
			fail_msg("%s gives %u kHz, %ux%u", cases[i].name, mode.clock, mode.htotal,
				 mode.vtotal);
	}
}

TEST(invalid_mode_names_are_rejected)
{
	static const char *const malformed[] = { "",
						 "1080",
						 "1080i50",
						 "1080p5x",
						 "VIC",
						 "VIC 3 1",
						 "DMT x",
						 "25 640 656 752 800 480 490 492",
						 "25 640 656 752 800 480 490 492 525 doublescan",
						 "25 640 656 752 65536 480 490 492 525" };
	static const char *const unknown[] = { "1080p55", "2560x1440p60", "VIC 5", "DMT 0x99",
					       "1000p" };
	struct drm_mode_modeinfo mode;

	for (size_t i = 0; i < ARRAY_SIZE(malformed); i++)
		assert_int_equal(mode_from_name(malformed[i], &mode), -EINVAL);
	for (size_t i = 0; i < ARRAY_SIZE(unknown); i++)
		assert_int_equal(mode_from_name(unknown[i], &mode), -ENOENT);
}

TEST(every_standard_timing_has_a_name_that_gives_it)
{
	for (size_t i = 0; i < mode_table_size; i++) {
		const struct drm_mode_modeinfo mode = mode_from_timing(&mode_table[i]);
		struct drm_mode_modeinfo again;
		char name[MODE_NAME_SIZE];

		assert_true(mode_to_name(&mode, name));
		assert_int_equal(mode_from_name(name, &again), 0);
		assert_true(mode_same_timing(&mode, &again));
	}
}

TEST(a_cvt_name_suggests_the_standard_timings_name)
{
	char name[MODE_NAME_SIZE];

	assert_true(mode_name_misses_standard("1920x1080@50", name));
	assert_string_equal(name, "1920x1080p50");
	assert_true(mode_name_misses_standard("1920x1080@59.94", name));
	assert_string_equal(name, "1920x1080p59.94");
	assert_true(mode_name_misses_standard("1920x1080@23.976", name));
	assert_string_equal(name, "1920x1080p23.976");
	assert_false(mode_name_misses_standard("1920x1080@60", name));
	assert_false(mode_name_misses_standard("1080x1920@60", name));
	assert_false(mode_name_misses_standard("1080p50", name));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_spelling_gives_its_timing),
		cmocka_unit_test(invalid_mode_names_are_rejected),
		cmocka_unit_test(every_standard_timing_has_a_name_that_gives_it),
		cmocka_unit_test(a_cvt_name_suggests_the_standard_timings_name),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
