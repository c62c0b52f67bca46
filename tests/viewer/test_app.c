/* Tests the viewer's state and layout, without opening a window. */
#include <math.h>

#include "tests/support/temp_dir.h"
#include "tests/support/test.h"
#include "viewer/app.h"
#include "viewer/source.h"

static void open_scene(struct app *app, const char *path)
{
	struct error error;

	if (!app_init(app, &(struct viewer_options){ .path = path, .n_threads = 1 }, &error))
		fail_msg("%s", error.text);
	app_resize(app, 1280, 720, 1);
	app_wait_until_idle(app);
}

static void type(struct app *app, const char *keys)
{
	for (; *keys; keys++) {
		app_key(app, *keys, false, 0);
		app_wait_until_idle(app);
	}
}

static void click(struct app *app, struct rect rect)
{
	app_mouse_move(app, (rect.x + rect.w / 2.0) * app->scale,
		       (rect.y + rect.h / 2.0) * app->scale);
	app_mouse_button(app, true, 0);
	app_mouse_button(app, false, 0);
	app_wait_until_idle(app);
}

TEST(nothing_overlaps_or_leaves_the_window_at_any_size)
{
	for (int32_t step = 0; step < 200; step++) {
		const struct layout layout = layout_window(
			MIN_WINDOW_W + 17 * step, MIN_WINDOW_H + step * step % 1500, step % 2);
		struct rect parts[8 + N_BUTTONS] = { layout.caption,  layout.stage, layout.history,
						     layout.heading,  layout.list,  layout.track,
						     layout.position, layout.chart };

		memcpy(parts + 8, layout.buttons, sizeof(layout.buttons));
		assert_true(layout.stage.w >= 300 && layout.stage.h >= 300 &&
			    layout.track.w >= 300);
		for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
			assert_true(rect_contains(layout.window, parts[i]));
			for (size_t j = 0; j < i; j++)
				assert_false(rect_overlaps(parts[i], parts[j]));
		}
		for (uint32_t post = 0; post < 77; post++) {
			const struct rect cell = layout_post(&layout, post, 77);

			assert_int_equal(layout_post_at(&layout, cell.x + cell.w / 2, 77), post);
		}
	}
}

TEST(zoom_keeps_the_point_under_the_cursor)
{
	struct camera camera = { .fitted = true };

	camera_set_viewport(&camera, (struct rect){ 0, 50, 816, 616 }, 1600, 900);
	assert_true(camera.zoom == 0.5);

	const double x = camera_picture_x(&camera, 300), y = camera_picture_y(&camera, 200);

	for (size_t i = 0; i < 8; i++)
		camera_zoom_to(&camera, camera_step_zoom(&camera, 1), 300, 200);
	assert_true(camera.zoom == 12);
	assert_true(fabs(camera_picture_x(&camera, 300) - x) < 1 &&
		    fabs(camera_picture_y(&camera, 200) - y) < 1);
	camera_reveal(&camera, 1599, 0);
	assert_true(rect_contains(camera.viewport,
				  camera_screen_rect(&camera, (struct rect){ 1599, 0, 1, 1 })));
	camera_pan(&camera, 1e9, -1e9);
	assert_true(rect_overlaps(camera.viewport,
				  camera_screen_rect(&camera, (struct rect){ 0, 0, 1600, 900 })));
}

TEST(a_click_pins_arrows_move_and_a_drag_only_pans)
{
	struct probe probe;
	struct app app;

	open_scene(&app, "scenes/showcase.json");
	app_resize(&app, 2560, 1440, 2);
	type(&app, "0");

	const struct rect pixel = camera_screen_rect(&app.camera, (struct rect){ 100, 450, 1, 1 });

	app_mouse_move(&app, pixel.x, pixel.y);
	app_mouse_button(&app, true, 0);
	app_mouse_button(&app, false, 0);
	app_key(&app, KEY_RIGHT, true, 0);
	app_key(&app, KEY_UP, false, 0);
	app_mouse_button(&app, true, 0);
	app_mouse_move(&app, pixel.x + 40, pixel.y);
	app_mouse_button(&app, false, 0);
	assert_int_equal(camera_screen_rect(&app.camera, (struct rect){ 100, 450, 1, 1 }).x,
			 pixel.x + 40);
	assert_true(app_probe(&app, &probe));
	assert_int_equal(probe.x, 110);
	assert_int_equal(probe.y, 449);
	assert_int_equal(probe.n_steps, 2);
	app_key(&app, KEY_ESCAPE, false, 0);
	assert_false(app.pinned);
	app_finish(&app);
}

