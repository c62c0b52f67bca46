/* Tests the KMS rules: their errnos, their order, their numeric limits and their hints. */
#include <errno.h>

#include "tests/kms/rig.h"
#include "tests/support/test.h"

static const struct diagnostic *expect_first(struct kms_rig *rig, int error, const char *rule,
					     const char *where)
{
	assert_int_equal(kms_rig_test(rig), -error);
	assert_string_equal(rig->device->diagnostics.items->public.rule, rule);
	assert_string_equal(rig->device->diagnostics.items->where, where);
	return rig->device->diagnostics.items;
}

TEST(addfb2_checks_flags_codes_handles_and_slots)
{
	struct kms_rig rig;

	kms_rig_init(&rig, "DP550", 64, 32);

	struct kms_fb *fb = &kms_rig_plane(&rig, 0, "NV12", 32, 16)->fb;
	const struct kms_fb good = *fb;

	fb->flags |= DRM_MODE_FB_INTERLACED;
	assert_int_equal(kms_rig_test(&rig), 0);
	fb->flags |= 4;
	expect_first(&rig, EINVAL, "fb-flags", "planes[0].fb");
	*fb = good;
	fb->fourcc = FORMAT_NV12AFBC;
	assert_string_equal(expect_first(&rig, EINVAL, "fb-format", "planes[0].fb.format")->hint,
			    "set fb.format to YUV420_8BIT");
	fb->fourcc = FORMAT_NV16AFBC;
	expect_first(&rig, EINVAL, "fb-format", "planes[0].fb.format");
	*fb = good;
	fb->handles[1] = 0;
	expect_first(&rig, EINVAL, "fb-handle", "planes[0].fb.fd[1]");
	fb->handles[1] = 7;
	expect_first(&rig, ENOENT, "handle-unknown", "planes[0].fb.fd[1]");
	*fb = good;
	fb->modifiers[1] = kms_modifiers[4];
	expect_first(&rig, EINVAL, "fb-slots", "planes[0].fb.modifier");
	*fb = good;
	fb->pitches[2] = 64;
	expect_first(&rig, EINVAL, "fb-slots", "planes[0].fb");
	/*
	 * Without DRM_MODE_FB_MODIFIERS, old programs may leave junk in ADDFB2's fields for unused
	 * planes.
	 */
	fb->flags = 0;
	assert_int_equal(kms_rig_test(&rig), 0);

	*fb = kms_rig_fb(&rig, "YUYV", 32, 16, kms_modifiers[4]);
	fb->flags = 0;
	expect_first(&rig, EINVAL, "fb-slots", "planes[0].fb.modifier");
	fb->flags = DRM_MODE_FB_MODIFIERS;
	fb->handles[0] = 7;
	expect_first(&rig, EINVAL, "fb-handle", "planes[0].fb.fd[0]");
	kms_rig_finish(&rig);
}

TEST(the_errno_is_that_of_the_first_check_and_all_are_reported)
{
	struct kms_rig rig;

	kms_rig_init(&rig, "DP550", 64, 32);

	struct kms_plane *upper = kms_rig_plane(&rig, 3, "XRGB8888", 32, 16);
	struct kms_plane *lower = kms_rig_plane(&rig, 1, "ARGB8888", 32, 16);

	kms_rig_give(lower, PROP_ALPHA, 32768);

	const struct diagnostic *fade = expect_first(&rig, EINVAL, "alpha-blend", "planes[1]");

	assert_string_equal(fade->message, "alpha 32768 cannot be combined with pixel alpha");
	assert_string_equal(fade->hint, "set blend to None, or fade the pixels");
	upper->values[PROP_SRC_X] = 1;
	expect_first(&rig, ENOSPC, "src-outside", "planes[0].src[2]");
	lower->values[PROP_CRTC_Y] = INT32_MAX - 15;
	expect_first(&rig, ERANGE, "crtc-range", "planes[1].crtc[1]");
	kms_rig_give(upper, PROP_COLOR_RANGE, 0);
	expect_first(&rig, ENOENT, "property-unknown", "planes[0].color_range");
	upper->fb.offsets[0] = UINT32_MAX - 16 * 128 + 1;
	expect_first(&rig, ERANGE, "fb-range", "planes[0].fb.offset[0]");
	/* The sixth error comes from the buffer-small rule, which the huge offset also breaks. */
	assert_int_equal(rig.device->diagnostics.n_errors, 6);
	kms_rig_finish(&rig);
}

