/* Tests of KMS commits: what they scan out and when, their fences, and which of them are frames. */
#include <sys/eventfd.h>
#include <unistd.h>

#include "run/fence.h"
#include "tests/run/drm/client.h"

enum {
	RED = 0xff0000,
	GREEN = 0x00ff00,
	BLUE = 0x0000ff,
	FLIP = DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT,
	MODESET = DRM_MODE_ATOMIC_ALLOW_MODESET,
};

/* Starts a client and shows one frame: a red primary plane, and a green 16x8 overlay at (8, 4). */
static void start_with_two_planes(struct client *client, struct client_fb *red,
				  struct client_fb *green)
{
	client_start(client);
	*red = client_create_fb(&client->card, W, H, RED);
	*green = client_create_fb(&client->card, 16, 8, GREEN);
	client_show(client, PRIMARY, red, 0, 0);
	client_show(client, OVERLAY, green, 8, 4);
	assert_int_equal(client_commit(client, 0), 0);
	assert_int_equal(client->bench.n_frames, 1);
}

static void expect_rejection(struct client *client, uint32_t flags, int error, const char *rule)
{
	assert_int_equal(client_commit(client, flags), -error);
	assert_string_equal(client->bench.rule, rule);
}

TEST(a_flip_is_drawn_at_the_vblank_before_its_event)
{
	struct client client;
	struct client_fb red, green;
	struct drm_event_vblank event;

	start_with_two_planes(&client, &red, &green);
	assert_int_equal(bench_pixel(&client.bench, 7, 4), RED);
	assert_int_equal(bench_pixel(&client.bench, 8, 4), GREEN);
	client_set(&client, OVERLAY, PROP_CRTC_X, 0);
	assert_int_equal(client_commit(&client, FLIP), 0);
	client_set(&client, OVERLAY, PROP_CRTC_X, 2);
	expect_rejection(&client, FLIP, EBUSY, "commit-busy");
	assert_false(bench_read(&client.card, &event, sizeof(event)));
	assert_int_equal(bench_pixel(&client.bench, 0, 4), RED);

	bench_tick(&client.bench);
	assert_true(bench_read(&client.card, &event, sizeof(event)));
	assert_int_equal(event.base.type, DRM_EVENT_FLIP_COMPLETE);
	assert_int_equal(event.user_data, 77);
	assert_int_equal(event.crtc_id, 50);
	assert_int_equal(event.sequence, 2);
	assert_int_equal(event.tv_sec * 1000000LL + event.tv_usec,
			 client.bench.screen.tick_ns / 1000);
	assert_int_equal(bench_pixel(&client.bench, 0, 4), GREEN);
	client_finish(&client);
}

TEST(test_only_and_rejected_commits_change_nothing)
{
	struct client client;
	struct client_fb red, green;
	int32_t fence = 5;

	start_with_two_planes(&client, &red, &green);
	client_set(&client, OVERLAY, PROP_CRTC_X, 0);
	client_set(&client, KMS_ID_CRTC, PROP_OUT_FENCE_PTR, ADDRESS(&fence));
	assert_int_equal(client_commit(&client, DRM_MODE_ATOMIC_TEST_ONLY), 0);
	assert_int_equal(fence, -1);
	client_set(&client, OVERLAY, PROP_SRC_X, 1 << 16);
	expect_rejection(&client, DRM_MODE_ATOMIC_TEST_ONLY, ENOSPC, "src-outside");
	assert_int_equal(client.bench.n_rejected, 0);
	client_set(&client, OVERLAY, PROP_SRC_X, 1 << 16);
	expect_rejection(&client, 0, ENOSPC, "src-outside");
	assert_true(client.bench.rejection_is_recordable);
	client_set(&client, OVERLAY, PROP_FB_ID, 0);
	expect_rejection(&client, 0, EINVAL, "plane-incomplete");
	assert_false(client.bench.rejection_is_recordable);

	bench_tick(&client.bench);
	assert_int_equal(client.bench.n_frames, 1);
	assert_int_equal(client.bench.n_tests, 2);
	assert_int_equal(client.bench.n_failed_tests, 1);
	assert_int_equal(client_get(&client, OVERLAY, PROP_CRTC_X), 8);
	assert_int_equal(client_get(&client, OVERLAY, PROP_SRC_X), 0);
	client_finish(&client);
}

