/* Tests the C API's guarantees about handles, sizes, settings, memory and threads. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/support/rig.h"
#include "tests/support/test.h"

TEST(a_device_describes_itself)
{
	struct malidp_device *device;

	assert_int_equal(malidp_device_create("DP700", &device), -ENODEV);
	assert_null(device);
	malidp_device_destroy(NULL);
	assert_int_equal(malidp_device_create("mali-dp550", &device), 0);

	const struct malidp_engine_info *smart =
		malidp_device_get_engine(device, MALIDP_OVERLAY_SMART1);

	assert_int_equal(malidp_device_get_info(device)->n_scalers, 1);
	assert_int_equal(malidp_device_get_info(device)->n_output_formats, 15);
	assert_int_equal(malidp_device_get_engine(device, MALIDP_OVERLAY_GRAPHICS1)->n_formats, 18);
	assert_int_equal(smart->n_supported_layers, 4);
	assert_int_equal(smart->n_formats, 8);
	assert_false(smart->supports_scaling);
	assert_null(malidp_device_get_engine(device, 4));
	assert_null(malidp_device_get_frame(device));
	malidp_device_destroy(device);
}

TEST(custom_data_must_have_exactly_its_size)
{
	const size_t size = MALIDP_CUSTOM_DATA_SIZE(1);
	struct malidp_custom_data *custom = calloc(1, size);
	struct rig rig;

	assert_non_null(custom);
	rig_init(&rig, "DP550", 8, 8);
	custom->buffers[0] = *rig_layer(&rig, VIDEO1, "RGB565", 8, 8);
	custom->n_malidp_buffer_configs = 1;
	custom->sizeof_malidp_buffer_config = sizeof(struct malidp_buffer_config);
	assert_int_equal(malidp_device_post(rig.device, rig.buffers, 1, custom, size), 0);
	for (size_t wrong = 0; wrong < 2 * size; wrong++) {
		assert_int_equal(malidp_device_post(rig.device, rig.buffers, 1, custom, wrong),
				 wrong == size ? 0 : -EINVAL);
		assert_int_equal(rig_reports(&rig, "custom-data"), wrong != size);
	}
	assert_int_equal(malidp_device_test(rig.device, rig.buffers, 1, NULL, size), -EINVAL);
	assert_int_equal(malidp_device_test(rig.device, NULL, 1, custom, size), -EINVAL);
	custom->n_malidp_buffer_configs = 0x80000001;
	assert_int_equal(malidp_device_test(rig.device, rig.buffers, 1, custom, size), -EINVAL);
	custom->n_malidp_buffer_configs = 1;
	custom->sizeof_malidp_buffer_config -= 4;
	assert_int_equal(malidp_device_test(rig.device, rig.buffers, 1, custom, size), -EINVAL);
	assert_non_null(strstr(malidp_device_get_error(rig.device), "sizeof_malidp_buffer_config"));
	free(custom);
	rig_finish(&rig);
}

TEST(stale_and_made_up_handles_are_rejected)
{
	struct rig rig;

	rig_init(&rig, "DP550", 8, 8);
	rig_layer(&rig, VIDEO1, "RGB565", 8, 8);

	const int stale = rig.buffers[0].fd[0];

	assert_int_equal(malidp_handle_release(rig.device, stale), 0);
	assert_int_equal(malidp_handle_release(rig.device, stale), -EBADF);

	/* The new buffer reuses the released handle's place in the handle table. */
	const int fresh = malidp_buffer_alloc(rig.device, 4096),
		  fence = malidp_fence_create(rig.device, 0);
	const int bad[] = { stale, fence, 0, -1, 3, INT32_MAX, INT32_MIN };

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		rig.buffers[0].fd[0] = bad[i];
		assert_int_equal(rig_post(&rig), -EBADF);
		assert_true(rig_reports(&rig, "bad-handle"));
		assert_null(malidp_buffer_map(rig.device, bad[i], NULL));
	}
	rig.buffers[0].fd[0] = rig.buffers[0].acquire_fence = fresh;
	assert_int_equal(rig_post(&rig), -EBADF);
	rig.buffers[0].acquire_fence = fence;
	assert_int_equal(rig_post(&rig), 0);
	rig_finish(&rig);
}

TEST(imported_memory_and_descriptors_are_shared_not_copied)
{
	uint32_t pixels[8 * 16] = { 0x123456 }, written = 0;
	const int fd = memfd_create("output", MFD_CLOEXEC),
		  read_only = open("LICENSE", O_RDONLY | O_CLOEXEC);
	struct rig rig;

	rig_init(&rig, "DP550", 8, 8);
	rig_add_memory_config(&rig, rig_layer(&rig, VIDEO1, "XRGB8888", 8, 8));
	rig_output(&rig, "XRGB8888", 8, 8);
	assert_int_equal(malidp_buffer_import_fd(rig.device, fd), -EINVAL);
	assert_int_equal(malidp_buffer_import_fd(rig.device, -1), -EBADF);
	assert_int_equal(ftruncate(fd, 512), 0);
	rig.buffers[0].fd[0] = malidp_buffer_import(rig.device, pixels, sizeof(pixels));
	rig.buffers[1].fd[0] = malidp_buffer_import_fd(rig.device, fd);

	pixels[0] = 0xabcdef;
	assert_int_equal(rig_test(&rig), 0);
	assert_int_equal(pread(fd, &written, 4, 0), 4);
	assert_int_equal(written, 0);
	assert_int_equal(rig_post(&rig), 0);
	assert_int_equal(pread(fd, &written, 4, 0), 4);
	assert_int_equal(written, 0xffabcdef);

	rig.buffers[1].fd[0] = malidp_buffer_import_fd(rig.device, read_only);
	assert_int_equal(rig_post(&rig), -EBADF);
	close(read_only);
	close(fd);
	rig_finish(&rig);
}