TEST(rotation_memory_is_halved_from_the_lowest_plane_up)
{
	static const uint32_t shares[] = { 131072, 65536, 65536 };
	struct kms_rig rig;

	kms_rig_init(&rig, "DP550", 64, 32);
	for (uint32_t id = 0; id < 3; id++) {
		struct kms_plane *plane = kms_rig_plane(&rig, id, "XRGB8888", 16, 2048);

		kms_rig_give(plane, PROP_ROTATION, DRM_MODE_ROTATE_90);
		kms_rig_place(plane, (struct rect){ 0, 0, 2048, 16 });
		assert_int_equal(kms_rig_test(&rig), 0);
		/*
		 * When only one plane is rotated, it gets one of the two banks of rotation memory.
		 */
		assert_int_equal(rig.device->state.layers[0].rotation_share, 131072);
	}
	for (uint32_t id = 0; id < 3; id++)
		assert_int_equal(rig.device->state.layers[id].rotation_share, shares[id]);
	rig.planes[2].values[PROP_CRTC_W] = 2049;
	assert_string_equal(
		expect_first(&rig, EINVAL, "rotation-memory", "planes[2].crtc[2]")->hint,
		"CRTC_W can be at most 2048 while 3 rotated or AFBC planes share 262144 bytes");
	rig.planes[1].values[PROP_ROTATION] = DRM_MODE_ROTATE_180;
	kms_rig_place(&rig.planes[1], (struct rect){ 0, 0, 16, 2048 });
	assert_int_equal(kms_rig_test(&rig), 0);
	kms_rig_finish(&rig);
}

TEST(the_scaler_needs_a_clock_for_enlarging_too)
{
	/*
	 * The minimum rate of mclk, the scaler's clock, is 25 MHz x 1.5 on DP500, and 25 MHz x (640
	 * x 16 + 640 x 16) / (86 x 32), rounded up to a kHz, on DP550.
	 */
	static const uint32_t least_khz[] = { 37500, 186047 };

	for (uint32_t i = 0; i < 2; i++) {
		struct kms_rig rig;

		kms_rig_init(&rig, product_table[i].name, 64, 32);
		kms_rig_place(kms_rig_plane(&rig, 0, "XRGB8888", 32, 16),
			      (struct rect){ 0, 0, 640, 32 });
		malidp_device_set_param(rig.device, MALIDP_PARAM_MCLK_KHZ, least_khz[i] - 1);
		assert_int_equal(
			expect_first(&rig, EINVAL, "scaler-clock", "planes[0]")->fixes[0].value,
			least_khz[i]);
		malidp_device_set_param(rig.device, MALIDP_PARAM_MCLK_KHZ, least_khz[i]);
		assert_int_equal(kms_rig_test(&rig), 0);
		kms_rig_finish(&rig);
	}
}

TEST(the_gamma_table_has_one_curve_of_4096_entries)
{
	static struct drm_color_lut lut[KMS_GAMMA_SIZE];
	struct kms_rig rig;

	kms_rig_init(&rig, "DP650", 64, 32);
	rig.gamma_lut = (struct kms_blob){ lut, sizeof(lut) };
	assert_int_equal(kms_rig_test(&rig), 0);
	lut[4095].blue = 1;
	expect_first(&rig, EINVAL, "gamma-lut", "gamma_lut");
	rig.gamma_lut.size = 256 * sizeof(*lut);
	expect_first(&rig, EINVAL, "gamma-lut", "gamma_lut");
	rig.gamma_lut.size++;
	expect_first(&rig, EINVAL, "property-value", "gamma_lut");
	kms_rig_finish(&rig);
}

TEST(the_matrix_runs_from_minus_four_to_under_four)
{
	const uint64_t minus = 1ULL << 63, one = 1ULL << 32, step = 1ULL << 20;
	const struct {
		uint64_t value;
		/*
		 * The hardware's matrix coefficient for the CTM value, or INT32_MAX if the value is
		 * rejected.
		 */
		int32_t coefficient;
	} cases[] = {
		{ 4 * one - 1, 16383 },	     { 4 * one, INT32_MAX },
		{ minus | 4 * one, -16384 }, { minus | (4 * one + step), INT32_MAX },
		{ minus, INT32_MAX },	     { minus | (step - 1), INT32_MAX },
		{ minus | step, -1 },	     { 17 * one / 2, 2048 },
	};
	struct drm_color_ctm ctm = { 0 };
	struct kms_rig rig;

	kms_rig_init(&rig, "DP500", 64, 32);
	rig.ctm = (struct kms_blob){ &ctm, sizeof(ctm) };
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ctm.matrix[8] = cases[i].value;
		assert_int_equal(kms_rig_test(&rig) ? INT32_MAX : rig.device->state.color.ctm[8],
				 cases[i].coefficient);
	}
	rig.ctm.size--;
	expect_first(&rig, EINVAL, "property-value", "ctm");
	kms_rig_finish(&rig);
}