TEST(bad_commits_get_the_drm_cores_errnos)
{
	struct client client;
	struct client_fb red, green;

	start_with_two_planes(&client, &red, &green);
	expect_rejection(&client, DRM_MODE_PAGE_FLIP_ASYNC, EINVAL, "commit-flags");
	expect_rejection(&client, DRM_MODE_PAGE_FLIP_EVENT, EINVAL, "crtc-state");
	client_set(&client, KMS_ID_ENCODER, PROP_ACTIVE, 1);
	expect_rejection(&client, 0, ENOENT, "property-unknown");
	client_set(&client, PRIMARY, PROP_ACTIVE, 1);
	expect_rejection(&client, 0, ENOENT, "property-unknown");
	client_set(&client, PRIMARY, PROP_TYPE, 1);
	expect_rejection(&client, 0, EINVAL, "property-value");
	client_set(&client, PRIMARY, PROP_FB_ID, KMS_ID_CRTC);
	expect_rejection(&client, 0, EINVAL, "property-value");
	client_set(&client, KMS_ID_CRTC, PROP_MODE_ID, client_blob(&client.card, "short", 5));
	expect_rejection(&client, MODESET, EINVAL, "property-value");
	client_set(&client, KMS_ID_CRTC, PROP_MODE_ID, 0);
	expect_rejection(&client, MODESET, EINVAL, "crtc-state");
	client_set(&client, KMS_ID_CRTC, PROP_ACTIVE, 0);
	expect_rejection(&client, 0, EINVAL, "modeset-needed");
	client_set(&client, KMS_ID_CRTC, PROP_OUT_FENCE_PTR, 8);
	assert_int_equal(client_commit(&client, 0), -EFAULT);
	assert_int_equal(CALL(&client.card, MODE_ATOMIC, struct drm_mode_atomic, .count_objs = 1),
			 -EFAULT);
	assert_int_equal(client_commit(&client, 0), 0);
	assert_int_equal(client.bench.n_frames, 1);
	client_finish(&client);
}

TEST(a_commit_waits_for_its_in_fence_and_then_signals_its_out_fence)
{
	struct client client;
	struct client_fb red, green;
	const int in = eventfd(0, EFD_CLOEXEC);
	int32_t out = -1;

	start_with_two_planes(&client, &red, &green);
	client_set(&client, OVERLAY, PROP_IN_FENCE_FD, 999);
	expect_rejection(&client, FLIP, EINVAL, "property-value");
	client_set(&client, OVERLAY, PROP_CRTC_X, 0);
	client_set(&client, OVERLAY, PROP_IN_FENCE_FD, in);
	client_set(&client, KMS_ID_CRTC, PROP_OUT_FENCE_PTR, ADDRESS(&out));
	assert_int_equal(client_commit(&client, FLIP), 0);
	assert_true(out >= 0);
	for (int i = 0; i < 3; i++)
		bench_tick(&client.bench);
	assert_false(fence_has_signalled(out));
	assert_int_equal(client.bench.n_frames, 1);
	fence_signal(in);
	bench_tick(&client.bench);
	assert_true(fence_has_signalled(out));
	assert_int_equal(bench_pixel(&client.bench, 0, 4), GREEN);
	assert_int_equal(client_get(&client, OVERLAY, PROP_IN_FENCE_FD), -1);
	close(out);
	client_finish(&client);
}

TEST(write_back_fills_the_programs_buffer_once)
{
	struct client client;
	struct client_fb red, green;
	int32_t fence = -1;

	start_with_two_planes(&client, &red, &green);

	const struct client_fb output = client_create_fb(&client.card, W, H, BLUE);

	client_set(&client, KMS_ID_WRITEBACK, PROP_WRITEBACK_FB_ID, output.fb);
	expect_rejection(&client, MODESET, EINVAL, "crtc-state");
	client_set(&client, KMS_ID_WRITEBACK, PROP_CRTC_ID, KMS_ID_CRTC);
	client_set(&client, KMS_ID_WRITEBACK, PROP_WRITEBACK_FB_ID, output.fb);
	client_set(&client, KMS_ID_WRITEBACK, PROP_WRITEBACK_OUT_FENCE_PTR, ADDRESS(&fence));
	assert_int_equal(client_commit(&client, MODESET), 0);
	assert_true(fence >= 0 && fence_has_signalled(fence));
	assert_int_equal(output.pixels[0] & 0xffffff, RED);
	assert_int_equal(output.pixels[4 * W + 8] & 0xffffff, GREEN);
	assert_int_equal(client_get(&client, KMS_ID_WRITEBACK, PROP_WRITEBACK_FB_ID), 0);

	output.pixels[0] = BLUE;
	client_set(&client, OVERLAY, PROP_CRTC_X, 10);
	assert_int_equal(client_commit(&client, 0), 0);
	assert_int_equal(output.pixels[0], BLUE);
	close(fence);
	client_finish(&client);
}

TEST(a_write_to_a_buffer_on_screen_is_a_frame_if_it_shows)
{
	struct client client;
	struct client_fb red, green;

	start_with_two_planes(&client, &red, &green);
	red.pixels[4 * W + 8] = BLUE;
	bench_tick(&client.bench);
	assert_int_equal(client.bench.n_frames, 1);
	red.pixels[0] = BLUE;
	bench_tick(&client.bench);
	bench_tick(&client.bench);
	assert_int_equal(client.bench.n_frames, 2);
	assert_int_equal(bench_pixel(&client.bench, 0, 0), BLUE);
	client_finish(&client);
}

