/*
 * Tests layers in Arm's real AFBC packing through ADF posts: their pixels, their bandwidth, and
 * caching between frames.
 */
#include <stdlib.h>

#include "replay/replay.h"
#include "sim/pixels/decoded.h"
#include "sim/pixels/probe.h"
#include "sim/timing/afbc_cost.h"
#include "tests/sim/afbc_model.h"
#include "tests/support/rig.h"
#include "tests/support/test.h"

enum {
	W = 96,
	H = 64,
	BLOCKS = W * H / 256,
};

/*
 * Fills the test's first ADF buffer using the reference AFBC encoder, and returns the total payload
 * size.
 */
static size_t store_real(const struct rig *rig, const struct model_picture *picture, bool split)
{
	size_t size;
	uint8_t *memory = rig_foreign_memory(rig, 0, &size);

	return model_encode(picture, split, false, memset(memory, 0, size));
}

static void store_plain(const struct rig *rig, const struct model_picture *picture)
{
	struct storage storage = rig_storage(rig, rig->configs);

	storage.afbc_options.plain = true;

	const struct afbc_buffer buffer = storage_afbc_buffer(&storage);

	for (size_t i = 0; i < BLOCKS; i++)
		afbc_encode_block(&buffer, (uint32_t)i % (W / 16), (uint32_t)i / (W / 16),
				  picture->pixels + i / (W / 16) * 16 * W + i % (W / 16) * 16, W);
}

static uint32_t frame_crc(const struct rig *rig)
{
	return malidp_device_get_frame(rig->device)->crc;
}

static uint64_t read_bytes(const struct rig *rig)
{
	return malidp_device_get_result(rig->device)->timing->read_bytes;
}

TEST(real_and_plain_packings_give_the_same_frame_and_bandwidth)
{
	struct rng rng = { 3 };
	struct rig rig;

	rig_init(&rig, "DP550", W, W);
	for (size_t i = 0; i < 8 * n_model_formats; i++) {
		const struct format *format = format_from_name(model_formats[i / 8].name);
		const bool split = i % 2 && product_takes_split_block(
						    rig.device->state.config.product, format);

		if (!format_has_afbc(format))
			continue;

		const struct model_picture picture =
			model_random_picture(&model_formats[i / 8], W, H, &rng);
		const struct rect crop = { 2 * (int32_t)rng_range(&rng, 0, 12),
					   2 * (int32_t)rng_range(&rng, 0, 12), 70, 38 };
		struct malidp_buffer_config *config =
			rig_afbc_layer(&rig, VIDEO1, format->name, W, H, crop);

		config->transform = rng_range(&rng, 0, 15);
		config->flags |= split ? MALIDP_FLAG_AFBC_SPLITBLK : 0;
		store_plain(&rig, &picture);
		assert_int_equal(rig_post(&rig), 0);

		const uint32_t crc = frame_crc(&rig);
		const uint64_t cost = read_bytes(&rig);

		store_real(&rig, &picture, split);
		assert_int_equal(rig_post(&rig), 0);
		assert_false(rig_reports(&rig, "afbc-opaque"));
		assert_int_equal(frame_crc(&rig), crc);
		assert_int_equal(read_bytes(&rig), cost);
		free(picture.pixels);
		rig_clear(&rig);
	}
	rig_finish(&rig);
}

static struct model_picture start(struct rig *rig, const char *format, uint64_t seed)
{
	struct rng rng = { seed };

	rig_init(rig, "DP550", W, H);
	rig_afbc_layer(rig, VIDEO1, format, W, H, (struct rect){ 0, 0, W, H });
	return model_random_picture(model_format_named(format), W, H, &rng);
}

TEST(a_pixels_history_has_its_decoded_samples)
{
	struct rig rig;
	struct probe probe;
	const struct model_picture picture = start(&rig, "YUV10_420AFBC", 4);

	rig.configs[0].flags |= MALIDP_FLAG_AFBC_SPLITBLK;
	store_real(&rig, &picture, true);
	assert_int_equal(rig_post(&rig), 0);
	for (uint32_t i = 0; i < W * H; i += 37) {
		assert_int_equal(probe_pixel(&rig.device->renderer, &rig.device->state, i % W,
					     i / W, &probe),
				 0);

		const uint16_t *stored = probe.steps[0].stored;
		const uint64_t half_slot = (probe.steps[0].address[0] - 16ULL * BLOCKS) / 256;

		assert_int_equal(stored[0] | stored[1] << 10 | stored[2] << 20, picture.pixels[i]);
		assert_int_equal(half_slot,
				 2 * (i / W / 16 * (W / 16) + i % W / 16) + i / W % 16 / 8);
	}
	free(picture.pixels);
	rig_finish(&rig);
}

