/* Tests the pixel pipeline against a floating-point reference model and against worked values. */
#include <math.h>
#include <zlib.h>

#include "sim/pixels/probe.h"
#include "tests/sim/model.h"
#include "tests/support/test.h"

static const char *any_product(uint64_t seed)
{
	return product_table[seed % N_PRODUCTS].name;
}

static void compare_with_model(uint32_t features, double tolerance)
{
	for (uint64_t seed = 0; seed < 300; seed++) {
		struct rng rng = { seed };
		struct rig rig;

		rig_init(&rig, any_product(seed), 70, 38);
		rig_random_post(&rig, &rng, features);
		assert_int_equal(rig_post(&rig), 0);

		struct model model = model_compose(&rig);
		const struct image frame = rig_frame(&rig);

		if (model_error(&model, &frame) > tolerance)
			fail_msg("seed %u is off by %g", (unsigned)seed,
				 model_error(&model, &frame));
		model_finish(&model);
		rig_finish(&rig);
	}
}

/*
 * Errors are in 8-bit steps, and rounding to 8 bits alone causes 0.5. The required accuracy is 1
 * step for unscaled layers and 2 for scaled layers.
 */
TEST(unscaled_posts_are_within_0_6_of_exact)
{
	compare_with_model(0, 0.6);
}

TEST(scaled_posts_are_within_0_6_of_exact)
{
	compare_with_model(WITH_SCALING, 0.6);
}

static struct model model_of_writeback(const struct rig *rig,
				       const struct malidp_writeback *writeback)
{
	for (uint32_t i = 0; writeback->kind == MALIDP_WRITEBACK_LAYER; i++) {
		if (rig->configs[i].adf_intf_id == MALIDP_INTERFACE_MEMORY)
			return model_layer(rig, &rig->configs[i]);
	}

	struct model model = model_compose(rig);

	model_scale(&model, (int32_t)writeback->image->w, (int32_t)writeback->image->h);
	return model;
}

TEST(rgb_writeback_bytes_match_the_model)
{
	uint32_t n_of_kind[4] = { 0 };

	for (uint64_t seed = 0; seed < 600; seed++) {
		struct rng rng = { seed };
		struct rig rig;

		rig_init(&rig, any_product(seed), 70, 38);
		rig_random_post(&rig, &rng, WITH_SCALING | WITH_WRITEBACK);
		assert_int_equal(rig_post(&rig), 0);

		const struct malidp_writeback *writeback =
			malidp_device_get_result(rig.device)->writeback;
		const struct format *format =
			writeback ? format_from_fourcc(rig.buffers[writeback->buffer].format)
				  : NULL;

		if (format && !format_is_yuv(format)) {
			struct model model = model_of_writeback(&rig, writeback);
			struct model bytes =
				model_decode(&rig, &(struct malidp_buffer_config){
							   .adf_buffer_index = writeback->buffer });

			for (int32_t i = 0; i < 4 * model.w * model.h; i++) {
				const uint32_t bits = format->components[i % 4].bits;

				assert_true(!bits || fabs(model.pixels[i / 4][i % 4] -
							  bytes.pixels[i / 4][i % 4]) *
								     ((1 << bits) - 1) <
							     0.8);
			}
			n_of_kind[writeback->kind]++;
			model_finish(&model);
			model_finish(&bytes);
		}
		rig_finish(&rig);
	}
	for (size_t kind = 1; kind < 4; kind++)
		assert_true(n_of_kind[kind] >= 10);
}