TEST(hide_and_solo_change_the_picture_but_not_the_frame)
{
	struct app app;

	open_scene(&app, "scenes/phone.json");

	const uint32_t real = image_crc(&app.picture.image);

	/* Row 3 of the viewer's layer list is the scene's wallpaper layer. */
	click(&app, layout_layer_card(&app.layout, 3, 0).hide);
	assert_int_equal(image_get_rgba8(&app.picture.image, 5, 600), 0x000000ff);
	assert_int_equal(app.document->outcome.frame->crc, real);
	/* Row 1 of the viewer's layer list is the scene's status bar layer. */
	click(&app, layout_layer_card(&app.layout, 1, 0).solo);
	assert_true(app.shown.layers[2].shown && !app.shown.layers[3].shown &&
		    !app.shown.layers[1].shown);
	type(&app, "a");
	assert_int_equal(image_crc(&app.picture.image), real);
	app_finish(&app);
}

static const char overwriting[] =
	"{\"mode\": \"16x16\", \"buffers\": {\"b\": {\"pattern\": \"gradient\", \"format\": "
	"\"XRGB8888\", \"w\": 16, \"h\": 16}}, \"posts\": ["
#define ROTATE_IN_PLACE                                                                            \
	"{\"adf_buffers\": [{\"overlay_engine\": 0, \"fd\": \"b\"}, {\"overlay_engine\": 0, "      \
	"\"fd\": \"b\"}], \"malidp_buffers\": ["                                                   \
	"{\"adf_buffer_index\": 0, \"transform\": 1}, {\"adf_buffer_index\": 0, \"transform\": "   \
	"1, \"adf_intf_id\": 1},"                                                                  \
	"{\"adf_buffer_index\": 1, \"flags\": \"BUFFER_OUTPUT\"}]},"
	ROTATE_IN_PLACE ROTATE_IN_PLACE
	"{\"adf_buffers\": [], \"malidp_buffers\": []}," ROTATE_IN_PLACE "]}";

static void save(const char *path, const char *text)
{
	struct error error;

	assert_true(file_write(path, PATH_DERIVED, text, strlen(text), &error));
}

TEST(going_back_undoes_writeback)
{
	const struct temp_path directory = temp_dir_create(),
			       file = temp_dir_file(&directory, "rotations.json");
	struct rng rng = { 3 };
	uint32_t crcs[4];
	struct app app;

	save(file.path, overwriting);
	open_scene(&app, file.path);
	for (size_t post = 0; post < 4; post++, type(&app, "."))
		crcs[post] = image_crc(&app.picture.image);
	assert_true(crcs[0] != crcs[1] && crcs[1] == crcs[2] && crcs[2] != crcs[3]);
	for (size_t i = 0; i < 40; i++) {
		const uint32_t post = rng_range(&rng, 0, 3);

		click(&app, layout_post(&app.layout, post, 4));
		assert_int_equal(image_crc(&app.picture.image), crcs[post]);
	}
	app_finish(&app);
	temp_dir_remove(&directory);
}