TEST(disabling_planes_is_a_frame_only_if_another_frame_follows)
{
	struct client client;
	struct client_fb red, green;

	start_with_two_planes(&client, &red, &green);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_RMFB, &green.fb), 0);
	assert_int_equal(client_get(&client, OVERLAY, PROP_CRTC_ID), 0);
	assert_int_equal(client.bench.n_frames, 1);
	client_set(&client, PRIMARY, PROP_FB_ID, client_create_fb(&client.card, W, H, BLUE).fb);
	assert_int_equal(client_commit(&client, 0), 0);
	assert_int_equal(client.bench.n_frames, 3);

	bench_close(&client.card);
	for (int i = 0; i < 3; i++)
		bench_tick(&client.bench);
	assert_int_equal(client.bench.n_frames, 3);
	assert_int_equal(bench_pixel(&client.bench, 8, 4), BLUE);
	bench_finish(&client.bench);
}

TEST(the_console_comes_back_for_the_next_program)
{
	struct client client;
	struct client_fb red, green;
	struct drm_mode_crtc crtc = { .crtc_id = KMS_ID_CRTC };

	start_with_two_planes(&client, &red, &green);
	for (int32_t pid = 0; pid < 2; pid++) {
		bench_close(&client.card);
		client.bench.pid = pid;
		bench_open(&client.bench, CARD, &client.card);
		assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_GETCRTC, &crtc), 0);
		assert_int_equal(crtc.fb_id != 0, pid);
	}
	assert_int_equal(CALL(&client.card, MODE_PAGE_FLIP, struct drm_mode_crtc_page_flip,
			      .crtc_id = KMS_ID_CRTC,
			      .fb_id = client_create_fb(&client.card, W, H, BLUE).fb),
			 0);
	client_finish(&client);
}

TEST(legacy_ioctls_behave_as_in_the_drm_core)
{
	struct client client;
	struct client_fb red, green;
	const uint32_t connector = KMS_ID_CONNECTOR;

	start_with_two_planes(&client, &red, &green);

	struct drm_mode_crtc_page_flip flip = { .crtc_id = KMS_ID_CRTC, .fb_id = green.fb };
	struct drm_mode_crtc crtc = {
		.crtc_id = KMS_ID_CRTC,
		.fb_id = red.fb,
		.set_connectors_ptr = ADDRESS(&connector),
		.count_connectors = 1,
		.mode_valid = 1,
		.mode = client.bench.screen.mode,
	};

	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_PAGE_FLIP, &flip), -ENOSPC);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_RMFB, &red.fb), 0);
	assert_int_equal(client_get(&client, KMS_ID_CRTC, PROP_ACTIVE), 1);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_PAGE_FLIP, &flip), -EBUSY);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_SETCRTC, &crtc), -ENOENT);

	crtc.fb_id = client_create_fb(&client.card, W + 2, H, BLUE).fb;
	crtc.x = 4;
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_SETCRTC, &crtc), -ENOSPC);
	crtc.x = 2;
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_SETCRTC, &crtc), 0);
	assert_int_equal(CALL(&client.card, MODE_SETPLANE, struct drm_mode_set_plane,
			      .plane_id = OVERLAY, .crtc_id = KMS_ID_CRTC, .fb_id = green.fb,
			      .crtc_w = 32, .crtc_h = 16, .src_w = 16 << 16, .src_h = 8 << 16),
			 0);
	assert_int_equal(bench_pixel(&client.bench, 31, 15), GREEN);
	assert_int_equal(bench_pixel(&client.bench, 32, 15), BLUE);

	assert_int_equal(
		CALL(&client.card, MODE_SETCRTC, struct drm_mode_crtc, .crtc_id = KMS_ID_CRTC), 0);
	assert_int_equal(client_get(&client, PRIMARY, PROP_FB_ID), 0);
	assert_int_equal(client_get(&client, OVERLAY, PROP_FB_ID), green.fb);
	assert_int_equal(client_get(&client, KMS_ID_CONNECTOR, PROP_DPMS), DRM_MODE_DPMS_OFF);
	client_finish(&client);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_flip_is_drawn_at_the_vblank_before_its_event),
		cmocka_unit_test(test_only_and_rejected_commits_change_nothing),
		cmocka_unit_test(bad_commits_get_the_drm_cores_errnos),
		cmocka_unit_test(a_commit_waits_for_its_in_fence_and_then_signals_its_out_fence),
		cmocka_unit_test(write_back_fills_the_programs_buffer_once),
		cmocka_unit_test(a_write_to_a_buffer_on_screen_is_a_frame_if_it_shows),
		cmocka_unit_test(disabling_planes_is_a_frame_only_if_another_frame_follows),
		cmocka_unit_test(the_console_comes_back_for_the_next_program),
		cmocka_unit_test(legacy_ioctls_behave_as_in_the_drm_core),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
