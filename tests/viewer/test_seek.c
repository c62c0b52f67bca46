/* Tests that seeking to a post gives the same outcome as playing every post in order. */
#include <stdlib.h>

#include "io/text.h"
#include "replay/requested.h"
#include "replay/seek.h"
#include "tests/support/test.h"

enum {
	TEXT_SIZE = 1 << 19,
	N_POSTS = 120,
	REJECTED = 1,
	UPPER_HALF = 2,
	LOWER_HALF = 4,
};

struct scene_text {
	bool kms;
	char *text;
};

static struct scene_text start_scene(bool kms)
{
	struct scene_text builder = { kms, calloc(1, TEXT_SIZE) };

	text_append(builder.text, TEXT_SIZE, "{\"mode\": \"16x16\", \"buffers\": {");
	for (int i = 0; i < 4; i++)
		text_append(builder.text, TEXT_SIZE,
			    "\"%c\": {\"pattern\": \"noise\", \"variant\": %d, \"format\": "
			    "\"XRGB8888\", "
			    "\"w\": 16, \"h\": 32},",
			    'a' + i, i + 1);
	text_append(builder.text, TEXT_SIZE, "}, \"posts\": [");
	return builder;
}

/*
 * Adds a post that shows 16 rotated rows from the middle of the buffer `from`. Unless `to` is 0,
 * the post writes its frame back to half of the buffer `to`.
 */
static void add_post(struct scene_text *builder, char from, char to, uint32_t flags,
		     uint32_t fence_ms)
{
	const uint32_t left = flags & REJECTED ? 100 : 0, offset = flags & LOWER_HALF ? 1024 : 0;

	if (builder->kms) {
		text_append(builder->text, TEXT_SIZE,
			    "{\"planes\": [{\"plane\": \"VIDEO1\", \"fb\": {\"fd\": \"%c\"}, "
			    "\"src\": [0, 8, %u, 16], \"crtc\": [0, 0, 16, 16], \"rotation\": "
			    "\"rotate-90\", \"in_fence_ms\": %u}]",
			    from, 16 + left, fence_ms);
		if (to)
			text_append(
				builder->text, TEXT_SIZE,
				", \"writeback\": {\"fd\": \"%c\", \"h\": 16, \"offset\": [%u]}",
				to, offset);
		text_append(builder->text, TEXT_SIZE, "},");
		return;
	}
	text_append(builder->text, TEXT_SIZE,
		    "{\"adf_buffers\": [{\"overlay_engine\": 0, \"fd\": \"%c\", \"crop\": [0, 8, "
		    "16, 16], "
		    "\"acquire_fence_ms\": %u},",
		    from, fence_ms);
	if (to)
		text_append(builder->text, TEXT_SIZE,
			    "{\"overlay_engine\": 0, \"fd\": \"%c\", \"h\": 16, \"offset\": [%u]}",
			    to, offset);
	text_append(builder->text, TEXT_SIZE,
		    "], \"malidp_buffers\": [{\"adf_buffer_index\": 0, \"transform\": 1, "
		    "\"display_left\": %u},%s]},",
		    left,
		    !to ? ""
			: "{\"adf_buffer_index\": 0, \"transform\": 1, \"adf_intf_id\": 1},"
			  "{\"adf_buffer_index\": 1, \"flags\": \"BUFFER_OUTPUT\"}");
}

struct seek_fixture {
	struct scene *scene;
	struct seeker seeker;
	struct playhead heads[2];
};

static void fixture_init(struct seek_fixture *fixture, struct scene_text builder)
{
	struct error error;

	text_append(builder.text, TEXT_SIZE, "]}");
	fixture->scene = scene_parse(builder.text, "seek.json", NULL, &error);
	if (!fixture->scene || !seeker_init(&fixture->seeker, fixture->scene, &error) ||
	    !playhead_init(&fixture->heads[0], fixture->scene, &error) ||
	    !playhead_init(&fixture->heads[1], fixture->scene, &error))
		fail_msg("%s", error.text);
	free(builder.text);
}

static void fixture_finish(struct seek_fixture *fixture)
{
	playhead_finish(&fixture->heads[0]);
	playhead_finish(&fixture->heads[1]);
	seeker_finish(&fixture->seeker);
	scene_destroy(fixture->scene);
}

/*
 * Seeks to a post, but plays at most `max_steps` posts. Returns how many posts the whole seek
 * needs.
 */
static uint32_t seek(struct seek_fixture *fixture, uint32_t head, uint32_t post, uint32_t max_steps)
{
	struct seeker *seeker = &fixture->seeker;
	struct error error;

	assert_true(seek_begin(seeker, &fixture->heads[head], post, &error));
	while (seeker->n_done < MIN(seeker->n_steps, max_steps))
		assert_true(seek_step(seeker, &fixture->heads[head], &error));
	return seeker->n_steps;
}

struct outcome_summary {
	int64_t error, frame, written, submit_ns, flip_ns, n_events;
};

static struct outcome_summary summarize(const struct outcome *outcome)
{
	return (struct outcome_summary){
		.error = outcome->error,
		.frame = outcome->frame ? outcome->frame->crc : -1LL,
		.written = outcome->writeback ? outcome->writeback->image->crc : -1LL,
		.submit_ns = outcome->submit_ns,
		.flip_ns = outcome->timing ? outcome->timing->flip_ns : -1,
		.n_events = outcome->n_events,
	};
}

