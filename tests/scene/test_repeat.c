/* Tests that repeated posts can be reached in any order, as the viewer reaches them. */
#include <cJSON.h>
#include <stdlib.h>

#include "replay/requested.h"
#include "replay/seek.h"
#include "tests/support/test.h"

enum {
	N_POSTS = 64
};

/*
 * In this scene, the first repeated post reads its own write-back output, and the second slides off
 * the screen until it is rejected.
 */
static const char script[] =
	"{'mode': '96x54', 'buffers': {'film': {'y4m': 'art/boat.y4m', 'format': 'NV12AFBC'},"
	" 'loop': {'format': 'XRGB8888', 'w': 96, 'h': 54}}, 'posts': ["
	"{'repeat': 40, 'adf_buffers': ["
	" {'overlay_engine': 0, 'fd': 'film', 'frame': {'from': 0, 'to': 23}},"
	" {'overlay_engine': 1, 'fd': 'loop'}, {'overlay_engine': 0, 'fd': 'loop'}],"
	" 'malidp_buffers': [{'adf_buffer_index': 0, 'adf_intf_id': 'BOTH'},"
	" {'adf_buffer_index': 1, 'adf_intf_id': 'BOTH', 'alpha_mode': 'LAYER', 'layer_alpha': "
	"220},"
	" {'adf_buffer_index': 2, 'flags': 'BUFFER_OUTPUT'}]},"
	"{'repeat': 24, 'adf_buffers': [{'overlay_engine': 0, 'fd': {'pattern': 'noise'},"
	" 'format': 'XRGB8888', 'w': {'from': 41, 'to': 64}, 'h': 8},"
	" {'overlay_engine': 0, 'format': 'XRGB8888', 'w': 96, 'h': 54}],"
	" 'malidp_buffers': [{'adf_buffer_index': 0, 'adf_intf_id': 'BOTH', 'display_left': 40},"
	" {'adf_buffer_index': 1, 'flags': 'BUFFER_OUTPUT'}]}]}";

static struct scene *load(void)
{
	char *text = strdup(script);
	struct error error;

	for (char *c = text; *c; c++)
		*c = (char)(*c == '\'' ? '"' : *c);

	struct scene *scene = scene_parse(text, "scenes/repeat.json", NULL, &error);

	free(text);
	if (!scene)
		fail_msg("%s", error.text);
	return scene;
}

TEST(seeks_give_what_playing_in_order_does)
{
	struct scene *scene = load();
	struct error error;
	struct replay *replay = replay_create(scene, &error);
	struct rng rng = { 1 };
	struct seeker seeker;
	struct playhead heads[2];
	uint32_t crcs[N_POSTS];

	for (uint32_t post = 0; post < N_POSTS; post++) {
		assert_true(replay_step(replay, REPLAY_FULL, &error));
		assert_int_equal(replay->outcome.error == 0, post < 56);
		crcs[post] = replay->outcome.frame->crc;
	}
	assert_true(seeker_init(&seeker, scene, &error));
	assert_true(playhead_init(&heads[0], scene, &error));
	assert_true(playhead_init(&heads[1], scene, &error));
	for (uint32_t i = 0; i < 100; i++) {
		const uint32_t post = rng_range(&rng, 0, N_POSTS - 1);
		struct playhead *head = &heads[rng_range(&rng, 0, 1)];
		struct requested_layers asked;

		assert_true(seek_begin(&seeker, head, post, &error));
		while (seeker.n_done < seeker.n_steps)
			assert_true(seek_step(&seeker, head, &error));
		assert_int_equal(head->replay->outcome.frame->crc, crcs[post]);
		assert_true(replay_requested_layers(head->replay, &asked, &error));
		assert_int_equal(asked.items[0].whole.surface.w, post < 40 ? 96 : post + 1);
	}
	playhead_finish(&heads[0]);
	playhead_finish(&heads[1]);
	seeker_finish(&seeker);
	replay_destroy(replay);
	scene_destroy(scene);
}

TEST(a_post_is_found_in_the_file_and_written_out)
{
	struct scene *scene = load();
	cJSON *json = scene_write_out(scene, 45);
	const cJSON *entry = cJSON_GetObjectItem(json, "adf_buffers")->child;

	assert_int_equal(scene_post_position(scene, 39), 0);
	assert_int_equal(scene_post_position(scene, 40), 1);
	assert_int_equal(cJSON_GetObjectItem(entry, "w")->valueint, 46);
	assert_false(cJSON_HasObjectItem(json, "repeat"));
	cJSON_Delete(json);
	scene_destroy(scene);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(seeks_give_what_playing_in_order_does),
		cmocka_unit_test(a_post_is_found_in_the_file_and_written_out),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