TEST(scaler_sets_are_the_documented_tables)
{
	int16_t weights[SCALER_PHASES][SCALER_TAPS];

	for (int32_t set = 0; set < SCALER_SETS; set++) {
		scaler_weights(set, weights);
		for (int32_t i = 0; i < 96; i++)
			assert_int_equal(weights[i % 16][5 - i / 16], model_coefficient(set, i));
	}
	/* At a phase of half a sample, the Lanczos-3 weights are 0.0245, -0.1359 and 0.6114. */
	scaler_weights(0, weights);
	assert_memory_equal(weights[8], ((int16_t[]){ 100, -557, 2504, 2506, -557, 100 }),
			    sizeof(weights[8]));
	assert_memory_equal(weights[0], ((int16_t[]){ 0, 0, 4096, 0, 0, 0 }), sizeof(weights[0]));
}

TEST(scaler_registers_change_set_at_the_stated_ratios)
{
	const struct hw_scale_axis up = scaler_axis(1280, 1920);

	assert_int_equal(up.delta, 43690);
	assert_int_equal(up.init, 5);
	assert_int_equal(scaler_axis(100, 100).set, 0);
	assert_int_equal(scaler_axis(101, 100).set, 1);
	assert_int_equal(scaler_axis(150, 100).set, 1);
	assert_int_equal(scaler_axis(151, 100).set, 2);
	assert_int_equal(scaler_axis(200, 100).set, 2);
	assert_int_equal(scaler_axis(201, 100).set, 3);
	assert_int_equal(scaler_axis(275, 100).set, 3);
	assert_int_equal(scaler_axis(276, 100).set, 4);
}

TEST(opaque_8_and_10_bit_values_pass_through)
{
	struct rig rig;

	rig_init(&rig, "DP550", 1024, 4);
	malidp_device_set_param(rig.device, MALIDP_PARAM_FRAME_DEPTH, 16);
	rig_layer(&rig, VIDEO1, "ABGR2101010", 1024, 2);
	rig_layer(&rig, GRAPHICS1, "XBGR8888", 256, 2)->display_top = 2;
	for (size_t v = 0; v < 1024; v++) {
		store32(rig_memory(&rig, 0, NULL) + 4 * v, (uint32_t)v);
		store32(rig_memory(&rig, 1, NULL) + 4 * (v % 256), v % 256);
	}
	assert_int_equal(rig_post(&rig), 0);

	const struct image frame = rig_frame(&rig);

	for (size_t v = 0; v < 1024; v++) {
		assert_int_equal(load16(image_row(&frame, 0) + 6 * v) >> 6, v);
		assert_int_equal(load16(image_row(&frame, 2) + 6 * (v % 256)), v % 256 * 257);
	}
	rig_finish(&rig);
}

/* Rounding a 16-bit frame to 8 bits must give the 8-bit frame, and therefore its CRC. */
TEST(every_sample_rounds_alike_from_15_and_16_bits)
{
	for (int32_t value = 0; value <= PIXEL_ONE; value++)
		assert_int_equal(sample_to_8(pixel_to_16((int16_t)value)),
				 pixel_narrow((int16_t)value, 8));
}

static uint32_t show_yuv(uint32_t flags, uint8_t y, uint8_t u, uint8_t v, double gamma)
{
	struct rig rig;

	rig_init(&rig, "DP550", 4, 4);
	malidp_device_set_gamma(rig.device, gamma);
	rig_layer(&rig, VIDEO1, "YUYV", 4, 4)->flags |= flags;
	memcpy(rig_memory(&rig, 0, NULL), (uint8_t[]){ y, u, y, v }, 4);
	assert_int_equal(rig_post(&rig), 0);

	const uint32_t color = rig_pixel(&rig, 1, 0);

	rig_finish(&rig);
	return color;
}

TEST(video_white_and_black_are_255_and_0)
{
	assert_int_equal(show_yuv(0, 235, 128, 128, 0), 0xffffff);
	assert_int_equal(show_yuv(0, 16, 128, 128, 0), 0x000000);
	assert_int_equal(show_yuv(MALIDP_FLAG_YUV_WIDE, 255, 128, 128, 0), 0xffffff);
	assert_int_equal(show_yuv(MALIDP_FLAG_YUV_WIDE, 77, 128, 128, 0), 0x4d4d4d);
	/*
	 * The standards give 100% red as Y, Cb, Cr = 81, 90, 240 in BT.601 and 63, 102, 240 in
	 * BT.709.
	 */
	assert_int_equal(show_yuv(0, 81, 90, 240, 0), 0xfe0000);
	assert_int_equal(show_yuv(MALIDP_FLAG_YUV_BT709, 63, 102, 240, 0), 0xff0100);
}

