/* The viewer on a running program, whose part is played here by hand. */
#include <drm_fourcc.h>

#include "tests/support/test.h"
#include "viewer/app.h"

static struct drm_mode_modeinfo mode_of(uint16_t w, uint16_t h)
{
	return (struct drm_mode_modeinfo){
		.clock = 1000,
		.hdisplay = w,
		.hsync_start = w + 8,
		.hsync_end = w + 16,
		.htotal = w + 32,
		.vdisplay = h,
		.vsync_start = h + 4,
		.vsync_end = h + 8,
		.vtotal = h + 32,
	};
}

static struct scene *start(struct live *live, struct app *app)
{
	char text[] =
		"{\"mode\": \"64x32\", \"memory\": {\"bandwidth_mbps\": 1234}, \"posts\": []}";
	struct error error;
	struct scene *settings = scene_parse(text, "settings", NULL, &error);
	const struct viewer_options options = {
		.path = "program",
		.live = live,
		.settings = settings,
		.n_threads = 1,
	};

	assert_true(live_init(live));
	if (!settings || !app_init(app, &options, &error))
		fail_msg("%s", error.text);
	app_resize(app, 1280, 720, 1);
	return settings;
}

static void finish(struct scene *settings, struct live *live, struct app *app)
{
	app_finish(app);
	live_finish(live);
	scene_destroy(settings);
}

/* A screen of one grey; or, for 0, with no planes. */
static void show(struct live *live, uint16_t w, uint16_t h, uint8_t grey, uint64_t n_frames)
{
	const struct drm_mode_modeinfo mode = mode_of(w, h);
	struct captured_commit *captured = captured_commit_create(&mode);
	struct kms_plane *plane = &captured->planes[0];

	captured->buffers[captured->n_buffers++] = snapshot_create(NULL, (size_t)4 * w * h);
	memset(captured->buffers[0]->data, grey, captured->buffers[0]->size);
	captured->n_planes = grey != 0;
	*plane = kms_plane_create(0, 41);
	plane->fb = (struct kms_fb){
		.w = w,
		.h = h,
		.fourcc = DRM_FORMAT_XRGB8888,
		.handles = { 1 },
		.pitches = { 4U * w },
	};
	plane->values[PROP_CRTC_W] = w;
	plane->values[PROP_CRTC_H] = h;
	plane->values[PROP_SRC_W] = (uint64_t)w << 16;
	plane->values[PROP_SRC_H] = (uint64_t)h << 16;
	live_show(live, captured, n_frames);
	captured_commit_unref(captured);
}

static uint32_t corner(struct app *app)
{
	app_update(app);
	return image_get_rgba8(&app->picture.image, 0, 0) >> 8;
}

TEST(it_follows_the_latest_frame_and_its_mode)
{
	struct live live;
	struct app app;
	struct scene *settings = start(&live, &app);

	show(&live, 64, 32, 0x10, 1);
	show(&live, 64, 32, 0x20, 2);
	assert_int_equal(corner(&app), 0x202020);
	assert_true(document_state(app.document)->memory.bandwidth_mbps == 1234);
	show(&live, 128, 48, 0x30, 3);
	assert_int_equal(corner(&app), 0x303030);
	assert_true(app.camera.w == 128 && app.camera.h == 48 && app.document->post == 3);
	assert_false(app.quit);
	live_end(&live);
	app_update(&app);
	assert_true(app.quit);
	finish(settings, &live, &app);
}

TEST(a_pause_holds_the_frame_and_its_history_and_outlasts_the_program)
{
	struct probe probe;
	struct live live;
	struct app app;
	struct scene *settings = start(&live, &app);

	show(&live, 64, 32, 0x10, 1);
	app_update(&app);
	app_key(&app, ' ', false, 0);
	app_key(&app, KEY_LEFT, false, 0);
	show(&live, 128, 48, 0x20, 2);
	live_end(&live);
	app_key(&app, ',', false, 0);
	assert_int_equal(corner(&app), 0x101010);
	assert_true(app_probe(&app, &probe));
	assert_int_equal(probe.steps[0].stored[0], 0x10);
	assert_true(app.document->post == 1 && app.document->program->n_frames == 2);
	app_key(&app, '.', false, 0);
	assert_int_equal(corner(&app), 0x202020);
	assert_false(app.quit);
	app_key(&app, ' ', false, 0);
	app_update(&app);
	assert_true(app.quit);
	finish(settings, &live, &app);
}

TEST(every_key_is_safe_before_the_first_frame_and_with_no_planes)
{
	struct live live;
	struct app app;
	struct scene *settings = start(&live, &app);

	for (size_t round = 0; round < 2; round++) {
		for (const char *key = "1n2h3o4a5b6r7nhol1"; *key; key++)
			app_key(&app, *key, false, 0);
		show(&live, 64, 32, 0, 0);
		assert_int_equal(corner(&app), 0);
		assert_int_equal(document_state(app.document)->n_layers, 0);
	}
	finish(settings, &live, &app);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_follows_the_latest_frame_and_its_mode),
		cmocka_unit_test(a_pause_holds_the_frame_and_its_history_and_outlasts_the_program),
		cmocka_unit_test(every_key_is_safe_before_the_first_frame_and_with_no_planes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
