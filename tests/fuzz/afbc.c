/*
 * Fuzzes the AFBC decoder with arbitrary bytes as a 32x32 buffer. The first four bytes choose the
 * format, options, transform and crop. Set FUZZ_AFBC_LAYOUT to a name from layouts[], such as
 * "rgb32", to fuzz only that AFBC layout.
 */
#include "sim/pixels/probe.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/rig.h"

static const struct {
	const char *name, *formats[4];
} layouts[] = {
	{ "rgb32", { "ABGR8888", "BGRA8888", "ARGB2101010", "RGBA1010102" } },
	{ "rgb16", { "BGR565", "RGB565", "ABGR1555", "RGBA5551" } },
	{ "444", { "XYUV", "VYU30", "VUY101010", "RGB888" } },
	{ "420-8", { "NV12AFBC" } },
	{ "420-10", { "YUV10_420AFBC" } },
	{ "422-8", { "YUYV", "NV16AFBC" } },
	{ "422-10", { "Y210" } },
};

static const char *choose_format(uint8_t choice)
{
	const char *only = getenv("FUZZ_AFBC_LAYOUT");
	size_t row = choice / 4 % ARRAY_SIZE(layouts);

	for (size_t i = 0; only && i < ARRAY_SIZE(layouts); i++)
		row = strcmp(only, layouts[i].name) == 0 ? i : row;
	return layouts[row].formats[layouts[row].formats[choice % 4] ? choice % 4 : 0];
}

/*
 * Checks that each AFBC superblock that decodes is unchanged by encoding and decoding it again. The
 * buffer ends exactly where the fuzzer's input does, so that sanitizers catch reads past it.
 */
static void decode_and_round_trip(struct afbc_buffer buffer)
{
	uint8_t memory[64 + 1024];
	const struct afbc_buffer again = {
		.layout = buffer.layout,
		.data = memory,
		.size = sizeof(memory),
		.blocks_w = 1,
		.blocks_h = 1,
	};

	afbc_detect_packing(&buffer);
	for (uint32_t i = 0; i < 4; i++) {
		uint32_t words[256] = { 0 }, words_again[256] = { 0 };

		if (afbc_pixel_address(&buffer, 16 * (i % 2) + 9, 16 * (i / 2) + 9) >= buffer.size)
			abort();
		if (afbc_decode_block(&buffer, i % 2, i / 2, words, 16) != AFBC_DECODED)
			continue;
		afbc_encode_block(&again, 0, 0, words, 16);
		if (afbc_decode_block(&again, 0, 0, words_again, 16) >= AFBC_OPAQUE)
			abort();
		for (size_t k = 0; k < 256; k++) {
			if ((words[k] | buffer.layout.padding) != words_again[k])
				abort();
		}
	}
}

static void post(const char *format, struct afbc_options options, const uint8_t *data, size_t size)
{
	const struct rect crop = { data[2] % 12 * 2, data[3] % 12 * 2, 8 + data[2] / 128 * 2,
				   8 + data[3] / 128 * 2 };
	struct image whole = { 0 };
	struct probe probe;
	struct rig rig;
	size_t room;

	rig_init(&rig, "DP550", 32, 32);

	struct malidp_buffer_config *config = rig_afbc_layer(&rig, VIDEO1, format, 32, 32, crop);
	uint8_t *memory = rig_foreign_memory(&rig, 0, &room);

	memcpy(memory, data + 4, MIN(size - 4, room));
	config->transform = data[1] % 16;
	config->flags |= options.ytr ? MALIDP_FLAG_AFBC_YTR : 0;
	if (options.split &&
	    product_takes_split_block(rig.device->state.config.product, format_from_name(format)))
		config->flags |= MALIDP_FLAG_AFBC_SPLITBLK;

	const struct storage storage = rig_storage(&rig, config);

	if (rig_post(&rig) != 0)
		abort();
	if (probe_pixel(&rig.device->renderer, &rig.device->state, 5, 5, &probe) != 0)
		abort();
	if (probe.steps[0].address[0] >= room)
		abort();
	if (codec_decode(&storage, 8, &whole) != 0)
		abort();
	image_finish(&whole);
	rig_finish(&rig);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size < 4 + 4 * AFBC_HEADER_BYTES)
		return 0;

	const char *name = choose_format(data[0]);
	const struct format *format = format_from_name(name);
	const struct afbc_options options = { .ytr = (data[1] & 0xd0) == 0x10,
					      .split = data[1] & 32 };
	uint8_t *copy = malloc(size - 4);

	if (!copy)
		abort();
	decode_and_round_trip((struct afbc_buffer){
		.layout = afbc_layout_of(format, options),
		.data = memcpy(copy, data + 4, size - 4),
		.size = size - 4,
		.blocks_w = 2,
		.blocks_h = 2,
	});
	free(copy);
	/*
	 * Submitting the buffer in an ADF post is far slower than running the AFBC decoder alone,
	 * so most fuzzer inputs skip the post.
	 */
	if (format_has_afbc(format) && data[1] >> 6 == 0)
		post(name, options, data, size);
	return 0;
}
