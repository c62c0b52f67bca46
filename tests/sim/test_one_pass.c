/* Tests that the one-pass fast path draws the same lines as the separate pipeline stages. */
#include "tests/kms/rig.h"
#include "tests/support/test.h"

enum {
	W = 150,
	H = 12,
};

/*
 * Draws each line both with the one-pass fast path and with the separate pipeline stages, for each
 * SIMD instruction set, and compares the results. Returns how many lines the fast path accepted.
 */
static uint32_t compare_paths(struct malidp_device *device)
{
	struct renderer *renderer = &device->renderer;
	uint8_t direct[3 * W], staged[3 * W];
	uint32_t taken = 0;

	for (enum cpu_level level = CPU_PLAIN; level < N_CPU_LEVELS; level++) {
		if (!cpu_level_available(level))
			continue;
		kernels_init(&renderer->kernels, level);
		assert_int_equal(renderer_start(renderer, &device->state, 1, W, false), 0);

		struct render_worker *worker = renderer->workers[0];

		for (uint32_t y = 0; y < H; y++) {
			memset(direct, 0x5a, sizeof(direct));
			if (!compose_rgb24(&worker->composer, y, direct))
				continue;
			compose_line(&worker->composer, y, worker->lines);
			plain_kernels.pack_rgb24(staged, worker->lines, W);
			assert_memory_equal(direct, staged, sizeof(staged));
			taken++;
		}
	}
	return taken;
}

static void expect_many(uint32_t taken)
{
	if (!cpu_level_available(CPU_AVX2))
		skip();
	assert_uint_in_range(taken, 1000, UINT32_MAX);
}

TEST(random_posts_and_commits_agree)
{
	uint32_t taken = 0;

	for (uint64_t seed = 0; seed < 600; seed++) {
		const char *product = product_table[seed % N_PRODUCTS].name;
		struct rng rng = { seed };
		struct kms_rig kms;
		struct rig adf;

		rig_init(&adf, product, W, H);
		rig_random_post(&adf, &rng, WITH_AFBC);
		assert_int_equal(rig_post(&adf), 0);
		taken += compare_paths(adf.device);
		rig_finish(&adf);

		kms_rig_init(&kms, product, W, H);
		kms_rig_random(&kms, &rng);
		assert_int_equal(kms_rig_commit(&kms), 0);
		taken += compare_paths(kms.device);
		kms_rig_finish(&kms);
	}
	expect_many(taken);
}

/*
 * Random ADF posts seldom qualify for the fast path that blends a line in one pass, so this test
 * uses only formats that do.
 */
TEST(stacks_of_rgb_over_video_agree)
{
	static const uint32_t modes[] = { MALIDP_ALPHA_MODE_NONE, MALIDP_ALPHA_MODE_LAYER, PIXEL,
					  PREMULTIPLIED };
	uint32_t taken = 0;

	for (uint64_t seed = 0; seed < 600; seed++) {
		struct rng rng = { seed };
		struct rig rig;

		rig_init(&rig, "DP550", W, H);
		for (uint32_t engine = 0; engine <= seed / 2 % MAX_ENGINES; engine++) {
			const bool video = engine == 0 && seed % 2;
			const uint32_t w = 2 * rng_range(&rng, 1, W / 2),
				       h = 2 * rng_range(&rng, 2, H / 2);
			struct malidp_buffer_config *config =
				rig_layer(&rig, engine, video ? "NV12" : "ARGB8888", w, h);

			rig_place(config, (struct rect){ (int32_t)rng_range(&rng, 0, W - w),
							 (int32_t)rng_range(&rng, 0, H - h),
							 (int32_t)w, (int32_t)h });
			config->alpha_mode = modes[rng_range(&rng, 0, video ? 1 : 3)] |
					     (rng_one_in(&rng, 8) ? MALIDP_ALPHA_MODE_W_BG : 0);
			config->layer_alpha = (uint8_t)rng_next(&rng);
			rig_fill(&rig, config, &rng);
		}
		assert_int_equal(rig_post(&rig), 0);
		taken += compare_paths(rig.device);
		rig_finish(&rig);
	}
	expect_many(taken);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(random_posts_and_commits_agree),
		cmocka_unit_test(stacks_of_rgb_over_video_agree),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
