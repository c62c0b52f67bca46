/* Tests how the viewer finds and shows a scene's warnings, underruns and rejected posts. */
#include "tests/support/temp_dir.h"
#include "tests/support/test.h"
#include "viewer/app.h"

#define PLANE(more) "\"planes\": [{\"plane\": 0, \"fb\": {\"fd\": \"b\"}" more "}]"
#define FINE "{" PLANE("") "},"
#define CLIPPED "{" PLANE(", \"crtc\": [8, 0, 640, 480]") "},"
#define UNDERRUNNING "{\"memory\": {\"bandwidth_mbps\": 10}, " PLANE("") "},"
#define REJECTED "{" PLANE(", \"src\": [16, 32, 640, 480]") "},"
#define SCENE(posts)                                                                               \
	"{\"mode\": \"640x480@60\", \"buffers\": {\"b\": {\"color\": \"#102030\", \"format\": "    \
	"\"XRGB8888\", \"w\": 640, \"h\": 480}}, \"posts\": [" posts "]}"

static void open_text(struct app *app, const char *text, const char *keys)
{
	static struct temp_path file;
	const struct temp_path directory = temp_dir_create();
	const struct viewer_options options = { .path = file.path, .n_threads = 1, .keys = keys };
	struct error error;

	file = temp_dir_file(&directory, "scene.json");
	if (!file_write(file.path, PATH_DERIVED, text, strlen(text), &error) ||
	    !app_init(app, &options, &error))
		fail_msg("%s", error.text);
	app_resize(app, 1280, 720, 1);
	app_wait_until_idle(app);
	temp_dir_remove(&directory);
}

static uint32_t post_after(struct app *app, int32_t key)
{
	app_key(app, key, false, 0);
	app_wait_until_idle(app);
	return app->document->post;
}

TEST(every_post_is_marked_and_a_key_goes_from_problem_to_problem)
{
	static const enum mark marks[] = { MARK_NONE,	  MARK_WARNING,	 MARK_WARNING,
					   MARK_UNDERRUN, MARK_UNDERRUN, MARK_NONE,
					   MARK_REJECTED, MARK_NONE };
	struct app app;

	open_text(&app, SCENE(FINE CLIPPED CLIPPED UNDERRUNNING UNDERRUNNING FINE REJECTED FINE),
		  NULL);
	for (uint32_t post = 0; post < ARRAY_SIZE(marks); post++)
		assert_int_equal(document_mark(app.document, post), marks[post]);
	assert_int_equal(post_after(&app, 'p'), 1);
	assert_int_equal(post_after(&app, 'p'), 3);
	assert_int_equal(post_after(&app, 'p'), 4);
	assert_int_equal(post_after(&app, 'p'), 6);
	assert_int_equal(post_after(&app, 'p'), 6);
	assert_non_null(strstr(app.notice, "No later post"));
	assert_int_equal(post_after(&app, 'P'), 4);
	app_finish(&app);
}

TEST(a_key_does_not_wait_for_its_post_and_the_last_one_wins)
{
	struct app app;

	open_text(&app, SCENE(FINE FINE FINE FINE FINE), NULL);
	for (const char *key = "....,"; *key; key++)
		app_key(&app, *key, false, 0);
	assert_true(app.document->busy && app.document->post == 0 && app.document->wanted == 3);
	assert_int_equal(image_get_rgba8(&app.picture.image, 0, 0), 0x102030ff);
	app_wait_until_idle(&app);
	assert_int_equal(app.document->post, 3);
	app_finish(&app);
}

TEST(a_rejected_post_shows_the_source_that_it_requested)
{
	struct app app;

	open_text(&app, SCENE(FINE REJECTED), "p7");
	assert_null(document_state(app.document));
	assert_string_equal(app.picture.caption,
			    "VIDEO1 would read 640x480+16+32 of b, which is 640x480");
	assert_int_equal(image_get_rgba8(&app.picture.image, 639, 479), 0x102030ff);
	app_finish(&app);
}

TEST(a_given_ratio_colours_every_superblock_alike)
{
	struct app app;

	open_text(&app,
		  "{\"mode\": \"64x64\", \"memory\": {\"afbc_ratio\": 1}, \"adf_buffers\": "
		  "[{\"overlay_engine\": 0, \"fd\": {\"color\": \"#000000\", \"afbc\": true}, "
		  "\"format\": \"ABGR8888\", \"w\": 64, \"h\": 64}], \"malidp_buffers\": "
		  "[{\"adf_buffer_index\": 0}]}",
		  "5");
	assert_non_null(strstr(app.picture.caption, "VIDEO1 by afbc_ratio 1"));
	/*
	 * The expected colour is three quarters of #e04040, the red in the AFBC view's legend,
	 * blended over black.
	 */
	assert_int_equal(image_get_rgba8(&app.picture.image, 8, 8), 0xa83030ff);
	assert_int_equal(image_get_rgba8(&app.picture.image, 56, 40), 0xa83030ff);
	app_finish(&app);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_post_is_marked_and_a_key_goes_from_problem_to_problem),
		cmocka_unit_test(a_key_does_not_wait_for_its_post_and_the_last_one_wins),
		cmocka_unit_test(a_rejected_post_shows_the_source_that_it_requested),
		cmocka_unit_test(a_given_ratio_colours_every_superblock_alike),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
