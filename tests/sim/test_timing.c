/* Tests the timing model against closed-form figures, and against a cycle-by-cycle simulator. */
#include <math.h>
#include <stdlib.h>

#include "tests/sim/ticker.h"
#include "tests/support/rig.h"
#include "tests/support/test.h"

static void set(struct rig *rig, enum malidp_param param, double value)
{
	assert_int_equal(malidp_device_set_param(rig->device, param, value), 0);
}

static const struct malidp_timing *timing_of(struct rig *rig)
{
	assert_int_equal(rig_post(rig), 0);
	return malidp_device_get_result(rig->device)->timing;
}

static bool meets_timing(struct rig *rig)
{
	const struct malidp_timing *timing = timing_of(rig);

	return !timing->underrun && !timing->overrun;
}

static void start(struct rig *rig, const char *product, const char *mode_name)
{
	struct drm_mode_modeinfo mode;

	rig_init(rig, product, 64, 64);
	assert_int_equal(malidp_mode_from_name(mode_name, &mode), 0);
	assert_int_equal(malidp_device_set_mode(rig->device, &mode), 0);
	set(rig, MALIDP_PARAM_RENDER, 0);
}

/*
 * Sets up a random ADF post with small FIFOs and a memory bandwidth near the post's demand, so that
 * about half of the random seeds give an underrun.
 */
static void random_system(struct rig *rig, uint64_t seed)
{
	struct rng rng = { seed };

	rig_init(rig, product_table[seed % N_PRODUCTS].name, 64, 40);
	set(rig, MALIDP_PARAM_RENDER, 0);
	set(rig, MALIDP_PARAM_ROTATION_MEMORY, 12288);
	set(rig, MALIDP_PARAM_ACLK_KHZ, rng_range(&rng, 40000, 110000));
	set(rig, MALIDP_PARAM_FIFO_BYTES, rng_range(&rng, 200, 2000));
	set(rig, MALIDP_PARAM_AXI_BURST_LENGTH, 8 << rng_range(&rng, 0, 2));
	set(rig, MALIDP_PARAM_AXI_OUTSTANDING, rng_range(&rng, 1, 16));
	set(rig, MALIDP_PARAM_PREFETCH_LINES, rng_range(&rng, 1, 9));
	rig_random_post(rig, &rng, WITH_EVERYTHING);
	set(rig, MALIDP_PARAM_BANDWIDTH_MBPS,
	    (double)timing_of(rig)->peak_bandwidth_mbps * rng_range(&rng, 40, 150) / 100 + 1);
	set(rig, MALIDP_PARAM_LATENCY_NS, rng_range(&rng, 0, 700));
	if (rng_one_in(&rng, 3)) {
		set(rig, MALIDP_PARAM_STALL_EVERY_US, rng_range(&rng, 5, 40));
		set(rig, MALIDP_PARAM_STALL_FOR_US, rng_range(&rng, 1, 40) / 10.0);
	}
}

static void expect_same_fault(uint64_t seed, const struct malidp_fault *fault, int32_t line)
{
	if ((fault != NULL) != (line >= 0) || (fault && abs((int32_t)fault->line - line) > 2))
		fail_msg("seed %u: the model says line %d, the ticker %d", (unsigned)seed,
			 fault ? (int32_t)fault->line : -1, line);
}

TEST(the_model_agrees_with_a_cycle_by_cycle_simulator)
{
	uint32_t underruns = 0, overruns = 0;

	for (uint64_t seed = 0; seed < 300; seed++) {
		struct rig rig;

		random_system(&rig, seed);

		const struct malidp_timing *timing = timing_of(&rig);
		const struct ticker_result ticked = ticker_run(&rig.device->state);

		assert_int_equal(timing->read_bytes, ticked.read_bytes);
		assert_int_equal(timing->write_bytes, ticked.write_bytes);
		expect_same_fault(seed, timing->underrun, ticked.underrun_line);
		expect_same_fault(seed, timing->overrun, ticked.overrun_line);
		underruns += timing->underrun != NULL;
		overruns += timing->overrun != NULL;
		rig_finish(&rig);
	}
	assert_uint_in_range(underruns, 60, 240);
	assert_uint_in_range(overruns, 10, 100);
}

