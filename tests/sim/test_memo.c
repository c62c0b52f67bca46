/*
 * Tests the timing cache: a timing model that has run other frames must give the same result as a
 * new one.
 */
#include "sim/timing/memo.h"
#include "tests/support/rig.h"
#include "tests/support/test.h"

enum change {
	NOTHING,
	CONTENT,
	POST,
	PLACE,
	MODE,
	SETTING,
};

static const struct {
	enum malidp_param param;
	uint32_t low, high;
	double unit;
} settings[] = {
	{ MALIDP_PARAM_BANDWIDTH_MBPS, 20, 400, 1 }, { MALIDP_PARAM_LATENCY_NS, 0, 3000, 1 },
	{ MALIDP_PARAM_STALL_EVERY_US, 5, 40, 1 },   { MALIDP_PARAM_STALL_FOR_US, 0, 40, 0.1 },
	{ MALIDP_PARAM_AFBC_RATIO, 0, 2, 0.5 },	     { MALIDP_PARAM_ACLK_KHZ, 40, 110, 1000 },
	{ MALIDP_PARAM_MCLK_KHZ, 25, 110, 1000 },    { MALIDP_PARAM_FIFO_BYTES, 200, 2000, 1 },
	{ MALIDP_PARAM_AXI_OUTSTANDING, 1, 16, 1 },  { MALIDP_PARAM_PREFETCH_LINES, 0, 7, 1 },
	{ MALIDP_PARAM_AXI_BURST_LENGTH, 1, 2, 8 },  { MALIDP_PARAM_HEADROOM, 0, 1, 1 },
};

static void make_change(struct rig *rig, struct rng *rng, enum change change)
{
	struct drm_mode_modeinfo mode = rig->device->state.mode;
	const size_t i = rng_range(rng, 0, ARRAY_SIZE(settings) - 1);

	switch (change) {
	case NOTHING:
		break;
	case CONTENT:
		rig_fill(rig, rig->configs, rng);
		break;
	case POST:
		rig_random_post(rig, rng, WITH_EVERYTHING);
		break;
	case PLACE:
		rig->configs[0].display_left /= 2;
		break;
	case MODE:
		mode.clock += rng_range(rng, 0, 1);
		mode.vtotal += (uint16_t)rng_range(rng, 0, 1);
		assert_int_equal(malidp_device_set_mode(rig->device, &mode), 0);
		break;
	case SETTING:
		assert_int_equal(
			malidp_device_set_param(rig->device, settings[i].param,
						settings[i].unit * rng_range(rng, settings[i].low,
									     settings[i].high)),
			0);
		break;
	}
}

static void expect_same_fault(const struct timing_fault *a, const struct timing_fault *b)
{
	assert_int_equal(a->happened, b->happened);
	assert_int_equal(a->line, b->line);
	assert_int_equal(a->pixel, b->pixel);
	assert_int_equal(a->engine, b->engine);
	assert_string_equal(a->why, b->why);
}

static void expect_same_as_new_model(const struct malidp_device *device)
{
	const struct timing_report *used = &device->report;
	struct timing *model = timing_create();
	struct timing_report fresh;

	assert_non_null(model);
	assert_int_equal(timing_run(model, &device->state, &fresh), 0);
	assert_int_equal(used->read_bytes, fresh.read_bytes);
	assert_int_equal(used->writeback_end_ns, fresh.writeback_end_ns);
	for (size_t i = 0; i < MAX_ENGINES; i++)
		assert_int_equal(used->engines[i].min_fifo_bytes, fresh.engines[i].min_fifo_bytes);
	expect_same_fault(&used->underrun, &fresh.underrun);
	expect_same_fault(&used->overrun, &fresh.overrun);
	assert_memory_equal(used->lines, fresh.lines,
			    device->state.mode.vdisplay * sizeof(*fresh.lines));
	timing_destroy(model);
}

TEST(no_change_leaves_a_stale_result)
{
	uint32_t posts = 0, underruns = 0;

	for (uint64_t seed = 0; seed < 150; seed++) {
		struct rng rng = { seed };
		struct rig rig;

		rig_init(&rig, product_table[seed % N_PRODUCTS].name, 64, 40);
		malidp_device_set_param(rig.device, MALIDP_PARAM_RENDER, 0);
		for (uint32_t step = 0; step < 20; step++) {
			const uint32_t draw = step == 0 ? POST : rng_range(&rng, 0, 2 * SETTING);

			make_change(&rig, &rng, MIN(draw, SETTING));
			if (rig_post(&rig) != 0)
				continue;
			expect_same_as_new_model(rig.device);
			posts++;
			underruns += rig.device->report.underrun.happened;
		}
		rig_finish(&rig);
	}
	assert_uint_in_range(posts, 2000, 3000);
	assert_uint_in_range(underruns, 100, 2000);
}

/*
 * Posts the test fixture's layers through ADF, and returns whether the frame's timing came from the
 * cache of the last bus simulation.
 */
static bool hits_cache(struct rig *rig, struct bus_memo *memo)
{
	static struct fifo fifos[N_STREAMS];
	struct timing_line lines[64] = { 0 };
	struct traffic traffic = { 0 };
	const uint64_t hits = memo->hits;

	assert_int_equal(rig_post(rig), 0);
	assert_int_equal(traffic_build(&traffic, &rig->device->state), 0);
	bus_memo_run(memo, &traffic, fifos, lines);
	traffic_finish(&traffic);
	return memo->hits > hits;
}

TEST(new_content_counts_only_where_it_changes_the_traffic)
{
	static struct bus_memo memo;
	struct rng rng = { 1 };
	struct rig rig;

	rig_init(&rig, "DP550", 64, 64);
	rig_layer(&rig, GRAPHICS1, "XRGB8888", 64, 64);
	rig_afbc_layer(&rig, VIDEO1, "ABGR8888", 64, 64, (struct rect){ 0, 0, 64, 64 });
	assert_false(hits_cache(&rig, &memo));
	assert_true(hits_cache(&rig, &memo));
	rig_fill(&rig, &rig.configs[0], &rng);
	assert_true(hits_cache(&rig, &memo));
	rig_fill(&rig, &rig.configs[1], &rng);
	assert_false(hits_cache(&rig, &memo));

	/*
	 * Memory stalls are timed from each frame's start, so a frame that starts later still hits
	 * the timing cache.
	 */
	malidp_device_set_param(rig.device, MALIDP_PARAM_STALL_EVERY_US, 7);
	malidp_device_set_param(rig.device, MALIDP_PARAM_STALL_FOR_US, 2);
	assert_false(hits_cache(&rig, &memo));
	malidp_device_set_time(rig.device, 123456789);
	assert_true(hits_cache(&rig, &memo));
	expect_same_as_new_model(rig.device);
	bus_memo_finish(&memo);
	rig_finish(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_change_leaves_a_stale_result),
		cmocka_unit_test(new_content_counts_only_where_it_changes_the_traffic),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
