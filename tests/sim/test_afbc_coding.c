/*
 * Tests the AFBC coder and decoder against the example in docs/afbc.md, a bit-level reference model
 * and, if AFBC_SAMPLES is set, buffers from other encoders.
 */
#include <stdlib.h>

#include "io/file.h"
#include "sim/afbc/afbc.h"
#include "sim/afbc/coding.h"
#include "tests/sim/afbc_model.h"
#include "tests/support/test.h"

static struct afbc_buffer buffer_for(const struct model_picture *picture,
				     struct afbc_options options)
{
	struct afbc_buffer buffer = {
		.layout = afbc_layout_of(format_from_name(picture->format->name), options),
		.blocks_w = picture->w / 16,
		.blocks_h = picture->h / 16,
	};
	const uint64_t n_blocks = picture->w * picture->h / 256;

	buffer.size = afbc_slot_offset(&buffer.layout, n_blocks, n_blocks);
	buffer.data = calloc(1, buffer.size);
	assert_non_null(buffer.data);
	return buffer;
}

static uint32_t *block_of(const struct model_picture *picture, size_t bx, size_t by)
{
	return picture->pixels + 16 * (by * picture->w + bx);
}

static void encode(const struct afbc_buffer *buffer, const struct model_picture *picture)
{
	for (uint32_t by = 0; by < buffer->blocks_h; by++) {
		for (uint32_t bx = 0; bx < buffer->blocks_w; bx++)
			afbc_encode_block(buffer, bx, by, block_of(picture, bx, by), picture->w);
	}
}

static void assert_decodes_to(struct afbc_buffer buffer, const struct model_picture *picture)
{
	uint32_t words[256];

	afbc_detect_packing(&buffer);
	assert_false(buffer.layout.options.plain);
	for (uint32_t by = 0; by < buffer.blocks_h; by++) {
		for (uint32_t bx = 0; bx < buffer.blocks_w; bx++) {
			assert_true(afbc_decode_block(&buffer, bx, by, words, 16) < AFBC_OPAQUE);
			for (size_t y = 0; y < 16; y++)
				assert_memory_equal(words + 16 * y,
						    block_of(picture, bx, by) + y * picture->w, 64);
		}
	}
}

TEST(the_worked_example_codes_both_ways)
{
	static const uint32_t rows[16] = { 10, 12, 20, 20, 11, 10, 20, 20,
					   13, 13, 17, 10, 13, 14, 16, 15 };
	static const uint8_t coded[AFBC_READ_AHEAD] = { 0xa4, 0xae, 0x80, 0x86, 0xa0,
							0x00, 0x40, 0xd4, 0x1d };
	uint32_t pixels[256], decoded[16];
	const struct model_picture picture = {
		.format = model_format_named("NV12AFBC"), .w = 16, .h = 16, .pixels = pixels
	};
	const struct afbc_buffer buffer = buffer_for(&picture, (struct afbc_options){ 0 });

	assert_true(afbc_read_trees(buffer.layout.kinds, coded, 9, decoded, 4));
	assert_memory_equal(decoded, rows, sizeof(rows));
	assert_false(afbc_read_trees(buffer.layout.kinds, coded, 8, decoded, 4));

	for (size_t i = 0; i < 256; i++)
		pixels[i] = rows[i / 16 % 4 * 4 + i % 4];
	encode(&buffer, &picture);
	assert_int_equal(bits_get(buffer.data, 28, 5), 9);
	assert_memory_equal(buffer.data + 64, coded, 9);
	/*
	 * The AFBC subblock is not a single colour, so the identical next subblock is compressed
	 * again and not copied.
	 */
	assert_memory_equal(buffer.data + 64 + 9, coded, 9);
	free(buffer.data);
}

/*
 * Repacks a sparse AFBC buffer with no gaps between the payloads, and shrinks it to end at the last
 * one.
 */
