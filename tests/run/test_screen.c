/* The screen's listeners, capturing what is on screen, and replacing the monitor. */
#include <malidp-sim/adf_ioctl.h>

#include "run/adf/adf.h"
#include "tests/run/drm/client.h"

struct heard {
	struct screen_listener listener;
	char events[16];
	uint32_t last_index;
};

static void hear(struct heard *heard, char event)
{
	heard->events[strlen(heard->events)] = event;
}

static void hear_frame(void *context, struct captured_commit *captured UNUSED,
		       const struct outcome *outcome)
{
	struct heard *heard = context;

	hear(heard, 'F');
	heard->last_index = outcome->index;
}

static void hear_scanout(void *context, struct captured_commit *captured UNUSED)
{
	hear(context, 's');
}

static void remove_primary(struct client *client)
{
	client_set(client, PRIMARY, PROP_FB_ID, 0);
	client_set(client, PRIMARY, PROP_CRTC_ID, 0);
	assert_int_equal(client_commit(client, 0), 0);
}

TEST(every_listener_hears_a_removal_at_once_and_its_frame_only_later)
{
	struct client client;
	struct heard heard = {
		.listener = { .frame = hear_frame, .scanout = hear_scanout, .context = &heard }
	};

	client_start(&client);
	screen_add_listener(&client.bench.screen, &heard.listener);

	const struct client_fb picture = client_create_fb(&client.card, W, H, 0x112233);

	client_show(&client, PRIMARY, &picture, 0, 0);
	assert_int_equal(client_commit(&client, 0), 0);
	remove_primary(&client);
	assert_string_equal(heard.events, "Fss");
	client_show(&client, PRIMARY, &picture, 0, 0);
	assert_int_equal(client_commit(&client, 0), 0);
	assert_string_equal(heard.events, "FssFFs");
	assert_int_equal(heard.last_index, 2);
	assert_int_equal(client.bench.n_frames, 3);
	client_finish(&client);
}

/*
 * Checks what is on screen now. `pixel` is the first 32-bit word of the first plane's buffer, if
 * there is a plane.
 */
static void expect_capture(const struct bench *bench, bool console, uint32_t n_buffers,
			   uint32_t pixel)
{
	bool is_console = !console;
	struct captured_commit *captured =
		bench->screen.backend->capture(bench->screen.backend, &is_console);

	assert_non_null(captured);
	assert_int_equal(is_console, console);
	assert_int_equal(captured->n_buffers, n_buffers);
	if (n_buffers > 0)
		assert_int_equal(load32(captured->buffers[0]->data), pixel);
	captured_commit_unref(captured);
}

TEST(a_capture_gives_what_is_on_screen_now)
{
	struct client client;

	client_start(&client);
	expect_capture(&client.bench, true, 1, 0);

	const struct client_fb picture = client_create_fb(&client.card, W, H, 0x112233);

	client_show(&client, PRIMARY, &picture, 0, 0);
	assert_int_equal(client_commit(&client, DRM_MODE_ATOMIC_NONBLOCK), 0);
	expect_capture(&client.bench, true, 1, 0);
	bench_tick(&client.bench);
	expect_capture(&client.bench, false, 1, 0x112233);

	/*
	 * The backend's capture() sees a write to the front buffer at once, and the next vblank
	 * must nevertheless report that write as a new frame.
	 */
	picture.pixels[0] = 0x445566;
	expect_capture(&client.bench, false, 1, 0x445566);
	bench_tick(&client.bench);
	assert_int_equal(client.bench.n_frames, 2);

	remove_primary(&client);
	expect_capture(&client.bench, false, 0, 0);
	client_finish(&client);
}

static struct drm_mode_get_connector get_connector(struct client *client,
						   struct drm_mode_modeinfo *mode)
{
	struct drm_mode_get_connector connector = { .connector_id = KMS_ID_CONNECTOR,
						    .count_modes = 1,
						    .modes_ptr = ADDRESS(mode) };

	assert_int_equal(bench_ioctl(&client->card, DRM_IOCTL_MODE_GETCONNECTOR, &connector), 0);
	return connector;
}

TEST(the_connector_follows_the_monitor_and_the_crtc_does_not)
{
	struct client client;
	struct screen *screen = &client.bench.screen;
	struct drm_mode_modeinfo mode;
	struct monitor monitor;
	struct error error;
	uint8_t edid[EDID_BYTES];

	client_start(&client);
	screen_set_monitor(screen, &(const struct monitor){ 0 });

	struct drm_mode_get_connector connector = get_connector(&client, &mode);

	assert_int_equal(connector.connection, 2);
	assert_int_equal(connector.count_modes + connector.mm_width + connector.mm_height, 0);
	assert_int_equal(client_get(&client, KMS_ID_CONNECTOR, PROP_EDID), 0);

	assert_true(mode_find_standard(1280, 720, 60, &mode));
	assert_true(monitor_init(&monitor, screen->pool.checker, &mode, 1, &error));
	screen_set_monitor(screen, &monitor);
	mode = (struct drm_mode_modeinfo){ 0 };
	connector = get_connector(&client, &mode);
	assert_int_equal(connector.connection, 1);
	assert_int_equal(connector.count_modes, 1);
	assert_int_equal(mode.clock, 74250);
	assert_int_equal(connector.mm_width, 340); /* 1280 pixels at 96 to the inch are 34 cm. */
	assert_int_equal(CALL(&client.card, MODE_GETPROPBLOB, struct drm_mode_get_blob,
			      .blob_id = (uint32_t)client_get(&client, KMS_ID_CONNECTOR, PROP_EDID),
			      .length = sizeof(edid), .data = ADDRESS(edid)),
			 0);
	assert_int_equal(load16(edid + 54),
			 7425); /* EDID gives the pixel clock in units of 10 kHz. */

	assert_int_equal(client_get(&client, KMS_ID_CRTC, PROP_ACTIVE), 1);
	assert_int_equal(malidp_device_get_mode(screen->pool.checker)->hdisplay, W);
	client_finish(&client);
}

TEST(adf_sends_its_hotplug_event)
{
	struct bench bench;
	struct bench_file display;
	struct adf_set_event enable = { .type = ADF_EVENT_HOTPLUG, .enabled = 1 };
	struct adf_hotplug_event event;

	bench_start(&bench, "DP550", "64x48", adf_backend_create);
	expect_capture(&bench, true, 0, 0);
	assert_int_equal(bench_open(&bench, "/dev/adf-interface0.0", &display), 0);
	assert_int_equal(bench_ioctl(&display, ADF_SET_EVENT, &enable), 0);

	const struct monitor monitors[] = { { .connected = false }, bench.screen.monitor };

	for (uint32_t connected = 0; connected < 2; connected++) {
		struct adf_interface_data data = { 0 };

		screen_set_monitor(&bench.screen, &monitors[connected]);
		assert_true(bench_read(&display, &event, sizeof(event)));
		assert_int_equal(event.base.type, ADF_EVENT_HOTPLUG);
		assert_int_equal(event.connected, connected);
		assert_int_equal(bench_ioctl(&display, ADF_GET_INTERFACE_DATA, &data), 0);
		assert_int_equal(data.hotplug_detect, connected);
		assert_int_equal(data.n_available_modes, connected);
	}
	bench_close(&display);
	bench_finish(&bench);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_listener_hears_a_removal_at_once_and_its_frame_only_later),
		cmocka_unit_test(a_capture_gives_what_is_on_screen_now),
		cmocka_unit_test(the_connector_follows_the_monitor_and_the_crtc_does_not),
		cmocka_unit_test(adf_sends_its_hotplug_event),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
