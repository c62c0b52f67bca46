/* Tests of waiting for vblanks, of a file's space for DRM events, and of the CRCs in debugfs. */
#include "tests/run/drm/client.h"

static union drm_wait_vblank wait_for(uint32_t type, uint32_t sequence)
{
	return (union drm_wait_vblank){ .request = {
						.type = type, .sequence = sequence, .signal = 9 } };
}

static int64_t reply_us(const union drm_wait_vblank *wait)
{
	return wait->reply.tval_sec * 1000000LL + wait->reply.tval_usec;
}

TEST(a_wait_ends_at_its_vblank_on_the_modes_grid)
{
	struct client client;
	union drm_wait_vblank first = wait_for(_DRM_VBLANK_RELATIVE, 0),
			      later = wait_for(_DRM_VBLANK_ABSOLUTE, 20);

	client_start(&client);

	const struct drm_mode_modeinfo *mode = &client.bench.screen.mode;
	const int64_t span_us = 20000LL * mode->htotal * mode->vtotal / mode->clock;

	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_WAIT_VBLANK, &first), 0);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_WAIT_VBLANK, &later), 0);
	assert_int_equal(first.reply.sequence, 0);
	assert_int_equal(later.reply.sequence, 20);
	assert_uint_in_range(reply_us(&later) - reply_us(&first), span_us - 1, span_us + 1);

	later = wait_for(_DRM_VBLANK_NEXTONMISS, 10);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_WAIT_VBLANK, &later), 0);
	assert_int_equal(later.reply.sequence, 21);
	later = wait_for(_DRM_VBLANK_RELATIVE, 100000);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_WAIT_VBLANK, &later), -EBUSY);
	later = wait_for(_DRM_VBLANK_RELATIVE | _DRM_VBLANK_SECONDARY, 0);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_WAIT_VBLANK, &later), -EINVAL);
	client_finish(&client);
}

TEST(disabling_the_crtc_sends_pending_events_and_stops_the_counter)
{
	struct client client;
	union drm_wait_vblank wait = wait_for(_DRM_VBLANK_RELATIVE | _DRM_VBLANK_EVENT, 500);
	struct drm_crtc_get_sequence now = { .crtc_id = KMS_ID_CRTC };
	struct drm_event_vblank event;

	client_start(&client);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_WAIT_VBLANK, &wait), 0);
	client_set(&client, KMS_ID_CRTC, PROP_ACTIVE, 0);
	assert_int_equal(client_commit(&client, DRM_MODE_ATOMIC_ALLOW_MODESET), 0);
	assert_true(bench_read(&client.card, &event, sizeof(event)));
	assert_int_equal(event.base.type, DRM_EVENT_VBLANK);
	assert_int_equal(event.user_data, 9);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_CRTC_GET_SEQUENCE, &now), -EINVAL);
	for (int i = 0; i < 10; i++)
		bench_tick(&client.bench);
	client_set(&client, KMS_ID_CRTC, PROP_ACTIVE, 1);
	assert_int_equal(client_commit(&client, DRM_MODE_ATOMIC_ALLOW_MODESET), 0);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_CRTC_GET_SEQUENCE, &now), 0);
	assert_int_equal(now.sequence, 2);
	client_finish(&client);
}

TEST(a_file_has_room_for_128_events)
{
	struct client client;
	struct drm_event_crtc_sequence event;
	uint32_t n = 0;

	client_start(&client);
	while (CALL(&client.card, CRTC_QUEUE_SEQUENCE, struct drm_crtc_queue_sequence,
		    .crtc_id = KMS_ID_CRTC, .sequence = 1, .user_data = n) == 0)
		n++;
	assert_int_equal(n, 128);
	bench_tick(&client.bench);
	client_set(&client, KMS_ID_CRTC, PROP_ACTIVE, 1);
	assert_int_equal(client_commit(&client, DRM_MODE_PAGE_FLIP_EVENT), -ENOMEM);
	for (uint32_t i = 0; i < n; i++) {
		assert_true(bench_read(&client.card, &event, sizeof(event)));
		assert_int_equal(event.user_data, i);
		assert_int_equal(event.sequence, 1);
	}
	client_set(&client, KMS_ID_CRTC, PROP_ACTIVE, 1);
	assert_int_equal(client_commit(&client, DRM_MODE_PAGE_FLIP_EVENT), 0);
	client_finish(&client);
}

/* The expected CRCs are zlib's CRC-32 of an all-black and an all-white 64x32 RGB frame. */
TEST(debugfs_gives_a_crc_for_each_vblank)
{
	static const char expected[] = "0x00000001 0xcafec33f\n0x00000002 0x99c9807c\n";
	struct client client;
	struct bench_file control, data, second;
	char lines[sizeof(expected)] = "";

	client_start(&client);
	assert_int_equal(bench_open(&client.bench, DEBUGFS "crtc-0/crc/control", &control), 0);
	assert_int_equal(control.node->ops->write(control.file, "plane", 5), -EINVAL);
	assert_int_equal(control.node->ops->write(control.file, "auto\n", 5), 0);
	assert_int_equal(bench_open(&client.bench, DEBUGFS "crtc-0/crc/data", &data), 0);
	assert_int_equal(bench_open(&client.bench, DEBUGFS "crtc-0/crc/data", &second), -EBUSY);
	bench_tick(&client.bench);
	client_set(&client, PRIMARY, PROP_FB_ID, client_create_fb(&client.card, W, H, 0xffffff).fb);
	assert_int_equal(client_commit(&client, 0), 0);
	assert_true(bench_read(&data, lines, strlen(expected)));
	assert_string_equal(lines, expected);
	bench_close(&data);
	client_finish(&client);
}

TEST(a_late_vblank_has_the_crc_of_what_was_drawn_before_it)
{
	static const char expected[] = "0x00000002 0x99c9807c\n0x00000003 0x99c9807c\n";
	struct client client;
	struct bench_file data;
	char lines[sizeof(expected)] = "";

	client_start(&client);

	const struct client_fb front = client_create_fb(&client.card, W, H, 0);

	client_set(&client, PRIMARY, PROP_FB_ID, front.fb);
	assert_int_equal(client_commit(&client, 0), 0);
	assert_int_equal(bench_open(&client.bench, DEBUGFS "crtc-0/crc/data", &data), 0);
	memset(front.pixels, 0xff, (size_t)front.pitch * H);
	for (int i = 0; i < 2; i++) {
		screen_vblank(&client.bench.screen, client.bench.screen.tick + 1, true);
	}
	assert_true(bench_read(&data, lines, strlen(expected)));
	assert_string_equal(lines, expected);
	bench_close(&data);
	client_finish(&client);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_wait_ends_at_its_vblank_on_the_modes_grid),
		cmocka_unit_test(disabling_the_crtc_sends_pending_events_and_stops_the_counter),
		cmocka_unit_test(a_file_has_room_for_128_events),
		cmocka_unit_test(debugfs_gives_a_crc_for_each_vblank),
		cmocka_unit_test(a_late_vblank_has_the_crc_of_what_was_drawn_before_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
