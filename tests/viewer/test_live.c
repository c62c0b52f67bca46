/*
 * Tests the viewer of a running program. The test reports commits to the viewer as `malidp-sim run`
 * would.
 */
#include <drm_fourcc.h>
#include <errno.h>
#include <stdlib.h>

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

/* Returns a commit whose one plane fills the screen with `grey`, or has no planes if that is 0. */
static struct captured_commit *grey_commit(uint16_t w, uint16_t h, uint8_t grey)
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
	return captured;
}

static void show(struct live *live, uint16_t w, uint16_t h, uint8_t grey, uint64_t n_frames)
{
	struct captured_commit *captured = grey_commit(w, h, grey);

	live_show(live, captured, n_frames);
	captured_commit_unref(captured);
}

/*
 * Tells the viewer that a commit was rejected, and takes over the caller's reference to `captured`.
 */
static void reject(struct live *live, struct captured_commit *captured)
{
	const struct diagnostic first = { .public.rule = "rule", .where = "here", .message = "no" };

	live_reject(live, captured, &first);
	captured_commit_unref(captured);
}

/* Returns a commit that the driver rejects, because its source rectangle leaves the framebuffer. */
static struct captured_commit *bad_commit(uint8_t grey)
{
	struct captured_commit *captured = grey_commit(64, 32, grey);

	captured->planes[0].values[PROP_SRC_X] = 8 << 16;
	captured->planes[0].values[PROP_CRTC_Y] = 4;
	return captured;
}

static uint32_t top_left_color(struct app *app)
{
	app_update(app);
	return image_get_rgba8(&app->picture.image, 0, 0) >> 8;
}

TEST(the_viewer_follows_the_latest_frame_and_its_mode)
{
	struct live live;
	struct app app;
	struct scene *settings = start(&live, &app);

	show(&live, 64, 32, 0x10, 1);
	show(&live, 64, 32, 0x20, 2);
	assert_int_equal(top_left_color(&app), 0x202020);
	assert_true(document_state(app.document)->memory.bandwidth_mbps == 1234);
	show(&live, 128, 48, 0x30, 3);
	assert_int_equal(top_left_color(&app), 0x303030);
	assert_true(app.camera.w == 128 && app.camera.h == 48 && app.document->post == 3);
	assert_false(app.quit);
	live_end(&live);
	app_update(&app);
	assert_true(app.quit);
	finish(settings, &live, &app);
}

TEST(a_pause_keeps_the_frame_and_its_history_and_outlasts_the_program)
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
	assert_int_equal(top_left_color(&app), 0x101010);
	assert_true(app_probe(&app, &probe));
	assert_int_equal(probe.steps[0].stored[0], 0x10);
	assert_true(app.document->post == 1 && app.document->status.latest.n_frames == 2);
	app_key(&app, '.', false, 0);
	assert_int_equal(top_left_color(&app), 0x202020);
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
		assert_int_equal(top_left_color(&app), 0);
		assert_int_equal(document_state(app.document)->n_layers, 0);
	}
	finish(settings, &live, &app);
}

TEST(a_rejected_commit_shows_its_planes_and_diagnostics_over_the_frame_on_screen)
{
	struct live live;
	struct app app;
	struct scene *settings = start(&live, &app);
	const struct document *document = app.document;

	/* The viewer has not yet picked up the program's first frame when a commit is rejected. */
	show(&live, 64, 32, 0x10, 1);
	reject(&live, bad_commit(0x77));
	assert_int_equal(top_left_color(&app), 0x101010);
	assert_int_equal(document->outcome.error, ENOSPC);
	assert_string_equal(document->post_label, "Commit after frame");
	assert_int_equal(document_n_layers(document), 1);
	assert_string_equal(document_layer_name(document, 0), "plane 41, fb 1");
	assert_true(rect_equal(document->requested.items[0].crop, (struct rect){ 8, 0, 64, 32 }));
	assert_true(
		rect_equal(submission_rect_of(document->submission, document->outcome.diagnostics),
			   (struct rect){ 0, 4, 64, 32 }));
	for (const char *key = "1n2h3o4a5b6r7"; *key; key++)
		app_key(&app, *key, false, 0);
	assert_int_equal(top_left_color(&app), 0x777777);
	assert_true(app.playing);
	finish(settings, &live, &app);
}

