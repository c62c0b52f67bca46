/*
 * Tests AFBC decoding on buffers that are written out byte by byte, and AFBC costs on worked sums.
 */
#include "sim/timing/afbc_cost.h"
#include "tests/support/rig.h"
#include "tests/support/test.h"

/*
 * Sets up a layer of one AFBC superblock, whose header has these subblock codes and whose payload
 * is at offset 64.
 */
static uint8_t *start(struct rig *rig, const char *format, const uint8_t codes[16])
{
	rig_init(rig, "DP550", 16, 16);
	rig_afbc_layer(rig, VIDEO1, format, 16, 16, (struct rect){ 0, 0, 16, 16 });

	uint8_t *memory = rig_foreign_memory(rig, 0, NULL);

	memory[0] = 64;
	for (uint32_t bit = 0; bit < 96; bit++)
		memory[4 + bit / 8] |= (uint8_t)((codes[bit / 6] >> bit % 6 & 1) << bit % 8);
	return memory;
}

static const uint8_t all_raw[16] = { 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 };

TEST(plain_subblocks_go_in_the_documented_order_as_r_g_b_a)
{
	static const uint32_t numbers[16] = {
		2, 3, 4, 5, 1, 0, 7, 6, 14, 15, 8, 9, 13, 12, 11, 10
	};
	struct rig rig;
	/*
	 * The fourcc's channel order must make no difference in the simulator's plain
	 * (uncompressed) AFBC packing.
	 */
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

TEST(code_0_copies_and_a_broken_subblock_is_hatched_and_skipped)
{
	struct rig rig;
	uint8_t *memory = start(&rig, "ABGR8888", (const uint8_t[16]){ 1, 0, 21, 0, 1 });

	memset(memory + 64, 0x11, 64);
	/* A bit width of 9 exceeds the 8-bit depth, so the AFBC subblock is invalid. */
	memory[128] = 9;
	memset(memory + 128 + 21, 0x44, 64);
	assert_int_equal(rig_post(&rig), 0);
	assert_true(rig_reports(&rig, "afbc-opaque"));
	assert_int_equal(rig_pixel(&rig, 4, 4), 0x111111);
	assert_int_equal(rig_pixel(&rig, 0, 4), 0x111111);
	assert_int_equal(rig_pixel(&rig, 0, 0), 0xff00ff);
	/*
	 * This AFBC subblock copies the invalid one, so it too is drawn as magenta and black
	 * stripes.
	 */
	assert_int_equal(rig_pixel(&rig, 4, 0), 0x000000);
	assert_int_equal(rig_pixel(&rig, 7, 1), 0xff00ff);
	assert_int_equal(rig_pixel(&rig, 8, 0), 0x444444);
	assert_int_equal(rig_pixel(&rig, 15, 15), 0x444444);
	/*
	 * The layer reads a 16-byte AFBC header and a payload of 64 + 21 + 64 bytes, rounded up to
	 * 8-byte bus words.
	 */
	assert_int_equal(malidp_device_get_result(rig.device)->timing->read_bytes, 16 + 152);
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

TEST(a_coded_subblock_is_drawn_if_the_build_has_the_decoder)
{
	struct rig rig;
	uint8_t *memory = start(&rig, "ARGB8888", (const uint8_t[16]){ 5 });

	/*
	 * The AFBC payload has four width fields, which mark three single-valued components and an
	 * all-ones alpha, and then the values of B, G and R.
	 */
	memcpy(memory + 64, (uint8_t[]){ 0xff, 0xef, 0x11, 0x22, 0x33 }, 5);
	assert_int_equal(rig_post(&rig), 0);
	assert_int_equal(rig_reports(&rig, "afbc-opaque"), !afbc_has_coding);
	assert_int_equal(rig_pixel(&rig, 0, 0), afbc_has_coding ? 0x332211 : 0xff00ff);
	assert_int_equal(malidp_device_get_result(rig.device)->timing->read_bytes, 16 + 8);
	rig_finish(&rig);
}

TEST(one_corrupt_header_leaves_the_rest_of_a_plain_buffer_intact)
{
	struct rng rng = { 1 };
	struct rig rig;

	rig_init(&rig, "DP550", 32, 16);
	rig_fill(&rig,
		 rig_afbc_layer(&rig, VIDEO1, "NV12AFBC", 32, 16, (struct rect){ 0, 0, 32, 16 }),
		 &rng);
	assert_int_equal(rig_post(&rig), 0);

	const uint32_t before = rig_pixel(&rig, 5, 5);

	memset(rig_foreign_memory(&rig, 0, NULL) + 16, 0xa5, 16);
	assert_int_equal(rig_post(&rig), 0);
	assert_true(rig_reports(&rig, "afbc-opaque"));
	assert_int_equal(rig_pixel(&rig, 5, 5), before);
	rig_finish(&rig);
}

/* Returns the payload size of an AFBC superblock that repeats one subblock sixteen times. */
static uint32_t size_of(const uint32_t subblock[16], struct afbc_options options)
{
	const struct afbc_layout layout = afbc_layout_of(format_from_name("ABGR8888"), options);
	uint32_t words[256];

	for (size_t i = 0; i < 256; i++)
		words[i] = subblock[i / 16 % 4 * 4 + i % 4];
	return afbc_measure_block(&layout, words, 16).bytes;
}

TEST(sizes_follow_the_tree_of_minima)
{
	const struct afbc_options none = { 0 }, ytr = { .ytr = true };
	uint32_t words[16];

	for (size_t i = 0; i < 16; i++)
		words[i] = 0xff808080;
	/*
	 * An AFBC subblock of one colour takes 40 bits: four width fields and three colour values.
	 * The other subblocks are copies of it, wherever the AFBC options allow a copy.
	 */
	assert_int_equal(size_of(words, none), 5);
	assert_int_equal(size_of(words, (struct afbc_options){ .split = true }), 2 * 5);
	assert_int_equal(size_of(words, (struct afbc_options){ .cbr = true }), 4 * 5);
	/* With AFBC's YTR colour transform, two of the stored colour values need a sign bit. */
	assert_int_equal(size_of(words, ytr), 6);

	/*
	 * Changing one red sample adds 8 bits of width deltas and four 1-bit values to the AFBC
	 * subblock. That makes 52 bits, and a subblock that is not a single colour is never copied.
	 */
	words[0] += 1;
	assert_int_equal(size_of(words, none), 16 * 7);
	/*
	 * Raising one red sample by 100 makes its quad's leaves in the AFBC coding tree 7 bits
	 * wide, so the tree's width is 6 and the other leaves' is 4. The width deltas, that quad's
	 * leaves, the quad minima and the other leaves take 8 + 23 + 20 + 3 x 14 = 93 bits.
	 */
	words[0] += 99;
	assert_int_equal(size_of(words, none), 16 * 17);

	/*
	 * Raising one pixel's R, G and B by 100 costs 93 bits in each component, but with AFBC's
	 * YTR colour transform only in Y.
	 */
	words[0] = 0xffe4e4e4;
	assert_int_equal(size_of(words, none), 16 * 40);
	assert_int_equal(size_of(words, ytr), 16 * 17);

	for (size_t i = 0; i < 16; i++)
		words[i] = i % 2 ? UINT32_MAX : 0;
	/* An AFBC subblock is never larger than its uncompressed size. */
	assert_int_equal(size_of(words, none), 16 * 64);
}

TEST(sizes_are_worked_out_once_for_each_content)
{
	struct afbc_cost_cache cache = { 0 };
	struct rig rig;
	uint8_t *memory = start(&rig, "ABGR8888", all_raw);

	assert_int_equal(rig_test(&rig), 0);
	assert_int_equal(afbc_cost_lookup(&cache, rig.device->state.layers)->bytes, 6);
	assert_int_equal(afbc_cost_lookup(&cache, rig.device->state.layers)->bytes, 6);
	assert_int_equal(cache.misses, 1);
	memory[64 + 1023] = 1;
	assert_int_equal(afbc_cost_lookup(&cache, rig.device->state.layers)->bytes, 6 + 8);
	assert_int_equal(cache.misses, 2);
	afbc_cost_finish(&cache);
	rig_finish(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(plain_subblocks_go_in_the_documented_order_as_r_g_b_a),
		cmocka_unit_test(code_0_copies_and_a_broken_subblock_is_hatched_and_skipped),
		cmocka_unit_test(a_header_that_starts_with_zeros_is_one_colour),
		cmocka_unit_test(a_payload_one_byte_past_the_end_is_hatched),
		cmocka_unit_test(a_coded_subblock_is_drawn_if_the_build_has_the_decoder),
		cmocka_unit_test(one_corrupt_header_leaves_the_rest_of_a_plain_buffer_intact),
		cmocka_unit_test(sizes_follow_the_tree_of_minima),
		cmocka_unit_test(sizes_are_worked_out_once_for_each_content),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
