/* Tests the hints of ADF diagnostics: applying a suggested value must remove the diagnostic. */
#include "tests/support/rig.h"
#include "tests/support/test.h"

static bool still_reported(const struct rig *rig, const struct diagnostic *old)
{
	const struct diagnostics *list = &rig->device->diagnostics;

	for (size_t i = 0; i < list->count; i++) {
		if (list->items[i].rule == old->rule &&
		    strcmp(list->items[i].where, old->where) == 0)
			return true;
	}
	return false;
}

static void apply(const struct rig *original, const struct diagnostic *diagnostic,
		  int (*submit)(struct rig *), uint64_t seed)
{
	const struct params params = original->device->params;
	struct rig rig = *original;
	char text[NAME_TEXT_SIZE];

	for (const struct fix *fix = diagnostic->fixes;
	     fix < diagnostic->fixes + diagnostic->n_fixes; fix++) {
		if (!strstr(diagnostic->hint,
			    field_value_text(rig.device->state.config.product, fix->location.field,
					     fix->value, text)))
			fail_msg("the hint \"%s\" does not give its value", diagnostic->hint);
		rig_set(&rig, fix->location, fix->value);
	}
	submit(&rig);
	if (still_reported(&rig, diagnostic))
		fail_msg("seed %u: %s: \"%s\" is not fixed by \"%s\"", (unsigned)seed,
			 rule_table[diagnostic->rule].name, diagnostic->message, diagnostic->hint);
	rig.device->params = params;
	device_apply_params(rig.device);
}

/*
 * Applies the values that each diagnostic's hint suggests, one diagnostic at a time. Returns a
 * bitmask of the rules that suggested a value.
 */
static uint64_t apply_all(struct rig *rig, int (*submit)(struct rig *), uint64_t seed)
{
	uint64_t tried = 0;

	for (size_t i = 0; submit(rig), i < rig->device->diagnostics.count; i++) {
		const struct diagnostic diagnostic = rig->device->diagnostics.items[i];

		if (diagnostic.n_fixes == 0)
			continue;
		apply(rig, &diagnostic, submit, seed);
		tried |= 1ULL << diagnostic.rule;
	}
	return tried;
}

TEST(every_value_in_a_hint_fixes_its_diagnostic)
{
	/* The diagnostics of these rules give advice, but suggest no value to apply. */
	static const enum rule_id without_value[] = {
		RULE_CUSTOM_DATA,
		RULE_BAD_HANDLE,
		RULE_POST_EMPTY,
		RULE_BUFFER_UNUSED,
		RULE_NO_INPUT,
		RULE_CONFIG_DUPLICATE,
		RULE_SMART_OVERLAP,
		RULE_SMART_ORDER,
		RULE_OUTPUT_COUNT,
		RULE_WRITEBACK_NO_OUTPUT,
		RULE_WRITEBACK_NO_INPUT,
		RULE_WRITEBACK_PARTIAL,
		RULE_WRITEBACK_UPSCALE,
		RULE_WRITEBACK_PATH_BUSY,
		RULE_MEMORY_ONLY_LAYER,
		RULE_AFBC_OPAQUE,
		RULE_AFBC_LAYOUT,
		RULE_UNDERRUN,
		RULE_OVERRUN,
	};
	uint64_t tried = 0;

	for (uint64_t seed = 0; seed < 1500; seed++) {
		struct rng rng = { seed };
		struct rig good;

		rig_init(&good, product_table[seed % N_PRODUCTS].name, 32, 16);
		rig_random_post(&good, &rng, WITH_EVERYTHING);
		malidp_device_set_param(good.device, MALIDP_PARAM_MCLK_KHZ,
					seed % 4 ? 600000 : 25000);
		malidp_device_set_param(good.device, MALIDP_PARAM_ROTATION_MEMORY,
					seed % 5 ? 65536 : 1024);
		for (size_t round = 0; round < 20; round++) {
			struct rig mutated = good;

			for (size_t n = 0; n <= round % 3; n++)
				rig_mutate(&mutated, &rng);
			tried |= apply_all(&mutated, rig_test, seed);
		}
		rig_finish(&good);
	}
	for (size_t i = 0; i < ARRAY_SIZE(without_value); i++)
		tried |= 1ULL << without_value[i];
	for (size_t rule = 0; rule < N_RULES; rule++) {
		if ((rule_table[rule].flags & RULE_FOR_ADF) && !(tried >> rule & 1))
			fail_msg("no hint of %s was tried", rule_table[rule].name);
	}
}