/*
 * Runs only the timing model. That is faster than a whole ADF post, which on an underrun also
 * searches for settings that would avoid it.
 */
static bool model_meets_timing(const struct rig *rig)
{
	struct timing_report report;

	assert_int_equal(timing_run(rig->device->model, &rig->device->state, &report), 0);
	return !report.underrun.happened && !report.overrun.happened;
}

/*
 * Steps the memory's bandwidth or latency from bad to good values around `limit`. The frame must
 * underrun or overrun at every value worse than the limit, and do neither at the limit and every
 * better value.
 */
static void expect_monotonic(struct rig *rig, uint64_t seed, enum malidp_param param, int64_t limit)
{
	const double before = malidp_device_get_param(rig->device, param);
	const bool more_is_better = param == MALIDP_PARAM_BANDWIDTH_MBPS;

	for (int64_t step = -12; step <= 12 && limit >= 0; step++) {
		const int64_t value =
			limit + (more_is_better ? step : -step) * (1 + limit * llabs(step) / 200);

		if (value < more_is_better || value > TIMING_MAX_LATENCY_NS)
			continue;
		set(rig, param, (double)value);
		if (model_meets_timing(rig) != (step >= 0))
			fail_msg("seed %u: %s has the limit %lld, but %lld says otherwise",
				 (unsigned)seed, param_table[param].key, (long long)limit,
				 (long long)value);
	}
	set(rig, param, before);
}

/*
 * This test uses each Mali-DP product's default FIFO size. A FIFO that holds only a few bus bursts
 * is sensitive to their order, and can do worse with a faster memory.
 */
TEST(more_bandwidth_or_less_latency_is_never_worse)
{
	for (uint64_t seed = 0; seed < 200; seed++) {
		struct rng rng = { seed };
		struct rig rig;

		rig_init(&rig, product_table[seed % N_PRODUCTS].name, 320, 120);
		set(&rig, MALIDP_PARAM_RENDER, 0);
		rig_random_post(&rig, &rng, WITH_EVERYTHING);
		set(&rig, MALIDP_PARAM_STALL_EVERY_US, 200);
		set(&rig, MALIDP_PARAM_STALL_FOR_US, seed % 3 ? 0 : rng_range(&rng, 1, 40));
		set(&rig, MALIDP_PARAM_HEADROOM, 1);

		const struct malidp_timing limits = *timing_of(&rig);

		set(&rig, MALIDP_PARAM_HEADROOM, 0);
		expect_monotonic(&rig, seed, MALIDP_PARAM_BANDWIDTH_MBPS,
				 limits.min_bandwidth_mbps);
		expect_monotonic(&rig, seed, MALIDP_PARAM_LATENCY_NS, limits.max_latency_ns);
		rig_finish(&rig);
	}
}

TEST(a_plain_1080p_frame_has_the_closed_form_figures)
{
	struct rig rig;

	start(&rig, "DP550", "1920x1080");
	rig_layer(&rig, VIDEO1, "XRGB8888", 1920, 1080);

	const struct malidp_timing *timing = timing_of(&rig);
	const struct malidp_engine_timing *engine =
		malidp_device_get_engine_timing(rig.device, VIDEO1);

	assert_int_equal(timing->frame_cycles, 2200 * 1125);
	assert_int_equal(timing->frame_ns, 16666667);
	assert_int_equal(timing->read_bytes, 1920 * 1080 * 4);
	assert_int_equal(timing->bus_cycles, 1920 * 1080 / 2);
	assert_int_equal(timing->peak_bandwidth_mbps, 518);
	assert_null(timing->underrun);
	assert_int_equal(engine->fifo_bytes, 32768);
	/*
	 * The FIFO's lowest level is its size less one 128-byte burst, less what 594 MB/s drains
	 * during the 150 ns of latency and the burst's 16 cycles.
	 */
	assert_uint_in_range(engine->min_fifo_bytes, 32768 - 128 - 107, 32768 - 128 - 104);
	assert_null(malidp_device_get_engine_timing(rig.device, GRAPHICS1));
	rig_finish(&rig);
}