TEST(under_ytr_coded_subblocks_are_a_hatch_that_says_why)
{
	struct rig rig;
	const struct model_picture picture = start(&rig, "ABGR8888", 5);

	memset(picture.pixels, 0x40, sizeof(uint32_t) * W * H);
	store_real(&rig, &picture, false);
	assert_int_equal(rig_post(&rig), 0);
	assert_int_equal(rig_pixel(&rig, 0, 0), 0x404040);

	const uint64_t cost = read_bytes(&rig);

	rig.configs[0].flags |= MALIDP_FLAG_AFBC_YTR;
	assert_int_equal(rig_post(&rig), 0);
	assert_int_equal(rig_pixel(&rig, 0, 0), 0xff00ff);
	assert_string_equal(malidp_device_get_diagnostic(rig.device, 0)->rule, "afbc-opaque");
	assert_non_null(strstr(malidp_device_get_diagnostic(rig.device, 0)->message, "YTR"));
	assert_int_equal(read_bytes(&rig), cost);
	free(picture.pixels);
	rig_finish(&rig);
}

TEST(the_layout_warning_follows_the_bytes)
{
	static const struct {
		const char *format;
		bool if_plain, if_real;
	} cases[] = { { "ARGB8888", false, false },
		      { "NV12AFBC", true, false },
		      { "ABGR2101010", false, true },
		      { "RGBA5551", true, true } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct rig rig;
		const struct model_picture picture = start(&rig, cases[i].format, i);

		store_real(&rig, &picture, false);
		assert_int_equal(rig_post(&rig), 0);
		assert_int_equal(rig_reports(&rig, "afbc-layout"), cases[i].if_real);
		assert_int_equal(malidp_device_get_result(rig.device)->n_diagnostics,
				 cases[i].if_real);
		store_plain(&rig, &picture);
		assert_int_equal(rig_post(&rig), 0);
		assert_int_equal(rig_reports(&rig, "afbc-layout"), cases[i].if_plain);
		assert_int_equal(malidp_device_get_result(rig.device)->n_diagnostics,
				 cases[i].if_plain);
		free(picture.pixels);
		rig_finish(&rig);
	}
}

TEST(broken_chroma_hatches_all_that_it_covers_and_no_more)
{
	struct rig rig;
	const struct model_picture picture = start(&rig, "NV12AFBC", 6);

	/*
	 * The picture is grey, with a different Cb in each 8x8 block so that no AFBC chroma
	 * subblock is a copy of the previous one.
	 */
	for (uint32_t i = 0; i < W * H; i++)
		picture.pixels[i] = 0x808080 + ((i % W / 8 % 2 + i / W / 8 % 2 * 2) << 8);
	store_real(&rig, &picture, false);
	/* Corrupt the first AFBC chroma subblock, which follows 2 bytes of single-valued luma. */
	rig_memory(&rig, 0, NULL)[16 * BLOCKS + 2] = 0xf9;
	assert_int_equal(rig_post(&rig), 0);
	assert_true(rig_reports(&rig, "afbc-opaque"));
	for (uint32_t i = 0; i < 256; i++) {
		const uint32_t green = rig_pixel(&rig, i % 16, i / 16) >> 8 & 255;

		assert_int_equal(green < 8, i % 16 < 8 && i / 16 < 8);
	}
	free(picture.pixels);
	rig_finish(&rig);
}

static void prepare(struct decoded_cache *cache, struct hw_state *state, uint64_t version)
{
	struct afbc_stats layer_stats[MAX_LAYERS];

	state->layers[0].afbc.content.version = version;
	assert_int_equal(decoded_prepare(cache, state, 2, layer_stats), 0);
}

static size_t pictures_cached(const struct decoded_cache *cache)
{
	size_t n = 0;

	for (size_t i = 0; i < ARRAY_SIZE(cache->pictures); i++)
		n += cache->pictures[i].words != NULL;
	return n;
}