TEST(the_value_in_a_timing_hint_fixes_the_fault)
{
	uint64_t tried = 0;

	for (uint64_t seed = 0; seed < 60; seed++) {
		struct rig rig;

		rig_init(&rig, "DP550", 64, 32);
		rig_random_post(&rig, &(struct rng){ seed }, WITH_EVERYTHING);
		malidp_device_set_param(rig.device, MALIDP_PARAM_FIFO_BYTES, 512);
		malidp_device_set_param(rig.device,
					seed % 2 ? MALIDP_PARAM_BANDWIDTH_MBPS
						 : MALIDP_PARAM_LATENCY_NS,
					seed % 2 ? 30 : 20000);
		tried |= apply_all(&rig, rig_post, seed);
		rig_finish(&rig);
	}
	assert_int_equal(tried >> RULE_UNDERRUN, 3);
}

static void expect_diagnostic(struct rig *rig, const char *where, const char *message,
			      const char *hint_start)
{
	assert_int_not_equal(rig_test(rig), 0);

	const struct malidp_diagnostic *diagnostic = malidp_device_get_diagnostic(rig->device, 0);

	assert_string_equal(diagnostic->where, where);
	assert_string_equal(diagnostic->message, message);
	assert_memory_equal(diagnostic->hint, hint_start, strlen(hint_start));
	rig_clear(rig);
}

TEST(diagnostics_give_the_location_the_value_the_limit_and_the_fix)
{
	struct drm_mode_modeinfo mode;
	struct rig rig;

	rig_init(&rig, "DP500", 64, 64);
	malidp_mode_from_name("1920x1080", &mode);
	malidp_device_set_mode(rig.device, &mode);
	malidp_device_set_param(rig.device, MALIDP_PARAM_MAX_LINE_SIZE, 2048);

	rig_layer(&rig, VIDEO1, "XRGB8888", 321, 8);
	rig.buffers[0].pitch[0] = 1284;
	expect_diagnostic(&rig, "adf_buffers[0].pitch[0]", "pitch 1284 is not a multiple of 8",
			  "use 1288");

	rig_afbc_layer(&rig, VIDEO1, "ABGR8888", 1920, 1088, (struct rect){ 0, 0, 1920, 1080 })
		->afbc_crop_b = 0;
	expect_diagnostic(&rig, "malidp_buffers[0].afbc_crop_b",
			  "h 1080 + afbc_crop_t 0 + afbc_crop_b 0 is 1080, not a multiple of 16",
			  "set afbc_crop_b to 8");

	rig_layer(&rig, VIDEO1, "XRGB8888", 1920, 8)->transform = MALIDP_TRANSFORM_R180;
	rig_layer(&rig, GRAPHICS1, "XRGB8888", 8, 8)->transform = MALIDP_TRANSFORM_R180;
	expect_diagnostic(&rig, "adf_buffers[0].w",
			  "VIDEO1 needs 61440 bytes of rotation memory, its share is 32768",
			  "w can be at most 1024");

	malidp_device_set_param(rig.device, MALIDP_PARAM_MCLK_KHZ, 200000);
	rig_layer(&rig, VIDEO1, "RGB565", 64, 64)->display_width = 32;
	expect_diagnostic(&rig, "malidp_buffers[0]",
			  "an mclk of 200 MHz is too slow to shrink 64x64 to 32x64 in this mode",
			  "mclk must be at least 222.75 MHz");
	rig_finish(&rig);
}

TEST(an_unsupported_format_gets_the_nearest_as_its_hint)
{
	static const char *const pairs[][2] = {
		{ "NV21", "NV12" },
		{ "YVU420", "YUV420" },
		{ "YVYU", "YUYV" },
		{ "P016", "P010" },
		{ "XRGB2101010", "ARGB2101010" },
		{ "XBGR16161616F", "ABGR2101010" },
		{ "ARGB4444", "ARGB8888" },
		{ "XRGB1555", "RGB565" },
		{ "AYUV", "XYUV" },
	};
	struct rig rig;

	rig_init(&rig, "DP550", 64, 64);
	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		rig_layer(&rig, VIDEO1, pairs[i][0], 64, 64);
		assert_int_not_equal(rig_test(&rig), 0);
		assert_string_equal(malidp_device_get_diagnostic(rig.device, 0)->rule,
				    "overlay-format");
		assert_string_equal(
			strrchr(malidp_device_get_diagnostic(rig.device, 0)->hint, ' ') + 1,
			pairs[i][1]);
		rig_clear(&rig);
	}
	rig_finish(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_value_in_a_hint_fixes_its_diagnostic),
		cmocka_unit_test(the_value_in_a_timing_hint_fixes_the_fault),
		cmocka_unit_test(diagnostics_give_the_location_the_value_the_limit_and_the_fix),
		cmocka_unit_test(an_unsupported_format_gets_the_nearest_as_its_hint),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