static uint64_t bytes_read(struct rig *rig)
{
	const uint64_t bytes = timing_of(rig)->read_bytes;

	rig_clear(rig);
	return bytes;
}

TEST(each_kind_of_layer_costs_its_closed_form)
{
	struct rig rig;

	start(&rig, "DP550", "1280x720");
	rig_layer(&rig, VIDEO1, "NV12", 640, 360);
	assert_int_equal(bytes_read(&rig), 640 * 360 * 3 / 2);

	/*
	 * Bytes 4 to 403 of each row touch 51 bus words of 8 bytes. Rows outside the crop are not
	 * read.
	 */
	rig_place(rig_layer(&rig, VIDEO1, "XRGB8888", 640, 360), (struct rect){ 0, 0, 100, 50 });
	rig.buffers[0].offset[0] = 4 + 10 * 2560;
	rig.buffers[0].w = 100;
	rig.buffers[0].h = 50;
	assert_int_equal(bytes_read(&rig), 51 * 8 * 50);

	rig_place(rig_layer(&rig, VIDEO1, "RGB565", 640, 360), (struct rect){ 0, 0, 1280, 720 });
	assert_int_equal(timing_of(&rig)->scaler_cycles, 1280 * 360 + 1280 * 360);
	assert_int_equal(bytes_read(&rig), 640 * 360 * 2);

	/*
	 * The rotated layer is read in eight columns that are 32 bytes wide. It is misaligned by
	 * half a bus word, so each column touches five words in each row.
	 */
	rig_layer(&rig, VIDEO1, "XRGB8888", 80, 100)->transform = MALIDP_TRANSFORM_R90;
	rig.configs[0].display_width = 64;
	rig.buffers[0].w = 64;
	rig.buffers[0].offset[0] = 4;
	assert_int_equal(bytes_read(&rig), 8 * 40 * 100);

	rig_layer(&rig, SMART1, "ARGB8888", 1280, 32);
	rig_layer(&rig, SMART1, "ARGB8888", 640, 64)->display_top = 600;
	assert_int_equal(bytes_read(&rig), 2 * 1280 * 32 * 4);

	/* The crop touches 3 x 2 AFBC superblocks. */
	set(&rig, MALIDP_PARAM_AFBC_RATIO, 0.5);
	rig_afbc_layer(&rig, VIDEO1, "ABGR8888", 128, 64, (struct rect){ 15, 16, 18, 32 });
	assert_int_equal(bytes_read(&rig), 6 * (16 + 512));

	rig_add_memory_config(&rig, rig_layer(&rig, VIDEO1, "XRGB8888", 1280, 720));
	rig_output(&rig, "NV12", 1280, 720);
	assert_int_equal(timing_of(&rig)->write_bytes, 1280 * 720 * 3 / 2);
	rig_finish(&rig);
}

TEST(the_failing_ratio_of_a_placeholder_is_the_first_that_fails)
{
	struct rig rig;

	start(&rig, "DP550", "1280x720");
	rig_afbc_layer(&rig, VIDEO1, "ABGR8888", 1280, 720, (struct rect){ 0, 0, 1280, 720 });
	assert_true(meets_timing(&rig));
	rig.device->state.layers[0].afbc.content.placeholder = true;
	assert_int_equal(timing_failing_afbc_percent(rig.device->model), 0);

	/*
	 * Uncompressed, the layer needs 1280 x 4 bytes x 45 kHz = 230 MB/s, and its AFBC headers
	 * need 3.6 MB/s more.
	 */
	set(&rig, MALIDP_PARAM_BANDWIDTH_MBPS, 120);
	assert_true(meets_timing(&rig));
	assert_int_equal(timing_failing_afbc_percent(rig.device->model), 0);
	rig.device->state.layers[0].afbc.content.placeholder = true;

	const int percent = timing_failing_afbc_percent(rig.device->model);

	assert_uint_in_range(percent, 49, 53);
	set(&rig, MALIDP_PARAM_AFBC_RATIO, percent / 100.0);
	assert_false(meets_timing(&rig));
	set(&rig, MALIDP_PARAM_AFBC_RATIO, (percent - 1) / 100.0);
	assert_true(meets_timing(&rig));
	rig_finish(&rig);
}