TEST(any_order_of_seeks_gives_what_playing_in_order_does)
{
	for (uint32_t seed = 0; seed < 16; seed++) {
		struct scene_text builder = start_scene(seed % 2);
		struct rng rng = { seed + 1 };
		struct outcome_summary expected[N_POSTS];
		struct seek_fixture fixture;
		struct error error;

		for (uint32_t post = 0; post < N_POSTS; post++)
			add_post(&builder, (char)('a' + rng_range(&rng, 0, 1 + seed % 3)),
				 (char)(rng_range(&rng, 0, 5) ? 'a' + rng_range(&rng, 0, 3) : 0),
				 (rng_range(&rng, 0, 5) ? 0 : REJECTED) |
					 UPPER_HALF << rng_range(&rng, 0, 1),
				 rng_range(&rng, 0, 20 * post));
		fixture_init(&fixture, builder);

		struct replay *replay = replay_create(fixture.scene, &error);

		for (uint32_t post = 0; post < N_POSTS; post++) {
			assert_true(replay_step(replay, REPLAY_FULL, &error));
			expected[post] = summarize(&replay->outcome);
		}
		replay_destroy(replay);
		for (uint32_t i = 0, post = 0; i < 200; i++) {
			const uint32_t head = rng_range(&rng, 0, 1);

			if (i % 7 == 0)
				seek(&fixture, head, rng_range(&rng, 0, N_POSTS - 1),
				     rng_range(&rng, 0, 20));
			post = (post + (i % 4 ? rng_range(&rng, 0, 4) + N_POSTS - 2
					      : rng_range(&rng, 0, N_POSTS))) %
			       N_POSTS;
			seek(&fixture, head, post, UINT32_MAX);

			const struct outcome_summary found =
				summarize(&fixture.heads[head].replay->outcome);

			assert_memory_equal(&found, &expected[post], sizeof(found));
		}
		fixture_finish(&fixture);
	}
}

TEST(a_seek_plays_only_the_posts_that_its_target_depends_on)
{
	for (int kms = 0; kms < 2; kms++) {
		struct scene_text builder = start_scene(kms);
		struct seek_fixture fixture;

		for (uint32_t post = 0; post < 100; post++)
			add_post(&builder, 'a', 'b', post % 2 ? LOWER_HALF : UPPER_HALF, 0);
		add_post(&builder, 'b', 0, 0, 0);
		add_post(&builder, 'c', 0, REJECTED, 0);
		fixture_init(&fixture, builder);
		assert_int_equal(seek(&fixture, 0, 99, UINT32_MAX), 1);
		assert_int_equal(seek(&fixture, 0, 98, UINT32_MAX), 1);
		/*
		 * The seek has to play four posts: the last post that writes back to each half of
		 * the buffer, the post on screen, and the rejected post that is the seek's target.
		 */
		assert_int_equal(seek(&fixture, 1, 101, UINT32_MAX), 4);
		fixture_finish(&fixture);
	}
}

TEST(a_chain_is_followed_from_its_start_only_once)
{
	struct scene_text builder = start_scene(false);
	struct seek_fixture fixture;

	for (uint32_t post = 0; post < 1000; post++)
		add_post(&builder, "ab"[post % 2], "ba"[post % 2], 0, 0);
	fixture_init(&fixture, builder);
	assert_int_equal(seek(&fixture, 0, 998, UINT32_MAX), 999);
	assert_int_equal(seek(&fixture, 0, 999, UINT32_MAX), 1);
	for (uint32_t post = 998; post > 900; post--)
		assert_uint_in_range(seek(&fixture, post % 2, post, UINT32_MAX), 1, 17);
	fixture_finish(&fixture);
}

TEST(a_rejected_post_lists_its_requested_layers)
{
	for (int kms = 0; kms < 2; kms++) {
		struct scene_text builder = start_scene(kms);
		struct requested_layers layers;
		struct seek_fixture fixture;
		struct error error;

		add_post(&builder, 'c', 'd', REJECTED, 0);
		fixture_init(&fixture, builder);
		seek(&fixture, 0, 0, UINT32_MAX);
		assert_true(replay_requested_layers(fixture.heads[0].replay, &layers, &error));
		assert_int_equal(layers.count, 1);
		assert_string_equal(layers.items[0].name, "c");
		assert_true(rect_equal(layers.items[0].crop,
				       (struct rect){ 0, 8, kms ? 116 : 16, 16 }));
		assert_true(
			rect_equal(layers.items[0].dst, (struct rect){ kms ? 0 : 100, 0, 16, 16 }));
		assert_int_equal(layers.items[0].whole.surface.h, 32);
		fixture_finish(&fixture);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_order_of_seeks_gives_what_playing_in_order_does),
		cmocka_unit_test(a_seek_plays_only_the_posts_that_its_target_depends_on),
		cmocka_unit_test(a_chain_is_followed_from_its_start_only_once),
		cmocka_unit_test(a_rejected_post_lists_its_requested_layers),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