TEST(yuv_is_linearised_only_with_an_output_gamma)
{
	/*
	 * With a gamma of 2.2, 128 decodes to 255 x (128 / 255)^2.2 = 56, and encodes to 255 x (128
	 * / 255)^(1 / 2.2) = 186.
	 */
	assert_int_equal(show_yuv(MALIDP_FLAG_YUV_WIDE, 128, 128, 128, 1), 0x383838);
	assert_int_equal(show_yuv(MALIDP_FLAG_YUV_WIDE, 128, 128, 128, 2.2), 0x808080);
	assert_int_equal(
		show_yuv(MALIDP_FLAG_YUV_WIDE | MALIDP_FLAG_FORCE_NO_IGAMMA, 128, 128, 128, 2.2),
		0xbababa);
}

TEST(srgb_in_and_out_gives_back_every_value)
{
	struct rig rig;

	rig_init(&rig, "DP550", 256, 2);
	rig_layer(&rig, VIDEO1, "XRGB8888", 256, 2)->flags |= MALIDP_FLAG_SRGB;
	for (size_t v = 0; v < 256; v++)
		store32(rig_memory(&rig, 0, NULL) + 4 * v, (uint32_t)v);
	assert_int_equal(rig_post(&rig), 0);
	/* The sRGB value 128 is 21.6% in linear light. */
	assert_int_equal(rig_pixel(&rig, 128, 0), 55);
	malidp_device_set_gamma(rig.device, MALIDP_GAMMA_SRGB);
	assert_int_equal(rig_post(&rig), 0);
	for (uint32_t v = 0; v < 256; v++)
		assert_int_equal(rig_pixel(&rig, v, 0), v);
	rig_finish(&rig);
}

TEST(the_matrix_and_gamma_reach_the_screen_but_not_writeback)
{
	struct rig rig;

	rig_init(&rig, "DP550", 4, 4);
	rig_add_memory_config(&rig, rig_layer(&rig, VIDEO1, "XRGB8888", 4, 4));
	rig_output(&rig, "XRGB8888", 4, 4);
	store32(rig_memory(&rig, 0, NULL), 0xc86432);
	malidp_device_set_ctm(rig.device, (const double[]){ 0, 0, 1, 2, 0, 0, 0.5, -0.5, 0.28 });
	assert_int_equal(rig_post(&rig), 0);
	assert_int_equal(rig_pixel(&rig, 0, 0), 0x32ff40);
	malidp_device_set_gamma(rig.device, 2);
	assert_int_equal(rig_post(&rig), 0);
	/*
	 * An output gamma of 2 takes the square roots of the red and blue values, 50 / 255 and 64 /
	 * 255.
	 */
	assert_int_equal(rig_pixel(&rig, 0, 0), 0x71ff80);
	assert_int_equal(load32(rig_memory(&rig, 1, NULL)), 0xffc86432);
	rig_finish(&rig);
}