TEST(too_little_bandwidth_underruns_on_the_line_where_the_fifo_empties)
{
	struct rig rig;

	start(&rig, "DP550", "1920x1080");
	rig_layer(&rig, GRAPHICS1, "XRGB8888", 1920, 1080);
	set(&rig, MALIDP_PARAM_BANDWIDTH_MBPS, 500);

	const struct malidp_fault *underrun = timing_of(&rig)->underrun;

	/*
	 * The FIFO drains 273 bytes more than it gains on each line. It starts with 32768 bytes,
	 * less a dip of 1215 bytes within a line.
	 */
	assert_non_null(underrun);
	assert_uint_in_range(underrun->line, 113, 117);
	assert_int_equal(underrun->overlay_engine, GRAPHICS1);
	assert_string_equal(underrun->why, "these lines need 518 MB/s, memory gives 500");
	assert_true(rig.device->report.lines[500].starved[GRAPHICS1].end > 0);
	assert_int_equal(rig.device->report.lines[100].starved[GRAPHICS1].end, 0);
	set(&rig, MALIDP_PARAM_BANDWIDTH_MBPS, 520);
	assert_true(meets_timing(&rig));
	rig_finish(&rig);
}

TEST(outstanding_bursts_over_latency_is_a_limit_and_rotation_meets_it_first)
{
	struct rig rig;

	start(&rig, "DP550", "1920x1080");
	rig_layer(&rig, VIDEO1, "XRGB8888", 1920, 1080);
	/* 16 bursts of 128 bytes every 4 us give 512 MB/s, and the layer needs 518. */
	set(&rig, MALIDP_PARAM_LATENCY_NS, 4000);
	assert_false(meets_timing(&rig));
	assert_non_null(
		strstr(timing_of(&rig)->underrun->why, "16 outstanding bursts of 128 bytes"));
	set(&rig, MALIDP_PARAM_LATENCY_NS, 3800);
	assert_true(meets_timing(&rig));

	/*
	 * A rotated layer reads bursts of 32 bytes instead of 128, so it tolerates a quarter of the
	 * memory latency.
	 */
	rig_clear(&rig);
	rig_layer(&rig, VIDEO1, "XRGB8888", 1080, 1920)->transform = MALIDP_TRANSFORM_R90;
	set(&rig, MALIDP_PARAM_LATENCY_NS, 1050);
	assert_false(meets_timing(&rig));
	set(&rig, MALIDP_PARAM_LATENCY_NS, 950);
	assert_true(meets_timing(&rig));
	assert_int_equal(malidp_device_get_engine_timing(rig.device, VIDEO1)->fifo_bytes,
			 32768 + 262144);
	rig_finish(&rig);
}