static void pack_tightly(struct afbc_buffer *buffer)
{
	uint32_t end = 16 * buffer->blocks_w * buffer->blocks_h;
	struct afbc_block block;

	for (uint32_t i = 0; i < buffer->blocks_w * buffer->blocks_h; i++) {
		afbc_read_header(buffer, i, 0, &block);

		const uint32_t length =
			block.payload.later_bytes
				? buffer->layout.slot_bytes / 2 + block.payload.later_bytes
				: block.payload.bytes;

		memmove(buffer->data + end, buffer->data + block.payload.offset, length);
		bits_put(afbc_header(buffer, i, 0), 0, 16, end);
		end += length;
	}
	buffer->size = end;
	buffer->data = realloc(buffer->data, MAX(end, 1));
	assert_non_null(buffer->data);
}

TEST(random_pictures_encode_like_the_model_and_round_trip)
{
	struct rng rng = { 1 };

	for (size_t i = 0; i < 24 * n_model_formats; i++) {
		const struct afbc_options options = { .split = i & 1, .cbr = i & 2 };
		const struct model_picture picture =
			model_random_picture(&model_formats[i / 24], 80, 48, &rng);
		struct afbc_buffer ours = buffer_for(&picture, options);
		const struct afbc_buffer model = buffer_for(&picture, options);
		size_t bytes = model_encode(&picture, options.split, options.cbr, model.data);

		encode(&ours, &picture);
		assert_memory_equal(ours.data, model.data, ours.size);
		assert_decodes_to(model, &picture);
		pack_tightly(&ours);
		assert_decodes_to(ours, &picture);
		for (size_t block = 0; block < 15; block++)
			bytes -= afbc_measure_block(&ours.layout,
						    block_of(&picture, block % 5, block / 5), 80)
					 .bytes;
		assert_int_equal(bytes, 0);
		free(picture.pixels);
		free(ours.data);
		free(model.data);
	}
}

TEST(random_bytes_are_invalid_exactly_when_the_model_says_so)
{
	struct rng rng = { 2 };
	uint32_t n_valid = 0;

	for (size_t i = 0; i < 8000 * n_model_formats; i++) {
		const struct model_format *format = &model_formats[i / 8000];
		const struct afbc_layout layout =
			afbc_layout_of(format_from_name(format->name), (struct afbc_options){ 0 });
		const bool chroma = layout.chroma_codes && i % 2;
		const struct afbc_kind *kind = &layout.kinds[chroma];
		const uint32_t size = rng_range(&rng, 2, 63);
		uint8_t bytes[AFBC_READ_AHEAD];
		uint32_t ours[16], model[16];

		rng_fill(&rng, bytes, sizeof(bytes));
		for (size_t k = 0; k < sizeof(bytes) && i % 4 < 2; k++)
			bytes[k] &= (uint8_t)rng_next(&rng);

		const bool ok = afbc_read_trees(kind, bytes, size, ours, 4);

		assert_int_equal(ok, model_decode_subblock(format->fields + chroma,
							   kind->n_components, bytes, size, model));
		if (ok)
			assert_memory_equal(ours, model, sizeof(ours));
		n_valid += ok;
	}
	assert_uint_in_range(n_valid, 800 * n_model_formats, 7200 * n_model_formats);
}

static struct bytes read_sample(const char *name, const char *ending)
{
	struct bytes bytes = { 0 };
	struct error error;
	char path[4096];

	snprintf(path, sizeof(path), "%s/%s%s", getenv("AFBC_SAMPLES"), name, ending);
	assert_true(file_read(path, 1 << 20, &bytes, &error));
	return bytes;
}

static uint32_t sample_at(struct bytes original, size_t index, bool wide)
{
	return wide ? load16(original.data + 2 * index) : original.data[index];
}

/*
 * Loads the uncompressed original of an AFBC sample file. The original has interleaved components
 * or, if chroma is subsampled, a luma plane followed by chroma pairs.
 */
