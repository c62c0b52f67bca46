/*
 * Tests of posts through the ADF ioctls: their errors, their order, their fences and their frames.
 */
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <unistd.h>

#include "run/fence.h"
#include "sim/mode.h"
#include "tests/run/adf/client.h"

enum {
	NONE = ADF_COMPLETE_FENCE_NONE,
	PRESENT = ADF_COMPLETE_FENCE_PRESENT,
	RELEASE = ADF_COMPLETE_FENCE_RELEASE,
	CLOSED = 999, /* The number of an fd that is not open. */
};

static struct adf_client client;
static struct bench *const bench = &client.bench;

static void start_active(void)
{
	client_start(&client, "DP550");
	assert_int_equal(client_blank(&client, DRM_MODE_DPMS_ON), 0);
}

/*
 * Submits an ADF post of one single-colour buffer, and closes the buffer's fd at once, as a program
 * may.
 */
static int post_color(uint32_t color, uint8_t fence_type, int acquire_fence)
{
	client_layer(&client, 0, 8, 8, color);
	client.buffers[0].acquire_fence = acquire_fence;

	const int fence = client_post(&client, fence_type);

	client_clear(&client);
	return fence;
}

static void expect_rejection(int err, const char *rule, bool recorded)
{
	assert_int_equal(client_post(&client, RELEASE), err);
	assert_string_equal(bench->rule, rule);
	assert_int_equal(bench->rejection_is_recordable, recorded);
}

TEST(errors_are_found_in_the_kernels_order)
{
	int pipe_ends[2];

	start_active();
	client_layer(&client, 0, 8, 8, 0)->display_left = 60;

	struct adf_buffer_config *buffer = client.buffers;
	const int fd = buffer->fd[0];

	expect_rejection(-ENOSPC, "off-screen", true);
	buffer->overlay_engine = 4;
	expect_rejection(-ENOENT, "overlay-unknown", true);
	buffer->overlay_engine = 0;
	client.config_size++;
	expect_rejection(-EINVAL, "custom-data", false);
	buffer->acquire_fence = CLOSED;
	expect_rejection(-EINVAL, "bad-handle", false);
	buffer->fd[0] = CLOSED;
	expect_rejection(-EBADF, "bad-handle", false);
	assert_int_equal(pipe(pipe_ends), 0);
	buffer->fd[0] = pipe_ends[0];
	expect_rejection(-EINVAL, "bad-handle", false);
	buffer->overlay_engine = 4;
	expect_rejection(-ENOENT, "overlay-unknown", false);
	buffer->n_planes = 5;
	expect_rejection(-EINVAL, "plane-count", false);
	buffer->fd[0] = fd;
	close(pipe_ends[0]);
	close(pipe_ends[1]);

	struct adf_post_config_v2 request = client_request(&client, NONE);
	const uint32_t interface = 2;

	request.bufs = 8;
	assert_int_equal(bench_ioctl(&client.device, ADF_POST_CONFIG_V2, &request), -EFAULT);
	request.n_interfaces = 1;
	request.interfaces = (uintptr_t)&interface;
	assert_int_equal(bench_ioctl(&client.device, ADF_POST_CONFIG_V2, &request), -EINVAL);
	assert_string_equal(bench->rule, "interface-unknown");
	for (uint32_t i = 0; i < 3; i++) {
		request = (struct adf_post_config_v2){ .n_interfaces = 1024 + (i == 0),
						       .n_bufs = 56 + (i == 1),
						       .custom_data_size = 4096 + (i == 2) };
		assert_int_equal(bench_ioctl(&client.device, ADF_POST_CONFIG_V2, &request),
				 -EINVAL);
	}
	bench_tick(bench);
	assert_int_equal(bench->n_frames, 0);
	client_finish(&client);
}