TEST(a_warning_names_the_setting_that_falls_short)
{
	static const struct {
		enum malidp_param param;
		double value;
		const char *why, *hint;
	} cases[] = {
		{ MALIDP_PARAM_FIFO_BYTES, 128, "a FIFO of 128 bytes", "raise fifo_bytes" },
		{ MALIDP_PARAM_PREFETCH_LINES, 0, "a prefetch_lines of 0", "raise prefetch_lines" },
		{ MALIDP_PARAM_ACLK_KHZ, 1000, "at 1000 kHz carries 8", "raise aclk_khz" },
		{ MALIDP_PARAM_BANDWIDTH_MBPS, 400, "memory gives 400", "fewer bytes" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct rig rig;

		start(&rig, "DP550", "1920x1080");
		rig_layer(&rig, VIDEO1, "XRGB8888", 1920, 1080);
		set(&rig, cases[i].param, cases[i].value);
		assert_false(meets_timing(&rig));

		const struct malidp_diagnostic *warning =
			malidp_device_get_diagnostic(rig.device, 0);

		assert_non_null(strstr(warning->message, cases[i].why));
		assert_non_null(strstr(warning->hint, cases[i].hint));
		rig_finish(&rig);
	}
}

TEST(a_slow_bus_starves_a_layer_on_its_own_first_line)
{
	for (uint32_t khz = 1; khz <= 4; khz++) {
		struct rig rig;

		start(&rig, "DP550", "64x64");
		rig_layer(&rig, VIDEO1, "XRGB8888", 16, 16);
		set(&rig, MALIDP_PARAM_ACLK_KHZ, khz);
		set(&rig, MALIDP_PARAM_PREFETCH_LINES, 0);
		assert_false(meets_timing(&rig));

		const struct malidp_fault *fault =
			malidp_device_get_result(rig.device)->timing->underrun;

		/*
		 * With no prefetch the first pixel underruns. The bus carries 8 bytes a cycle, and
		 * the underrun's explanation must report that bandwidth.
		 */
		assert_int_equal(fault->line, 0);
		assert_int_equal(fault->pixel, 0);
		assert_null(strstr(fault->why, " 0 MB/s"));
		assert_int_equal(lround(1000 * strtod(strrchr(fault->why, ' '), NULL)), 8 * khz);
		rig_finish(&rig);
	}
}

TEST(writeback_competes_for_memory_and_overruns)
{
	struct rig rig;

	start(&rig, "DP550", "1920x1080");
	rig_layer(&rig, VIDEO1, "XRGB8888", 1920, 1080);
	set(&rig, MALIDP_PARAM_BANDWIDTH_MBPS, 900);
	assert_true(meets_timing(&rig));
	rig_add_memory_config(&rig, rig.configs);
	rig_output(&rig, "XRGB8888", 1920, 1080);
	assert_non_null(timing_of(&rig)->overrun);
	assert_true(rig_reports(&rig, "overrun"));
	set(&rig, MALIDP_PARAM_BANDWIDTH_MBPS, 1100);
	assert_true(meets_timing(&rig));
	rig_finish(&rig);
}

TEST(a_scaler_that_is_too_slow_underruns_and_the_hint_fixes_it)
{
	struct rig rig;

	/*
	 * The driver checks mclk only when downscaling, but DP500's scaler takes 1.5 cycles a pixel
	 * when upscaling too.
	 */
	start(&rig, "DP500", "1920x1080");
	set(&rig, MALIDP_PARAM_MCLK_KHZ, 148500);
	rig_place(rig_layer(&rig, VIDEO1, "RGB565", 1760, 1080), (struct rect){ 0, 0, 1920, 1080 });
	assert_non_null(timing_of(&rig)->underrun);
	assert_string_equal(malidp_device_get_diagnostic(rig.device, 0)->hint,
			    "set device.mclk_khz to 178200");
	set(&rig, MALIDP_PARAM_MCLK_KHZ, 178200);
	assert_true(meets_timing(&rig));
	rig_finish(&rig);
}

TEST(no_setting_makes_the_model_hang)
{
	static const double settings[][2] = {
		{ MALIDP_PARAM_BANDWIDTH_MBPS, 1 },   { MALIDP_PARAM_LATENCY_NS, 1e9 },
		{ MALIDP_PARAM_STALL_FOR_US, 10 },    { MALIDP_PARAM_STALL_FOR_US, 1e6 },
		{ MALIDP_PARAM_STALL_FOR_US, 9.999 }, { MALIDP_PARAM_ACLK_KHZ, 1 },
		{ MALIDP_PARAM_PREFETCH_LINES, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		struct rig rig;

		start(&rig, "DP550", "640x480");
		rig_add_memory_config(&rig, rig_layer(&rig, VIDEO1, "XRGB8888", 640, 480));
		rig_output(&rig, "XRGB8888", 640, 480);
		set(&rig, MALIDP_PARAM_STALL_EVERY_US, 10);
		set(&rig, MALIDP_PARAM_HEADROOM, 1);
		set(&rig, (enum malidp_param)settings[i][0], settings[i][1]);
		assert_non_null(timing_of(&rig)->underrun);
		assert_int_equal(timing_of(&rig)->read_bytes, 640 * 480 * 4);
		rig_finish(&rig);
	}
}

TEST(one_stall_gives_the_pattern_seen_on_an_ls1028a)
{
	static const char *const modes[] = { "1920x1080", "2560x1440", "3840x2160@30",
					     "3840x2160" };

	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		struct rig rig;

		start(&rig, "DP500", modes[i]);
		rig_layer(&rig, GRAPHICS1, "XRGB8888", rig.device->state.mode.hdisplay,
			  rig.device->state.mode.vdisplay);
		assert_true(meets_timing(&rig));
		set(&rig, MALIDP_PARAM_STALL_EVERY_US, 100);
		set(&rig, MALIDP_PARAM_STALL_FOR_US, 20);
		assert_int_equal(meets_timing(&rig), i == 0);
		rig_finish(&rig);
	}
}

static void expect_event(const struct rig *rig, uint32_t index, enum malidp_event_type type,
			 uint64_t post, int64_t ns)
{
	const struct malidp_event *event = malidp_device_get_event(rig->device, index);

	assert_non_null(event);
	assert_int_equal(event->type, type);
	assert_int_equal(event->post, post);
	assert_int_equal(event->time_ns, ns);
}

TEST(posts_flip_one_a_frame_after_their_time_and_fences)
{
	struct rig rig;

	start(&rig, "DP550", "1280x720");
	rig_layer(&rig, VIDEO1, "XRGB8888", 1280, 720);
	assert_int_equal(timing_of(&rig)->flip_ns, 0);
	assert_int_equal(malidp_device_get_result(rig.device)->n_events, 1);
	assert_int_equal(timing_of(&rig)->flip_ns, 16666667);

	/* A rejected ADF post uses up a sequence number, but no frame period passes for it. */
	rig.configs[0].display_left = 1;
	assert_int_not_equal(rig_post(&rig), 0);
	rig.configs[0].display_left = 0;
	malidp_device_set_time(rig.device, 50000000);
	assert_int_equal(timing_of(&rig)->flip_ns, 50000000);
	expect_event(&rig, 0, MALIDP_EVENT_COMPLETE_FENCE, 1, 50000000);
	expect_event(&rig, 1, MALIDP_EVENT_FLIP, 3, 50000000);

	rig.buffers[0].acquire_fence = malidp_fence_create(rig.device, 100000001);
	rig_add_memory_config(&rig, rig.configs);
	rig_output(&rig, "XRGB8888", 1280, 720);

	const struct malidp_timing *timing = timing_of(&rig);

	/*
	 * The last pixel is scanned out 370 pixel clocks, or 4983 ns, before the frame ends.
	 * Write-back then has one burst left before its fence signals.
	 */
	assert_int_equal(timing->flip_ns, 116666667);
	assert_uint_in_range(timing->output_fence_ns, 133333333 - 4983 + 150,
			     133333333 - 4983 + 200);
	expect_event(&rig, 2, MALIDP_EVENT_OUTPUT_FENCE, 4, timing->output_fence_ns);
	rig_finish(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_model_agrees_with_a_cycle_by_cycle_simulator),
		cmocka_unit_test(more_bandwidth_or_less_latency_is_never_worse),
		cmocka_unit_test(a_plain_1080p_frame_has_the_closed_form_figures),
		cmocka_unit_test(each_kind_of_layer_costs_its_closed_form),
		cmocka_unit_test(the_failing_ratio_of_a_placeholder_is_the_first_that_fails),
		cmocka_unit_test(too_little_bandwidth_underruns_on_the_line_where_the_fifo_empties),
		cmocka_unit_test(
			outstanding_bursts_over_latency_is_a_limit_and_rotation_meets_it_first),
		cmocka_unit_test(a_warning_names_the_setting_that_falls_short),
		cmocka_unit_test(a_slow_bus_starves_a_layer_on_its_own_first_line),
		cmocka_unit_test(writeback_competes_for_memory_and_overruns),
		cmocka_unit_test(a_scaler_that_is_too_slow_underruns_and_the_hint_fixes_it),
		cmocka_unit_test(no_setting_makes_the_model_hang),
		cmocka_unit_test(one_stall_gives_the_pattern_seen_on_an_ls1028a),
		cmocka_unit_test(posts_flip_one_a_frame_after_their_time_and_fences),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