TEST(a_rejected_post_keeps_the_frame_and_a_new_mode_blanks_it)
{
	struct drm_mode_modeinfo mode;
	struct rig rig;

	rig_init(&rig, "DP550", 8, 8);
	rig_layer(&rig, VIDEO1, "XRGB8888", 8, 8);
	store32(rig_memory(&rig, 0, NULL), 0x111111);
	assert_int_equal(rig_post(&rig), 0);
	store32(rig_memory(&rig, 0, NULL), 0x222222);
	rig.configs[0].display_top = 1;
	assert_int_equal(rig_post(&rig), -ENOSPC);
	assert_int_equal(rig_pixel(&rig, 0, 0), 0x111111);
	assert_null(malidp_device_get_result(rig.device)->timing);
	assert_int_equal(malidp_mode_from_name("64x48", &mode), 0);
	assert_int_equal(malidp_device_set_mode(rig.device, &mode), 0);
	assert_null(malidp_device_get_frame(rig.device));
	rig_finish(&rig);
}

TEST(settings_out_of_range_change_nothing)
{
	static const double rejected[][2] = {
		{ MALIDP_PARAM_AXI_OUTSTANDING, 0 },  { MALIDP_PARAM_AXI_OUTSTANDING, 33 },
		{ MALIDP_PARAM_AXI_BURST_LENGTH, 4 }, { MALIDP_PARAM_AXI_BURST_LENGTH, 24 },
		{ MALIDP_PARAM_MAX_LINE_SIZE, 2560 }, { MALIDP_PARAM_MCLK_KHZ, 24999 },
		{ MALIDP_PARAM_FIFO_BYTES, 1000.5 },  { MALIDP_PARAM_LATENCY_NS, NAN },
		{ MALIDP_PARAM_FRAME_DEPTH, 10 },     { 99, 1 },
	};
	struct drm_mode_modeinfo mode;
	struct rig rig;

	rig_init(&rig, "DP550", 8, 8);
	for (size_t i = 0; i < ARRAY_SIZE(rejected); i++) {
		const enum malidp_param param = (enum malidp_param)rejected[i][0];
		const double before = malidp_device_get_param(rig.device, param);

		assert_int_equal(malidp_device_set_param(rig.device, param, rejected[i][1]),
				 -EINVAL);
		assert_true(malidp_device_get_param(rig.device, param) == before);
	}

	/*
	 * A setting's default follows any other settings, or the display mode, that it is derived
	 * from.
	 */
	assert_int_equal(malidp_device_set_param(rig.device, MALIDP_PARAM_MAX_LINE_SIZE, 1280), 0);
	assert_int_equal(malidp_device_get_param(rig.device, MALIDP_PARAM_ROTATION_MEMORY), 81920);
	assert_int_equal(malidp_device_get_param(rig.device, MALIDP_PARAM_FIFO_BYTES), 10240);
	malidp_mode_from_name("1920x1080", &mode);
	assert_int_equal(malidp_device_set_mode(rig.device, &mode), -EINVAL);
	malidp_mode_from_name("1280x1280@360", &mode);
	assert_int_equal(malidp_device_set_mode(rig.device, &mode), 0);
	assert_int_equal(malidp_device_get_param(rig.device, MALIDP_PARAM_MCLK_KHZ), mode.clock);
	rig_finish(&rig);
}

static void *play_random_posts(void *sum)
{
	struct rng rng = { 5 };
	struct rig rig;

	rig_init(&rig, "DP650", 96, 200);
	malidp_device_set_param(rig.device, MALIDP_PARAM_THREADS, 2);
	malidp_device_set_gamma(rig.device, MALIDP_GAMMA_SRGB);
	for (size_t i = 0; i < 40; i++) {
		rig_random_post(&rig, &rng, WITH_EVERYTHING);
		if (rig_post(&rig) == 0)
			*(uint64_t *)sum +=
				malidp_device_get_frame(rig.device)->crc +
				malidp_device_get_result(rig.device)->timing->read_bytes;
	}
	rig_finish(&rig);
	return NULL;
}

TEST(two_devices_work_on_two_threads)
{
	uint64_t alone = 0, sums[2] = { 0 };
	pthread_t other;

	play_random_posts(&alone);
	assert_int_equal(pthread_create(&other, NULL, play_random_posts, &sums[0]), 0);
	play_random_posts(&sums[1]);
	pthread_join(other, NULL);
	assert_int_not_equal(alone, 0);
	assert_int_equal(sums[0], alone);
	assert_int_equal(sums[1], alone);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_device_describes_itself),
		cmocka_unit_test(custom_data_must_have_exactly_its_size),
		cmocka_unit_test(stale_and_made_up_handles_are_rejected),
		cmocka_unit_test(imported_memory_and_descriptors_are_shared_not_copied),
		cmocka_unit_test(a_rejected_post_keeps_the_frame_and_a_new_mode_blanks_it),
		cmocka_unit_test(settings_out_of_range_change_nothing),
		cmocka_unit_test(two_devices_work_on_two_threads),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
