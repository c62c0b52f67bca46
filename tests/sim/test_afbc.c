/* The AFBC container on bytes laid out by hand, and the size estimate on sums done by hand. */
#include "sim/timing/afbc_cost.h"
#include "tests/support/rig.h"
#include "tests/support/test.h"

/* One superblock whose payload is at 64. */
static uint8_t *start(struct rig *rig, const char *format, const uint8_t codes[16])
{
	rig_init(rig, "DP550", 16, 16);
	rig_afbc_layer(rig, VIDEO1, format, 16, 16, (struct rect){ 0, 0, 16, 16 });

	uint8_t *memory = rig_memory(rig, 0, NULL);

	memory[0] = 64;
	for (uint32_t bit = 0; bit < 96; bit++)
		memory[4 + bit / 8] |= (uint8_t)((codes[bit / 6] >> bit % 6 & 1) << bit % 8);
	return memory;
}

static const uint8_t all_raw[16] = { 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 };

TEST(subblocks_go_in_the_documented_order_as_r_g_b_a)
{
	static const uint32_t numbers[16] = {
		2, 3, 4, 5, 1, 0, 7, 6, 14, 15, 8, 9, 13, 12, 11, 10
	};
	struct rig rig;
	/* The fourcc's order must make no difference. */
	uint8_t *memory = start(&rig, "BGRA8888", all_raw);

	for (size_t i = 0; i < 256; i++)
		memcpy(memory + 64 + 4 * i, (uint8_t[]){ (uint8_t)(i / 16), i % 16, 0x77, 255 }, 4);
	assert_int_equal(rig_post(&rig), 0);
	assert_false(rig_reports(&rig, "afbc-opaque"));
	for (uint32_t y = 0; y < 16; y++) {
		for (uint32_t x = 0; x < 16; x++)
			assert_int_equal(rig_pixel(&rig, x, y), numbers[y / 4 * 4 + x / 4] << 16 |
									(y % 4 * 4 + x % 4) << 8 |
									0x77);
	}
	rig_finish(&rig);
}

TEST(code_0_copies_and_compressed_bytes_are_hatched_and_skipped)
{
	struct rig rig;
	uint8_t *memory = start(&rig, "ABGR8888", (const uint8_t[16]){ 1, 0, 21, 0, 1 });

	memset(memory + 64, 0x11, 64);
	memset(memory + 128 + 21, 0x44, 64);
	assert_int_equal(rig_post(&rig), 0);
	assert_true(rig_reports(&rig, "afbc-opaque"));
	assert_int_equal(rig_pixel(&rig, 4, 4), 0x111111);
	assert_int_equal(rig_pixel(&rig, 0, 4), 0x111111);
	assert_int_equal(rig_pixel(&rig, 0, 0), 0xff00ff);
	assert_int_equal(rig_pixel(&rig, 4, 0), 0x000000); /* a copy of the hatch */
	assert_int_equal(rig_pixel(&rig, 7, 1), 0xff00ff);
	assert_int_equal(rig_pixel(&rig, 8, 0), 0x444444);
	assert_int_equal(rig_pixel(&rig, 15, 15), 0x444444);
	/* A header, two flat subblocks of 6 bytes and the 21 compressed ones, in 8-byte words. */
	assert_int_equal(malidp_device_get_result(rig.device)->timing->read_bytes, 16 + 40);
	rig_finish(&rig);
}

TEST(a_header_that_starts_with_zeros_is_one_colour)
{
	struct rig rig;
	uint8_t *memory = start(&rig, "ARGB2101010", (const uint8_t[16]){ 0 });

	memcpy(memory, (uint8_t[]){ 0, 0, 0, 0, 0, 0, 0, 0, 10, 200, 30, 255 }, 12);
	assert_int_equal(rig_post(&rig), 0);
	assert_int_equal(rig_pixel(&rig, 9, 13), 0x0ac81e);
	assert_int_equal(malidp_device_get_result(rig.device)->timing->read_bytes, 16);
	rig_finish(&rig);
}

TEST(a_payload_one_byte_past_the_end_is_hatched)
{
	struct rig rig;
	uint8_t *memory = start(&rig, "ABGR8888", all_raw);

	assert_int_equal(rig_post(&rig), 0);
	assert_false(rig_reports(&rig, "afbc-opaque"));
	memory[0] = 65;
	assert_int_equal(rig_post(&rig), 0);
	assert_true(rig_reports(&rig, "afbc-opaque"));
	assert_int_equal(rig_pixel(&rig, 0, 0), 0xff00ff);
	rig_finish(&rig);
}

TEST(the_estimate_follows_the_tree_of_minima)
{
	const struct format *rgba = format_from_name("ABGR8888");
	uint32_t words[16];

	for (size_t i = 0; i < 16; i++)
		words[i] = 0xff808080;
	assert_int_equal(afbc_estimate_subblock(rgba, false, words, 4), 6); /* 4 x (8 + 4) bits */
	assert_int_equal(afbc_estimate_subblock(rgba, true, words, 4),
			 7); /* two roots have a sign */

	/* Red: 8 + 12, and one quad whose excess needs 1 bit: 4. With 36 for the others, 60 bits.
	 */
	words[0] += 1;
	assert_int_equal(afbc_estimate_subblock(rgba, false, words, 4), 8);
	/* An excess of 100 needs 7 bits, so 2 + 21: 79 bits. */
	words[0] += 99;
	assert_int_equal(afbc_estimate_subblock(rgba, false, words, 4), 10);

	/* A grey step costs three components 43 bits each; under YTR, just Y. */
	words[0] = 0xffe4e4e4;
	assert_int_equal(afbc_estimate_subblock(rgba, false, words, 4), 18);
	assert_int_equal(afbc_estimate_subblock(rgba, true, words, 4), 11);

	for (size_t i = 0; i < 16; i++)
		words[i] = i % 2 ? UINT32_MAX : 0x7f7f7f7fU * (i == 0);
	assert_int_equal(afbc_estimate_subblock(rgba, false, words, 4),
			 62); /* 4 x (20 + 4 x 26) bits */
	words[0] = words[4] = 0x7f7f7f7f;
	assert_int_equal(afbc_estimate_subblock(rgba, false, words, 4), 64); /* no more than raw */
}

TEST(sizes_are_worked_out_once_for_each_content)
{
	struct afbc_cost_cache cache = { 0 };
	struct rig rig;
	uint8_t *memory = start(&rig, "ABGR8888", all_raw);

	assert_int_equal(rig_test(&rig), 0);
	assert_int_equal(afbc_cost_lookup(&cache, rig.device->state.layers)->bytes, 16 * 6);
	assert_int_equal(afbc_cost_lookup(&cache, rig.device->state.layers)->bytes, 16 * 6);
	assert_int_equal(cache.misses, 1);
	memory[64 + 1023] = 1;
	assert_int_equal(afbc_cost_lookup(&cache, rig.device->state.layers)->bytes, 15 * 6 + 8);
	assert_int_equal(cache.misses, 2);
	afbc_cost_finish(&cache);
	rig_finish(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(subblocks_go_in_the_documented_order_as_r_g_b_a),
		cmocka_unit_test(code_0_copies_and_compressed_bytes_are_hatched_and_skipped),
		cmocka_unit_test(a_header_that_starts_with_zeros_is_one_colour),
		cmocka_unit_test(a_payload_one_byte_past_the_end_is_hatched),
		cmocka_unit_test(the_estimate_follows_the_tree_of_minima),
		cmocka_unit_test(sizes_are_worked_out_once_for_each_content),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