TEST(nv12_writeback_uses_the_8_bit_matrices_and_keeps_padding)
{
	/*
	 * The 2x2 picture has two red pixels above a white and a black one. For each YUV encoding,
	 * the expected values are Y of red, white and black, then Cb and Cr of the mean colour.
	 */
	static const uint8_t expected[4][5] = { { 82, 235, 16, 109, 184 },
						{ 77, 255, 0, 107, 192 },
						{ 63, 235, 16, 115, 184 },
						{ 54, 255, 0, 114, 192 } };

	for (uint32_t i = 0; i < 4; i++) {
		struct rig rig;
		size_t size;

		rig_init(&rig, "DP550", 2, 2);
		rig_add_memory_config(&rig, rig_layer(&rig, VIDEO1, "XRGB8888", 2, 2));
		rig_output(&rig, "NV12", 2, 2)->flags |=
			(i & 1 ? MALIDP_FLAG_YUV_WIDE : 0) | (i & 2 ? MALIDP_FLAG_YUV_BT709 : 0);
		memcpy(rig_memory(&rig, 0, NULL), (uint32_t[]){ 0xff0000, 0xff0000 }, 8);
		store32(rig_memory(&rig, 0, NULL) + 64, 0xffffff);

		uint8_t *out = rig_memory(&rig, 1, &size);

		memset(out, 0x5a, size);
		assert_int_equal(rig_post(&rig), 0);
		assert_memory_equal(((uint8_t[]){ out[1], out[64], out[65], out[128], out[129] }),
				    expected[i], 5);
		assert_int_equal(out[2], 0x5a);
		assert_int_equal(out[127], 0x5a);
		rig_finish(&rig);
	}
}

TEST(r90_rotates_counter_clockwise_after_the_flip)
{
	/*
	 * The 2x2 source has the pixels 1 2 above 3 4. Each case is a transform and the pixels that
	 * it puts on screen, as hex digits in raster order.
	 */
	static const uint32_t cases[][2] = { { 0, 0x1234 }, { 1, 0x2413 }, { 2, 0x4321 },
					     { 3, 0x3142 }, { 4, 0x2143 }, { 8, 0x3412 },
					     { 5, 0x1324 }, { 9, 0x4231 } };
	struct rig rig;

	rig_init(&rig, "DP550", 2, 2);
	rig_layer(&rig, VIDEO1, "XRGB8888", 2, 2);
	memcpy(rig_memory(&rig, 0, NULL), (uint32_t[]){ 1, 2 }, 8);
	memcpy(rig_memory(&rig, 0, NULL) + 64, (uint32_t[]){ 3, 4 }, 8);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig.configs[0].transform = cases[i][0];
		assert_int_equal(rig_post(&rig), 0);
		assert_int_equal(rig_pixel(&rig, 0, 0) << 12 | rig_pixel(&rig, 1, 0) << 8 |
					 rig_pixel(&rig, 0, 1) << 4 | rig_pixel(&rig, 1, 1),
				 cases[i][1]);
	}
	rig_finish(&rig);
}

TEST(the_crc_is_zlibs_for_any_cpu_level_and_thread_count)
{
	for (uint64_t seed = 0; seed < 40; seed++) {
		struct rng rng = { seed };
		uint32_t written = 0;
		struct rig rig;

		rig_init(&rig, any_product(seed), 150, 300);
		rig_random_post(&rig, &rng, WITH_EVERYTHING);
		assert_int_equal(rig_post(&rig), 0);

		const struct malidp_image *frame = malidp_device_get_frame(rig.device);
		const struct malidp_result *result = malidp_device_get_result(rig.device);
		const uLong expected = crc32(0, frame->pixels, 3 * 150 * 300);

		for (enum cpu_level level = CPU_PLAIN; level < N_CPU_LEVELS; level++) {
			if (!cpu_level_available(level))
				continue;
			kernels_init(&rig.device->renderer.kernels, level);
			malidp_device_set_param(rig.device, MALIDP_PARAM_THREADS, 1 + level);
			assert_int_equal(rig_post(&rig), 0);
			assert_int_equal(frame->crc, expected);
			if (result->writeback && level > CPU_PLAIN)
				assert_int_equal(result->writeback->image->crc, written);
			written = result->writeback ? result->writeback->image->crc : 0;
		}
		rig_finish(&rig);
	}
}

