/* Tests of check_expect(), on outcomes that are built in memory with no device, scene or file. */
#include "replay/expect.h"
#include "tests/support/test.h"

/* The test frame is two pixels wide: a red pixel, then a blue pixel. */
static const uint8_t red_blue[] = { 255, 0, 0, 0, 0, 255 };
static const struct malidp_image frame = {
	.w = 2, .h = 1, .channels = 3, .depth = 8, .pixels = red_blue, .crc = 0x1234
};
static const struct expect only_accepted = {
	.accepted = true, .crc = -1, .max_read_bytes = -1, .writeback = -1, .underrun = -1
};
static const struct reference_picture no_references[N_PICTURE_KINDS];

/*
 * Asserts that the list of mismatches has exactly the messages in `texts`, in order, and frees the
 * list.
 */
static void assert_texts(struct mismatch_list list, const char *const *texts)
{
	size_t n = 0;

	for (; texts[n]; n++) {
		assert_true(n < list.count);
		assert_string_equal(list.items[n].text, texts[n]);
	}
	assert_int_equal(list.count, n);
	assert_false(list.out_of_memory);
	mismatch_list_finish(&list);
}

#define assert_mismatches(list, ...) assert_texts(list, (const char *const[]){ __VA_ARGS__, NULL })
#define assert_no_mismatch(list) assert_texts(list, (const char *const[]){ NULL })

TEST(every_wrong_value_is_listed_in_order)
{
	const struct malidp_timing timing = { .read_bytes = 8 };
	const struct outcome outcome = { .frame = &frame, .timing = &timing };
	struct expected_pixel pixel = { .x = 1, .color = 0x0000ffff };
	struct expect expect = { .accepted = true,
				 .crc = 0x1234,
				 .max_read_bytes = 8,
				 .pixels = &pixel,
				 .n_pixels = 1 };

	assert_no_mismatch(check_expect(&expect, &outcome, no_references, 0));

	expect.writeback = MALIDP_WRITEBACK_LAYER;
	expect.crc = 0xabcd;
	pixel.x = 0;
	expect.underrun = 1;
	expect.max_read_bytes = 7;
	assert_mismatches(check_expect(&expect, &outcome, no_references, 0),
			  "expected the write-back to be layer, but it is none",
			  "expected the crc 0000abcd, but it is 00001234",
			  "expected pixel 0,0 to be #0000ff, but it is #ff0000",
			  "expected an underrun, but there is none",
			  "expected at most 7 bytes to be read, but it reads 8");
}

TEST(wrong_acceptance_hides_the_other_mismatches)
{
	const struct diagnostic diagnostic = { .public = { .rule = "a-rule",
							   .where = "w",
							   .message = "too wide",
							   .hint = "narrow it" } };
	const struct outcome accepted = { .frame = &frame }, rejected = {
		.error = 1, .diagnostics = &diagnostic, .n_diagnostics = 1
	};
	struct expect expect = only_accepted;

	expect.crc = 0;
	assert_mismatches(check_expect(&expect, &rejected, no_references, 0),
			  "expected it to be accepted, but it is rejected: w: too wide [a-rule]; "
			  "hint: narrow it");
	expect.accepted = false;
	assert_mismatches(check_expect(&expect, &accepted, no_references, 0),
			  "expected it to be rejected, but it is accepted");
	expect.rule = &rule_table[RULE_UNDERRUN];
	assert_mismatches(check_expect(&expect, &rejected, no_references, 0),
			  "expected the rule underrun, but it reports a-rule",
			  "there is no frame to check: no post has been accepted");
}

TEST(the_larger_tolerance_applies)
{
	const struct outcome outcome = { .frame = &frame };
	struct expected_pixel pixel = { .color = 0xfc0000ff };
	struct expect expect = only_accepted;

	expect.pixels = &pixel;
	expect.n_pixels = 1;
	expect.tolerance = 2;
	assert_mismatches(check_expect(&expect, &outcome, no_references, 2),
			  "expected pixel 0,0 to be #fc0000, but it is #ff0000");
	assert_no_mismatch(check_expect(&expect, &outcome, no_references, 3));
	expect.tolerance = 3;
	assert_no_mismatch(check_expect(&expect, &outcome, no_references, 0));
}

TEST(a_picture_mismatch_names_the_layers_under_it)
{
	uint8_t pixels[] = { 255, 0, 0, 255, 0, 9, 255, 128 };
	const struct reference_picture reference = {
		.path = "a.png",
		.state = REFERENCE_DECODED,
		.image = { .w = 2, .h = 1, .channels = 4, .depth = 8, .data = pixels },
	};
	const struct hw_state planes = {
		.config.product = product_from_name("DP550"),
		.n_layers = 2,
		.layers = { { .shown = true, .dst = { .w = 2, .h = 1 } }, { .shown = true, .engine = 1, .dst = { .w = 1, .h = 1 } }, },
	};
	const struct outcome outcome = { .frame = &frame,
					 .state = &planes,
					 .origins = { { .name = "wide" }, { .name = "left" } } };
	const struct mismatch_list list = check_reference(&outcome, PICTURE_FRAME, &reference, 8);

	assert_int_equal(list.count, 1);
	assert_int_equal(list.items[0].kind, MISMATCH_PICTURE);
	assert_int_equal(list.items[0].difference.largest, 9);
	assert_int_equal(list.notes.count, 1);
	assert_string_equal(list.notes.items[0].message,
			    "the alpha of a.png is not compared, since our picture has none");
	assert_mismatches(list, "the frame differs from a.png in 1 pixel, by up to 9, within "
				"1x1+1+0; layers there: VIDEO1 (wide)");
	assert_no_mismatch(check_reference(&outcome, PICTURE_FRAME, &reference, 9));
}

TEST(a_reference_that_cannot_be_compared_is_a_mismatch)
{
	char frame_path[] = "a.png", writeback_path[] = "b.png";
	const struct outcome outcome = { .frame = &frame };
	struct reference_picture references[N_PICTURE_KINDS] = {
		{ .path = frame_path, .state = REFERENCE_IDENTICAL },
		{ .path = writeback_path },
	};
	struct expect expect = only_accepted;

	expect.image = frame_path;
	assert_no_mismatch(check_expect(&expect, &outcome, references, 0));

	references[PICTURE_FRAME].state = REFERENCE_DECODED;
	references[PICTURE_FRAME].image = (struct image){ .w = 4, .h = 4 };
	assert_mismatches(check_expect(&expect, &outcome, references, 0),
			  "the frame is 2x1, but a.png is 4x4");

	references[PICTURE_FRAME].state = REFERENCE_UNREADABLE;
	fail_with(&references[PICTURE_FRAME].error, "a.png: damaged");
	expect.writeback_image = writeback_path;

	const struct mismatch_list list = check_expect(&expect, &outcome, references, 0);

	assert_int_equal(list.count, 2);
	assert_int_equal(list.items[0].kind, MISMATCH_UNREADABLE);
	assert_mismatches(list, "a.png: damaged", "there is no write-back to compare with b.png");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_wrong_value_is_listed_in_order),
		cmocka_unit_test(wrong_acceptance_hides_the_other_mismatches),
		cmocka_unit_test(the_larger_tolerance_applies),
		cmocka_unit_test(a_picture_mismatch_names_the_layers_under_it),
		cmocka_unit_test(a_reference_that_cannot_be_compared_is_a_mismatch),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