TEST(a_key_goes_back_to_a_rejected_commit_that_frames_have_followed)
{
	struct live live;
	struct app app;
	struct scene *settings = start(&live, &app);
	const struct document *document = app.document;

	show(&live, 64, 32, 0x10, 1);
	reject(&live, bad_commit(0x77));
	show(&live, 128, 48, 0x20, 2);
	reject(&live, NULL);
	assert_int_equal(top_left_color(&app), 0x202020);
	assert_true(document->outcome.error == 0 && document->requested.count == 0);
	assert_string_equal(document->status.rejection, "here: no [rule]");
	assert_int_equal(document->status.n_rejected, 2);

	app_key(&app, 'p', false, 0);
	app_wait_until_idle(&app);
	assert_int_equal(top_left_color(&app), 0x101010);
	assert_true(!app.playing && document->post == 1 && document->mode.hdisplay == 64);
	assert_true(document->outcome.error == ENOSPC && document->requested.count == 1);

	app_key(&app, '.', false, 0);
	assert_int_equal(top_left_color(&app), 0x202020);
	assert_string_equal(document->post_label, "Frame");
	finish(settings, &live, &app);
}

TEST(a_rejection_does_not_move_a_paused_view)
{
	struct live live;
	struct app app;
	struct scene *settings = start(&live, &app);

	show(&live, 64, 32, 0x10, 1);
	app_update(&app);
	app_key(&app, 'p', false, 0);
	app_wait_until_idle(&app);
	assert_non_null(strstr(app.notice, "no rejected commit"));
	reject(&live, bad_commit(0x77));
	assert_int_equal(top_left_color(&app), 0x101010);
	assert_true(document_state(app.document) && app.document->status.n_rejected == 1);

	app_key(&app, '.', false, 0);
	app_key(&app, '7', false, 0);
	assert_int_equal(top_left_color(&app), 0x777777);
	reject(&live, bad_commit(0x88));
	assert_int_equal(top_left_color(&app), 0x777777);

	app_key(&app, ',', false, 0);
	assert_int_equal(top_left_color(&app), 0x101010);
	assert_non_null(document_state(app.document));
	finish(settings, &live, &app);
}

TEST(a_post_that_is_rejected_before_the_first_frame_is_shown_over_black)
{
	const struct drm_mode_modeinfo mode = mode_of(64, 32);
	struct captured_commit *post = captured_commit_create(&mode);
	struct live live;
	struct app app;
	struct scene *settings = start(&live, &app);

	post->buffers[post->n_buffers++] = snapshot_create(NULL, (size_t)4 * 64 * 32);
	memset(post->buffers[0]->data, 0x77, post->buffers[0]->size);
	post->entries[post->n_entries++] = (struct adf_buffer_config){
		.w = 64,
		.h = 32,
		.format = DRM_FORMAT_XRGB8888,
		.fd = { 1 },
		.pitch = { 4 * 64 },
		.n_planes = 1,
		.acquire_fence = -1,
	};
	post->custom = calloc(1, MALIDP_CUSTOM_DATA_SIZE(1));
	assert_non_null(post->custom);
	*post->custom = (struct malidp_custom_data){ 1, sizeof(struct malidp_buffer_config) };
	post->custom->buffers[0] = (struct malidp_buffer_config){
		.display_left = 100,
		.display_width = 64,
		.display_height = 32,
		.flags = MALIDP_FLAG_BUFFER_INPUT,
	};
	reject(&live, post);
	show(&live, 64, 32, 0x10, 1);
	assert_int_equal(top_left_color(&app), 0x101010);

	app_key(&app, 'p', false, 0);
	app_wait_until_idle(&app);
	assert_int_equal(top_left_color(&app), 0);
	assert_string_equal(app.picture.caption, "Rejected, and nothing is on screen yet");
	assert_string_equal(app.document->post_label, "Post after frame");
	assert_string_equal(document_layer_name(app.document, 0), "adf_buffers[0]");
	app_key(&app, '7', false, 0);
	assert_int_equal(top_left_color(&app), 0x777777);
	finish(settings, &live, &app);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_viewer_follows_the_latest_frame_and_its_mode),
		cmocka_unit_test(a_pause_keeps_the_frame_and_its_history_and_outlasts_the_program),
		cmocka_unit_test(every_key_is_safe_before_the_first_frame_and_with_no_planes),
		cmocka_unit_test(
			a_rejected_commit_shows_its_planes_and_diagnostics_over_the_frame_on_screen),
		cmocka_unit_test(a_key_goes_back_to_a_rejected_commit_that_frames_have_followed),
		cmocka_unit_test(a_rejection_does_not_move_a_paused_view),
		cmocka_unit_test(
			a_post_that_is_rejected_before_the_first_frame_is_shown_over_black),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