TEST(a_pixels_history_ends_in_the_frames_pixel)
{
	for (uint64_t seed = 0; seed < 100; seed++) {
		struct rng rng = { seed };
		struct probe probe;
		struct rig rig;

		rig_init(&rig, any_product(seed), 70, 38);
		malidp_device_set_gamma(rig.device, seed % 4 ? 0 : 1.8);
		rig_random_post(&rig, &rng, WITH_EVERYTHING);
		assert_int_equal(rig_post(&rig), 0);
		for (uint32_t i = 0; i < 30; i++) {
			const uint32_t x = rng_range(&rng, 0, 69), y = rng_range(&rng, 0, 37);

			assert_int_equal(probe_pixel(&rig.device->renderer, &rig.device->state, x,
						     y, &probe),
					 0);

			const int16_t *last = probe.n_steps ? probe.steps[probe.n_steps - 1].result
							    : probe.result;

			assert_int_equal(pixel_narrow(last[0], 8) << 16 |
						 pixel_narrow(last[1], 8) << 8 |
						 pixel_narrow(last[2], 8),
					 rig_pixel(&rig, x, y));
		}
		rig_finish(&rig);
	}
}

TEST(history_gives_the_source_pixel_even_if_writeback_overwrote_it)
{
	struct probe probe;
	struct rig rig;

	rig_init(&rig, "DP550", 8, 8);
	rig_layer(&rig, VIDEO1, "XRGB8888", 8, 8)->transform = MALIDP_TRANSFORM_R90;
	rig_add_memory_config(&rig, rig.configs);
	rig_output(&rig, "XRGB8888", 8, 8);
	rig.buffers[1].fd[0] = rig.buffers[0].fd[0];
	/* Byte offset 152 is source pixel (6, 2). */
	store32(rig_memory(&rig, 0, NULL) + 152, 0x102030);
	assert_int_equal(rig_post(&rig), 0);
	/*
	 * Rotation moves the source pixel to (2, 1), which is byte offset 72 in the write-back
	 * output.
	 */
	assert_int_equal(load32(rig_memory(&rig, 0, NULL) + 72), 0xff102030);
	assert_int_equal(probe_pixel(&rig.device->renderer, &rig.device->state, 2, 1, &probe), 0);
	assert_int_equal(probe.steps[0].x, 6);
	assert_int_equal(probe.steps[0].y, 2);
	assert_int_equal(probe.steps[0].address[0], 152);
	assert_memory_equal(probe.steps[0].stored, ((uint16_t[]){ 0x10, 0x20, 0x30 }), 6);
	rig_finish(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(unscaled_posts_are_within_0_6_of_exact),
		cmocka_unit_test(scaled_posts_are_within_0_6_of_exact),
		cmocka_unit_test(rgb_writeback_bytes_match_the_model),
		cmocka_unit_test(scaler_sets_are_the_documented_tables),
		cmocka_unit_test(scaler_registers_change_set_at_the_stated_ratios),
		cmocka_unit_test(opaque_8_and_10_bit_values_pass_through),
		cmocka_unit_test(every_sample_rounds_alike_from_15_and_16_bits),
		cmocka_unit_test(video_white_and_black_are_255_and_0),
		cmocka_unit_test(yuv_is_linearised_only_with_an_output_gamma),
		cmocka_unit_test(srgb_in_and_out_gives_back_every_value),
		cmocka_unit_test(the_matrix_and_gamma_reach_the_screen_but_not_writeback),
		cmocka_unit_test(nv12_writeback_uses_the_8_bit_matrices_and_keeps_padding),
		cmocka_unit_test(r90_rotates_counter_clockwise_after_the_flip),
		cmocka_unit_test(the_crc_is_zlibs_for_any_cpu_level_and_thread_count),
		cmocka_unit_test(a_pixels_history_ends_in_the_frames_pixel),
		cmocka_unit_test(history_gives_the_source_pixel_even_if_writeback_overwrote_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