TEST(only_content_with_a_version_is_cached)
{
	struct decoded_cache cache = { 0 };
	struct afbc_cost_cache costs = { 0 };
	struct rig rig;
	const struct model_picture picture = start(&rig, "ARGB8888", 7);
	struct hw_state *state = &rig.device->state;
	struct hw_layer *layer = state->layers;

	store_real(&rig, &picture, false);
	assert_int_equal(rig_test(&rig), 0);

	/* When the crop moves, only the newly exposed AFBC superblocks are decoded. */
	layer->source.w = 32;
	for (uint32_t x = 0; x <= W - 32; x++) {
		layer->afbc.crop_l = x;
		prepare(&cache, state, 1);
		assert_memory_equal(layer->afbc.words + 5 * layer->afbc.stride,
				    picture.pixels + (size_t)5 * W + x, 32 * sizeof(uint32_t));
		assert_int_equal(cache.blocks_decoded, div_up(x + 32, 16) * (H / 16));
		assert_non_null(afbc_cost_lookup(&costs, layer));
		assert_int_equal(costs.misses, 1);
	}
	for (uint32_t i = 0; i < 3; i++) {
		picture.pixels[W - 32] = i;
		store_real(&rig, &picture, false);
		prepare(&cache, state, 0);
		assert_int_equal(layer->afbc.words[0], i);
		assert_int_equal(pictures_cached(&cache), 2);
	}
	decoded_forget(&cache, 1);
	prepare(&cache, state, 2);
	assert_int_equal(layer->afbc.words[0], 2);
	assert_int_equal(pictures_cached(&cache), 1);

	/* The same bytes in another pixel format must miss the cache of decoded AFBC pictures. */
	layer->source.format = format_from_name("ABGR8888");
	prepare(&cache, state, 2);
	assert_int_equal(layer->afbc.words[0], 2 << 16);

	/*
	 * When a buffer's content has changed more times than the cache has entries, the oldest
	 * decoded AFBC pictures are evicted.
	 */
	for (uint64_t version = 3; version < 100; version++)
		prepare(&cache, state, version);

	const uint64_t decoded = cache.blocks_decoded;

	prepare(&cache, state, 80);
	assert_int_equal(cache.blocks_decoded, decoded);
	prepare(&cache, state, 3);
	assert_int_equal(cache.blocks_decoded, decoded + 8);
	decoded_finish(&cache);
	afbc_cost_finish(&costs);
	free(picture.pixels);
	rig_finish(&rig);
}

#define POST(name)                                                                                 \
	"{\"adf_buffers\": [{\"overlay_engine\": 0, \"fd\": \"" name                               \
	"\"}], \"malidp_buffers\": [{\"adf_buffer_index\": 0}]},"
#define BUFFER "{\"pattern\": \"bars\", \"format\": \"NV12AFBC\", \"w\": 96, \"h\": 64}"

TEST(a_scene_decodes_each_buffer_once_and_evicts_it_after_last_use)
{
	char text[] = "{\"mode\": \"96x64\", \"buffers\": {\"a\": " BUFFER ", \"b\": " BUFFER
		      "}, \"posts\": [" POST("a") POST("b") POST("a") POST("b") "]}";
	struct error error;
	struct scene *scene = scene_parse(text, "scene", NULL, &error);

	assert_non_null(scene);

	struct replay *replay = replay_create(scene, &error);

	assert_non_null(replay);
	for (uint32_t i = 0; i < 4; i++) {
		assert_true(replay_step(replay, REPLAY_FULL, &error));
		assert_int_equal(replay->device->decoded.blocks_decoded,
				 i == 0 ? BLOCKS : 2 * BLOCKS);
		assert_int_equal(pictures_cached(&replay->device->decoded),
				 i == 0 || i == 3 ? 1 : 2);
	}
	replay_destroy(replay);
	scene_destroy(scene);
}

TEST(cached_pictures_stay_within_the_budget)
{
	struct decoded_cache cache = { 0 };
	struct rig rig;

	rig_init(&rig, "DP550", 16, 16);
	rig_afbc_layer(&rig, VIDEO1, "NV12AFBC", 4096, 4096, (struct rect){ 0, 0, 16, 16 });
	assert_int_equal(rig_test(&rig), 0);
	for (uint64_t version = 1; version < 7; version++) {
		prepare(&cache, &rig.device->state, version);
		/*
		 * Each decoded AFBC picture takes 64 MiB, so four fill the cache's memory budget.
		 */
		assert_int_equal(pictures_cached(&cache), MIN(version, 4));
	}
	decoded_finish(&cache);
	rig_finish(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(real_and_plain_packings_give_the_same_frame_and_bandwidth),
		cmocka_unit_test(a_pixels_history_has_its_decoded_samples),
		cmocka_unit_test(under_ytr_coded_subblocks_are_a_hatch_that_says_why),
		cmocka_unit_test(the_layout_warning_follows_the_bytes),
		cmocka_unit_test(broken_chroma_hatches_all_that_it_covers_and_no_more),
		cmocka_unit_test(only_content_with_a_version_is_cached),
		cmocka_unit_test(a_scene_decodes_each_buffer_once_and_evicts_it_after_last_use),
		cmocka_unit_test(cached_pictures_stay_within_the_budget),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