static void apply_hint(const struct kms_rig *original, const struct diagnostic *old, uint64_t seed)
{
	const struct params params = original->device->params;
	const struct diagnostics *now = &original->device->diagnostics;
	struct kms_rig rig = *original;
	char text[NAME_TEXT_SIZE];

	for (const struct fix *fix = old->fixes; fix < old->fixes + old->n_fixes; fix++) {
		if (!strstr(old->hint,
			    kms_driver.value_text(NULL, fix->location.field, fix->value, text)))
			fail_msg("the hint \"%s\" does not give its value", old->hint);
		kms_rig_set(&rig, fix->location, fix->value);
	}
	kms_rig_test(&rig);
	for (size_t i = 0; i < now->count; i++) {
		if (now->items[i].rule == old->rule && strcmp(now->items[i].where, old->where) == 0)
			fail_msg("seed %u: \"%s\" is not fixed by \"%s\"", (unsigned)seed,
				 old->message, old->hint);
	}
	rig.device->params = params;
	device_apply_params(rig.device);
}

TEST(every_value_in_a_hint_fixes_its_diagnostic)
{
	/*
	 * The test does not try the hints of these rules, because the hints give no value to apply,
	 * or because only a running program can break the rules.
	 */
	bool tried[N_RULES] = {
		[RULE_KMS_FB_FLAGS] = true,
		[RULE_KMS_FB_HANDLE] = true,
		[RULE_KMS_FB_SLOTS] = true,
		[RULE_KMS_HANDLE_UNKNOWN] = true,
		[RULE_KMS_COMMIT_FLAGS] = true,
		[RULE_KMS_PROPERTY_UNKNOWN] = true,
		[RULE_KMS_PLANE_INCOMPLETE] = true,
		[RULE_KMS_CRTC_STATE] = true,
		[RULE_KMS_MODE_BAD] = true,
		[RULE_KMS_GAMMA_LUT] = true,
		[RULE_KMS_CTM_RANGE] = true,
		[RULE_KMS_MODESET] = true,
		[RULE_KMS_FLIP] = true,
		[RULE_KMS_BUSY] = true,
		[RULE_KMS_PLANE_CUT] = true,
	};

	for (uint64_t seed = 0; seed < 900; seed++) {
		struct rng rng = { seed };
		struct kms_rig good;

		kms_rig_init(&good, product_table[seed % N_PRODUCTS].name, 32, 16);
		kms_rig_random(&good, &rng);
		malidp_device_set_param(good.device, MALIDP_PARAM_MCLK_KHZ,
					seed % 4 ? 600000 : 25000);
		malidp_device_set_param(good.device, MALIDP_PARAM_ROTATION_MEMORY,
					seed % 5 ? 65536 : 1024);
		for (size_t round = 0; round < 20; round++) {
			struct kms_rig mutated = good;

			for (size_t n = 0; n <= round % 3; n++)
				kms_rig_mutate(&mutated, &rng);
			for (size_t i = 0;
			     kms_rig_test(&mutated), i < good.device->diagnostics.count; i++) {
				const struct diagnostic diagnostic =
					good.device->diagnostics.items[i];

				if (diagnostic.n_fixes)
					apply_hint(&mutated, &diagnostic, seed);
				tried[diagnostic.rule] |= diagnostic.n_fixes > 0;
			}
		}
		kms_rig_finish(&good);
	}
	for (size_t rule = 0; rule < N_RULES; rule++) {
		if (!(rule_table[rule].flags & RULE_FOR_ADF) && !tried[rule])
			fail_msg("no hint of %s was tried", rule_table[rule].name);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(addfb2_checks_flags_codes_handles_and_slots),
		cmocka_unit_test(the_errno_is_that_of_the_first_check_and_all_are_reported),
		cmocka_unit_test(rotation_memory_is_halved_from_the_lowest_plane_up),
		cmocka_unit_test(the_scaler_needs_a_clock_for_enlarging_too),
		cmocka_unit_test(the_gamma_table_has_one_curve_of_4096_entries),
		cmocka_unit_test(the_matrix_runs_from_minus_four_to_under_four),
		cmocka_unit_test(every_value_in_a_hint_fixes_its_diagnostic),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
