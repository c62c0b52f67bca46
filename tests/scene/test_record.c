/*
 * Tests that a recording made through the C API replays to the same check results, CRCs and times.
 */
#include <errno.h>

#include "replay/replay.h"
#include "tests/support/rig.h"
#include "tests/support/temp_dir.h"
#include "tests/support/test.h"

struct post_figures {
	int64_t error, crc, writeback_crc, flip_ns, read_bytes, underrun_line;
};

static struct post_figures figures_of(const struct malidp_device *device)
{
	const struct malidp_result *result = malidp_device_get_result(device);

	if (result->error)
		return (struct post_figures){ .error = result->error };
	return (struct post_figures){ 0,
				      malidp_device_get_frame(device)->crc,
				      result->writeback ? result->writeback->image->crc : 0,
				      result->timing->flip_ns,
				      (int64_t)result->timing->read_bytes,
				      result->timing->underrun
					      ? (int64_t)result->timing->underrun->line
					      : -1 };
}

static void expect_replay(const char *path, const struct post_figures *figures, uint32_t n)
{
	struct error error;
	struct scene *scene = scene_load(path, NULL, &error);
	struct replay *replay = scene ? replay_create(scene, &error) : NULL;

	if (!replay)
		fail_msg("%s", error.text);
	assert_int_equal(scene->n_posts, n);
	for (uint32_t i = 0; i < n; i++) {
		assert_true(replay_step(replay, REPLAY_FULL, &error));

		const struct post_figures again = figures_of(replay->device);

		assert_memory_equal(&again, &figures[i], sizeof(again));
		assert_int_equal(scene->posts[i].expect->crc,
				 figures[i].error ? -1 : figures[i].crc);
	}
	replay_destroy(replay);
	scene_destroy(scene);
}

TEST(random_posts_good_and_bad_replay_alike)
{
	for (uint64_t seed = 0; seed < 6; seed++) {
		const struct temp_path directory = temp_dir_create(),
				       file = temp_dir_file(&directory, "a capture.json");
		struct rng rng = { seed };
		struct post_figures figures[60];
		uint32_t n = 0;
		struct rig rig;

		rig_init(&rig, product_table[seed % N_PRODUCTS].name, 40, 24);
		assert_int_equal(malidp_device_record(rig.device, file.path), 0);
		malidp_device_set_gamma(rig.device, seed % 2 ? 2.2 : MALIDP_GAMMA_SRGB);
		malidp_device_set_ctm(rig.device,
				      (const double[]){ 0.9, 0.1, 0, 0, 1, 0, -0.123, 0, 1.1 });
		malidp_device_set_param(rig.device, MALIDP_PARAM_FIFO_BYTES, 256);
		for (size_t i = 0; i < ARRAY_SIZE(figures); i++) {
			rig_random_post(&rig, &rng, WITH_EVERYTHING);
			malidp_device_set_time(rig.device, (int64_t)i * 50001);
			malidp_device_set_param(rig.device, MALIDP_PARAM_BANDWIDTH_MBPS,
						rng_range(&rng, 50, 400));
			rig.buffers[0].acquire_fence =
				rng_one_in(&rng, 4)
					? malidp_fence_create(rig.device, (int64_t)i * 70001)
					: -1;
			if (rng_one_in(&rng, 2))
				rig_mutate(&rig, &rng);
			rig_post(&rig);
			if (!rig_reports(&rig, "unknown-bits"))
				figures[n++] = figures_of(rig.device);
		}
		/*
		 * The scene is replayed while the device is still recording, to see the file as a
		 * crash would leave it.
		 */
		expect_replay(file.path, figures, n);
		assert_int_equal(malidp_device_record(rig.device, NULL), 0);
		rig_finish(&rig);
		temp_dir_remove(&directory);
	}
}

TEST(planes_in_separate_buffers_and_a_change_of_display_are_recorded)
{
	const struct temp_path directory = temp_dir_create();
	struct post_figures figures[2];
	struct rig rig;

	rig_init(&rig, "DP550", 16, 16);
	rig_fill(&rig, rig_layer(&rig, VIDEO1, "NV12", 16, 16), &(struct rng){ 1 });
	rig.buffers[0].fd[1] = malidp_buffer_alloc(rig.device, 512);
	rig.buffers[0].offset[1] = 8;
	assert_int_equal(
		malidp_device_record(rig.device, temp_dir_file(&directory, "run.json").path), 0);
	assert_int_equal(malidp_device_record(rig.device, "another"), -EBUSY);
	for (size_t i = 0; i < 2; i++) {
		malidp_device_set_gamma(rig.device, (double)i);
		assert_int_equal(rig_post(&rig), 0);
		figures[i] = figures_of(rig.device);
	}
	rig_finish(&rig);

	/* Each scene file of a recording is replayed from time 0, so its first flip is at 0. */
	figures[1].flip_ns = 0;
	expect_replay(temp_dir_file(&directory, "run.json").path, &figures[0], 1);
	expect_replay(temp_dir_file(&directory, "run.2.json").path, &figures[1], 1);
	temp_dir_remove(&directory);
}

TEST(a_path_that_cannot_be_written_is_an_error)
{
	struct rig rig;

	rig_init(&rig, "DP550", 16, 16);
	assert_int_equal(malidp_device_record(rig.device, "LICENSE/run.json"), -ENOTDIR);
	assert_non_null(strstr(malidp_device_get_error(rig.device), "LICENSE/run.json"));
	assert_int_equal(malidp_device_record(rig.device, NULL), 0);
	rig_finish(&rig);
}

TEST(only_a_post_replaces_a_recording_and_nothing_replaces_another_scene)
{
	const struct temp_path directory = temp_dir_create(),
			       file = temp_dir_file(&directory, "a.json");
	struct error error;
	struct rig rig;

	rig_init(&rig, "DP550", 16, 16);
	rig_layer(&rig, VIDEO1, "XRGB8888", 16, 16);
	assert_true(file_write(file.path, PATH_DERIVED, "", 0, &error));
	assert_int_equal(malidp_device_record(rig.device, file.path), 0);
	expect_replay(file.path, NULL, 0);
	assert_int_equal(rig_post(&rig), 0);
	assert_int_equal(malidp_device_record(rig.device, NULL), 0);

	const struct post_figures figures = figures_of(rig.device);

	assert_int_equal(malidp_device_record(rig.device, file.path), 0);
	assert_int_equal(malidp_device_record(rig.device, NULL), 0);
	expect_replay(file.path, &figures, 1);

	assert_true(file_write(file.path, PATH_DERIVED, "{\"posts\": []}", 13, &error));
	assert_int_equal(malidp_device_record(rig.device, file.path), -EEXIST);
	rig_finish(&rig);
	temp_dir_remove(&directory);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(random_posts_good_and_bad_replay_alike),
		cmocka_unit_test(planes_in_separate_buffers_and_a_change_of_display_are_recorded),
		cmocka_unit_test(a_path_that_cannot_be_written_is_an_error),
		cmocka_unit_test(
			only_a_post_replaces_a_recording_and_nothing_replaces_another_scene),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