TEST(posts_are_shown_one_a_frame_and_signal_their_fences)
{
	start_active();
	assert_int_equal(bench_ioctl(&client.display, ADF_SET_EVENT,
				     &(struct adf_set_event){ MALIDP_ADF_EVENT_FLIP, 1 }),
			 0);

	const int release = post_color(0x110000, RELEASE, -1);
	const int present = post_color(0x002200, PRESENT, -1);
	const int last = post_color(0x000033, RELEASE, -1);

	assert_int_equal(post_color(0, 3, -1), -EINVAL);
	bench_tick(bench);
	assert_int_equal(bench_pixel(bench, 7, 7), 0x110000);
	assert_false(fence_has_signalled(release) || fence_has_signalled(present));
	bench_tick(bench);
	assert_int_equal(bench_pixel(bench, 7, 7), 0x002200);
	assert_true(fence_has_signalled(release) && fence_has_signalled(present));
	assert_false(fence_has_signalled(last));

	/*
	 * Blanking takes effect after the queued ADF posts have been shown, and a final blank
	 * screen does not count as a frame.
	 */
	assert_int_equal(client_blank(&client, DRM_MODE_DPMS_OFF), 0);
	assert_true(fence_has_signalled(last));
	assert_int_equal(bench_pixel(bench, 7, 7), 0x000033);
	assert_true(bench->n_frames == 3 && client.display.n_unread == 3 * 16UL);
	close(release);
	close(present);
	close(last);
	client_finish(&client);
}

TEST(a_post_waits_for_its_fence_for_eleven_seconds)
{
	start_active();

	const int soon = eventfd(0, 0), never = eventfd(0, 0);

	assert_int_equal(post_color(1, NONE, soon), -1);
	assert_int_equal(post_color(2, NONE, never), -1);
	close(never);
	bench_tick(bench);
	assert_true(bench->n_frames == 0 &&
		    bench->screen.backend->urgency(bench->screen.backend) == URGENCY_PACED);
	eventfd_write(soon, 1);
	close(soon);
	bench_tick(bench);
	assert_int_equal(bench->n_frames, 1);

	const int64_t since_ns = bench->screen.tick_ns;

	while (bench->n_frames == 1 && bench->screen.tick < 2000)
		bench_tick(bench);
	assert_uint_in_range(bench->screen.tick_ns - since_ns, 11000000000, 11050000000);
	assert_int_equal(bench_pixel(bench, 0, 0), 2);
	client_finish(&client);
}

TEST(a_long_queue_blocks_the_caller_and_a_full_queue_is_enomem)
{
	start_active();
	client_layer(&client, 0, 8, 8, 0);

	struct adf_post_config_v2 request = client_request(&client, NONE);

	bench_tick(bench);
	for (uint32_t i = 0; i < 192; i++)
		assert_int_equal(
			bench_begin(&client.device, ADF_POST_CONFIG_V2, (uintptr_t)&request),
			i < 128 ? 0 : CALL_PARKED);
	assert_int_equal(bench_begin(&client.device, ADF_POST_CONFIG_V2, (uintptr_t)&request),
			 -ENOMEM);
	bench_tick(bench);
	assert_int_equal(bench->n_parked, 63);
	for (uint32_t i = 0; i < 200; i++)
		bench_tick(bench);
	assert_true(bench->n_frames == 192 && bench->n_parked == 0);
	client_finish(&client);
}

TEST(a_post_made_while_blank_appears_on_unblank_if_it_fits_the_mode)
{
	struct drm_mode_modeinfo small;

	client_start(&client, "DP550");
	post_color(1, NONE, -1);
	post_color(2, NONE, -1);
	bench_tick(bench);
	assert_int_equal(bench->n_frames, 0);
	client_blank(&client, DRM_MODE_DPMS_ON);
	bench_tick(bench);
	assert_true(bench->n_frames == 1 && bench_pixel(bench, 0, 0) == 2);

	client_blank(&client, DRM_MODE_DPMS_OFF);
	client_layer(&client, 0, 64, 48, 3);
	assert_int_equal(client_post(&client, NONE), -1);
	assert_int_equal(malidp_mode_from_name("32x32", &small), 0);
	small.vrefresh = (uint32_t)mode_refresh_hz(&small);
	assert_int_equal(bench_ioctl(&client.display, ADF_SET_MODE, &small), 0);
	assert_string_equal(bench->rule, "off-screen");
	client_blank(&client, DRM_MODE_DPMS_ON);
	bench_tick(bench);
	assert_int_equal(bench->n_frames, 1);
	client_finish(&client);
}

TEST(unblanking_returns_once_the_last_post_is_on_screen)
{
	client_start(&client, "DP550");

	const int replaced = post_color(0x110000, RELEASE, -1);

	post_color(0x220000, NONE, -1);
	assert_int_equal(client_blank(&client, DRM_MODE_DPMS_ON), 0);
	assert_true(fence_has_signalled(replaced));
	assert_int_equal(bench_pixel(bench, 0, 0), 0x220000);
	close(replaced);
	client_finish(&client);
}