static void fill_from_original(const struct model_picture *picture, struct bytes original,
			       bool wide)
{
	const struct model_field *fields = picture->format->fields;
	const size_t w = picture->w, n = w * picture->h, components = fields[3].depth ? 4 : 3;
	const size_t vsub = picture->format->order[2] == 'C' ? 2 : 1;

	for (size_t i = 0; i < n * components; i++) {
		const size_t pixel = i / components, c = i % components;
		const size_t pair = n + pixel / w / vsub * w + pixel % w / 2 * 2;
		const size_t planar = c ? pair + c - 1 : pixel;
		const size_t index = picture->format->order[0] == 'P' ? i : planar;

		picture->pixels[pixel] |= sample_at(original, index, wide) << fields[c].shift;
	}
}

static void assert_same_codes_and_payloads(const struct afbc_buffer *a, const struct afbc_buffer *b)
{
	const size_t half = a->layout.slot_bytes / 2;
	struct afbc_block x, y;

	for (uint32_t i = 0; i < a->blocks_w * a->blocks_h; i++) {
		afbc_read_header(a, i, 0, &x);
		afbc_read_header(b, i, 0, &y);
		assert_memory_equal(x.codes, y.codes, sizeof(x.codes));
		assert_memory_equal(a->data + x.payload.offset, b->data + y.payload.offset,
				    x.payload.bytes - x.payload.later_bytes);
		assert_memory_equal(a->data + x.payload.offset + half,
				    b->data + y.payload.offset + half, x.payload.later_bytes);
	}
}

TEST(samples_decode_to_their_uncompressed_originals)
{
	static const char *const samples[][3] = {
		{ "spacemit/rgb888_split", "BGR888", "spacemit/rgb888" },
		{ "spacemit/yuv420", "NV12AFBC", "spacemit/nv12" },
		{ "made/abgr8888", "ABGR8888" },
		{ "made/abgr8888-split", "ABGR8888" },
		{ "made/bgr565", "BGR565" },
		{ "made/yuv420-10", "YUV10_420AFBC" },
		{ "made/yuv422-8", "YUYV" },
		{ "made/yuv422-10", "Y210" },
		{ "made/yuv444-8", "XYUV" },
		{ "made/yuv444-10", "VYU30" },
	};

	if (!getenv("AFBC_SAMPLES"))
		skip();
	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		const bool made = !samples[i][2];
		const struct bytes coded = read_sample(samples[i][0], ".afbc");
		const struct bytes original =
			read_sample(samples[i][made ? 0 : 2], made ? ".samples" : ".raw");
		const struct model_picture picture = {
			.format = model_format_named(samples[i][1]),
			.w = made ? 48 : 320,
			.h = made ? 32 : 240,
			.pixels = calloc((size_t)320 * 240, sizeof(uint32_t)),
		};
		const struct afbc_options options = { .split = strstr(samples[i][0], "split") };
		struct afbc_buffer ours = buffer_for(&picture, options), theirs = ours;

		assert_non_null(picture.pixels);
		theirs.data = coded.data;
		theirs.size = coded.size;
		fill_from_original(&picture, original, made);
		assert_decodes_to(theirs, &picture);

		/*
		 * Keep the X padding bits of the sample's uncompressed original, instead of
		 * encoding them as ones.
		 */
		ours.layout.padding = 0;
		encode(&ours, &picture);
		/*
		 * The encoder that made the first AFBC sample file never copies subblocks, so its
		 * payloads differ from ours.
		 */
		if (i > 0)
			assert_same_codes_and_payloads(&ours, &theirs);
		free(picture.pixels);
		free(ours.data);
		free(coded.data);
		free(original.data);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_worked_example_codes_both_ways),
		cmocka_unit_test(random_pictures_encode_like_the_model_and_round_trip),
		cmocka_unit_test(random_bytes_are_invalid_exactly_when_the_model_says_so),
		cmocka_unit_test(samples_decode_to_their_uncompressed_originals),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