TEST(a_reload_keeps_view_and_post_and_a_broken_edit_keeps_the_frame)
{
	const struct temp_path directory = temp_dir_create(),
			       file = temp_dir_file(&directory, "edited.json");
	struct app app;

	save(file.path, overwriting);
	open_scene(&app, file.path);
	type(&app, ".2+");
	assert_false(app_poll_files(&app));

	const uint32_t crc = image_crc(&app.picture.image);
	const double zoom = app.camera.zoom;

	save(file.path, "{\"posts\": ");
	assert_true(app_poll_files(&app));
	app_wait_until_idle(&app);
	assert_non_null(strstr(app.error_text, "edited.json:1:"));
	assert_int_equal(image_crc(&app.picture.image), crc);

	char *fixed = strdup(overwriting);

	assert_non_null(fixed);
	memcpy(strstr(fixed, "gradient"), (const char[]){ 't', 'e', 's', 't', 'c', 'a', 'r', 'd' },
	       8);
	save(file.path, fixed);
	assert_true(app_poll_files(&app));
	app_wait_until_idle(&app);
	assert_string_equal(app.error_text, "");
	assert_int_not_equal(image_crc(&app.picture.image), crc);
	assert_true(app.document->post == 1 && app.view == VIEW_WRITEBACK &&
		    app.camera.zoom == zoom);
	free(fixed);
	app_finish(&app);
	temp_dir_remove(&directory);
}

TEST(playback_follows_flip_times_and_loops)
{
	struct app app;

	open_scene(&app, "scenes/animation.json");

	const struct index_entry *post_index = app.document->post_index;
	const int64_t frame = post_index[1].ns;

	assert_int_equal(app_tick(&app, 0), -1);
	app_key(&app, ' ', false, 1000);
	assert_int_equal(app_tick(&app, 1000 + frame - 1), 1000 + frame);
	assert_int_equal(app.document->post, 0);
	for (uint32_t post = 1; post < 8; post++) {
		assert_int_equal(app_tick(&app, 1000 + post_index[post].ns),
				 1000 + post_index[post + 1].ns);
		app_wait_until_idle(&app);
		assert_int_equal(app.document->post, post);
	}
	assert_true(post_index[4].ns >= 90000000 && post_index[4].ns < 90000000 + frame);
	type(&app, "l");
	app_tick(&app, 1000 + post_index[8].ns);
	app_wait_until_idle(&app);
	assert_true(app.playing && app.document->post == 0);
	app_finish(&app);
}

TEST(each_view_shows_what_it_says)
{
	struct app app;

	open_scene(&app, "scenes/afbc.json");
	type(&app, "2");
	assert_null(app.picture.image.data);
	type(&app, "3");
	assert_string_equal(app.picture.caption, "The frame is the same as its golden");
	type(&app, "4");
	/*
	 * The average overdraw is the layers' area over the screen's: (320 x 240 + 200 x 290) /
	 * (640 x 360).
	 */
	assert_non_null(strstr(app.picture.caption, "0.59 on average"));
	type(&app, "7");
	assert_true(rect_equal(app.picture.crop, (struct rect){ 10, 0, 290, 200 }));
	assert_int_equal(app.picture.image.w, 320);
	app_finish(&app);

	open_scene(&app, "scenes/animation.json");
	type(&app, "..");
	assert_true(rect_equal(whole_source_of(&app.document->outcome, 0).crop,
			       (struct rect){ 44, 70, 320, 180 }));
	app_finish(&app);

	open_scene(&app, "scenes/mistakes/rejected.json");
	type(&app, ".");
	assert_null(document_state(app.document));
	assert_true(rect_equal(
		submission_rect_of(app.document->submission, app.document->outcome.diagnostics),
		(struct rect){ 420, 40, 96, 96 }));
	app_finish(&app);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(nothing_overlaps_or_leaves_the_window_at_any_size),
		cmocka_unit_test(zoom_keeps_the_point_under_the_cursor),
		cmocka_unit_test(a_click_pins_arrows_move_and_a_drag_only_pans),
		cmocka_unit_test(hide_and_solo_change_the_picture_but_not_the_frame),
		cmocka_unit_test(going_back_undoes_writeback),
		cmocka_unit_test(a_reload_keeps_view_and_post_and_a_broken_edit_keeps_the_frame),
		cmocka_unit_test(playback_follows_flip_times_and_loops),
		cmocka_unit_test(each_view_shows_what_it_says),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