TEST(a_simple_post_is_centred_and_is_rejected_on_the_memory_interface)
{
	start_active();
	client_layer(&client, 1, 8, 4, 0xabcdef);

	struct adf_simple_post_config simple = { .buf = client.buffers[0] };

	assert_int_equal(bench_ioctl(&client.memory, ADF_SIMPLE_POST_CONFIG, &simple), -EINVAL);
	assert_int_equal(bench_ioctl(&client.display, ADF_SIMPLE_POST_CONFIG, &simple), 0);
	bench_tick(bench);
	assert_true(bench_pixel(bench, 28, 22) == 0xabcdef &&
		    bench_pixel(bench, 35, 25) == 0xabcdef);
	assert_true(bench_pixel(bench, 27, 22) == 0 && bench_pixel(bench, 28, 21) == 0);
	assert_false(fence_has_signalled(simple.complete_fence));
	close(simple.complete_fence);
	client_finish(&client);
}

static uint32_t first_pixel(const struct adf_buffer_config *buffer)
{
	uint32_t pixel = 0;

	assert_int_equal(pread(buffer->fd[0], &pixel, 4, 0), 4);
	return pixel & 0xffffff;
}

TEST(write_back_happens_once_and_a_write_to_the_screen_is_a_frame)
{
	int32_t fence;

	start_active();

	struct malidp_buffer_config *output = client_layer(&client, 0, 64, 48, 0);

	output->flags = MALIDP_FLAG_BUFFER_OUTPUT;
	client.configs[2] = *client_layer(&client, 0, 8, 8, 0x123456);
	client.configs[client.n_configs++].adf_intf_id = output->adf_intf_id =
		MALIDP_INTERFACE_MEMORY;
	assert_int_equal(bench_ioctl(&client.memory, MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE, &fence),
			 -ENOENT);
	assert_int_equal(client_post(&client, NONE), -1);
	assert_int_equal(bench_ioctl(&client.memory, MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE, &fence), 0);
	assert_int_equal(bench_ioctl(&client.memory, MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE, &fence),
			 -ENOENT);
	assert_false(fence_has_signalled(fence));
	bench_tick(bench);
	assert_true(fence_has_signalled(fence));
	assert_int_equal(first_pixel(&client.buffers[0]), 0x123456);
	bench_tick(bench);
	assert_int_equal(bench->n_frames, 1);

	client_paint(&client.buffers[1], 0x654321);
	bench_tick(bench);
	assert_true(bench->n_frames == 2 && bench_pixel(bench, 0, 0) == 0x654321);
	assert_int_equal(first_pixel(&client.buffers[0]), 0x123456);
	close(fence);
	client_finish(&client);
}

TEST(a_buffer_that_is_truncated_after_its_post_reads_as_zeros)
{
	start_active();
	client_layer(&client, 0, 8, 8, 0);
	close(client.buffers[0].fd[0]);
	client.buffers[0].fd[0] = memfd_create("own", 0);
	client_paint(client.buffers, 0xffffff);
	assert_int_equal(client_post(&client, NONE), -1);
	assert_int_equal(ftruncate(client.buffers[0].fd[0], 4), 0);
	bench_tick(bench);
	assert_true(bench_pixel(bench, 0, 0) == 0xffffff && bench_pixel(bench, 1, 0) == 0);
	client_finish(&client);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(errors_are_found_in_the_kernels_order),
		cmocka_unit_test(posts_are_shown_one_a_frame_and_signal_their_fences),
		cmocka_unit_test(a_post_waits_for_its_fence_for_eleven_seconds),
		cmocka_unit_test(a_long_queue_blocks_the_caller_and_a_full_queue_is_enomem),
		cmocka_unit_test(a_post_made_while_blank_appears_on_unblank_if_it_fits_the_mode),
		cmocka_unit_test(unblanking_returns_once_the_last_post_is_on_screen),
		cmocka_unit_test(a_simple_post_is_centred_and_is_rejected_on_the_memory_interface),
		cmocka_unit_test(write_back_happens_once_and_a_write_to_the_screen_is_a_frame),
		cmocka_unit_test(a_buffer_that_is_truncated_after_its_post_reads_as_zeros),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
