/* A slow, literal AFBC coder and decoder, against which the tests compare the simulator's. */
#include "tests/sim/afbc_model.h"

#include <stdlib.h>

// clang-format off
#define PIXELS "PPPPPPPPPPPPPPPP", { 1, 0 }
#define ORDER_420 "YYCYYYYCYYYYCYYYYCYY"
#define ORDER_422 "YCYYCYYCYYCYYCYYCYYCYYCY"
#define THREE(depth) { 0, (depth) }, { (depth), (depth) }, { 2 * (depth), (depth) }

const struct model_format model_formats[] = {
	{ "ABGR8888", { THREE(8), { 24, 8 } }, PIXELS, 0 },
	{ "ARGB8888", { { 16, 8 }, { 8, 8 }, { 0, 8 }, { 24, 8 } }, PIXELS, 0 },
	{ "RGBA8888", { { 24, 8 }, { 16, 8 }, { 8, 8 }, { 0, 8 } }, PIXELS, 0 },
	{ "BGRA8888", { { 24, 8 }, THREE(8) }, PIXELS, 0 },
	{ "XBGR8888", { THREE(8), { 24, 8 } }, PIXELS, 0xff000000 },
	{ "RGBX8888", { { 24, 8 }, { 16, 8 }, { 8, 8 }, { 0, 8 } }, PIXELS, 0xff000000 },
	{ "BGR888", { THREE(8) }, PIXELS, 0 },
	{ "RGB888", { { 16, 8 }, { 8, 8 }, { 0, 8 } }, PIXELS, 0 },
	{ "BGR565", { { 0, 5 }, { 5, 6 }, { 11, 5 } }, PIXELS, 0 },
	{ "RGB565", { { 11, 5 }, { 5, 6 }, { 0, 5 } }, PIXELS, 0 },
	{ "ABGR1555", { THREE(5), { 15, 1 } }, PIXELS, 0 },
	{ "RGBA5551", { { 15, 1 }, { 10, 5 }, { 5, 5 }, { 0, 5 } }, PIXELS, 0 },
	{ "ABGR2101010", { THREE(10), { 30, 2 } }, PIXELS, 0 },
	{ "ARGB2101010", { { 20, 10 }, { 10, 10 }, { 0, 10 }, { 30, 2 } }, PIXELS, 0 },
	{ "RGBA1010102", { { 30, 2 }, { 20, 10 }, { 10, 10 }, { 0, 10 } }, PIXELS, 0 },
	{ "BGRA1010102", { { 30, 2 }, THREE(10) }, PIXELS, 0 },
	{ "XYUV", { THREE(8) }, PIXELS, 0 },
	{ "VUY888", { THREE(8) }, PIXELS, 0 },
	{ "VYU30", { THREE(10), { 30, 2 } }, PIXELS, 0xc0000000 },
	{ "VUY101010", { THREE(10) }, PIXELS, 0 },
	{ "NV12AFBC", { THREE(8) }, ORDER_420, { 1, 1 }, 0 },
	{ "YUV10_420AFBC", { THREE(10) }, ORDER_420, { 1, 2 }, 0 },
	{ "NV16AFBC", { THREE(8) }, ORDER_422, { 1, 2 }, 0 },
	{ "YUYV", { THREE(8) }, ORDER_422, { 1, 2 }, 0 },
	{ "UYVY", { THREE(8) }, ORDER_422, { 1, 2 }, 0 },
	{ "Y210", { THREE(10) }, ORDER_422, { 2, 3 }, 0 },
};
// clang-format on

const size_t n_model_formats = ARRAY_SIZE(model_formats);

const struct model_format *model_format_named(const char *name)
{
	for (size_t i = 0; i < n_model_formats; i++) {
		if (strcmp(model_formats[i].name, name) == 0)
			return &model_formats[i];
	}
	abort();
}

static uint32_t ones(uint32_t bits)
{
	return (1U << bits) - 1;
}

/* across() and down() return how many pixels share one sample in each direction. */
static uint32_t across(const struct model_format *format, bool chroma)
{
	return chroma && format->order[0] == 'Y' ? 2 : 1;
}

static uint32_t down(const struct model_format *format, bool chroma)
{
	return chroma && format->order[2] == 'C' ? 2 : 1;
}

/*
 * Returns the range of the sample values in a patch of the test picture: none for style 0, the full
 * range for style 1, and a random one otherwise.
 */
static uint32_t random_spread(uint32_t style, uint32_t depth, struct rng *rng)
{
	if (style == 0)
		return 0;
	if (style == 1)
		return ones(depth);
	return ones(rng_range(rng, 0, depth));
}

struct model_picture model_random_picture(const struct model_format *format, uint32_t w, uint32_t h,
					  struct rng *rng)
{
	uint32_t *pixels = calloc((size_t)w * h, sizeof(*pixels));

	if (!pixels)
		abort();
	for (uint32_t patch = 0; patch < w * h / 128; patch++) {
		const uint32_t style = rng_range(rng, 0, 5);

		for (uint32_t c = 0; c < 4 && format->fields[c].depth; c++) {
			const struct model_field field = format->fields[c];
			const uint32_t max = ones(field.depth);
			const uint32_t spread = random_spread(style, field.depth, rng);
			const uint32_t base =
				rng_one_in(rng, 3) ? max - spread : rng_range(rng, 0, max - spread);
			const uint32_t dx = across(format, c > 0), dy = down(format, c > 0);
			uint32_t values[8][16];

			for (uint32_t i = 0; i < 128; i++) {
				const uint32_t x = i % 16, y = i / 16;

				values[y][x] = base + (style == 2 && !rng_one_in(rng, 9)
							       ? 0
							       : rng_range(rng, 0, spread));
				/*
				 * A test patch of style 3 repeats a 4x4 texture, and one of style 4
				 * has a single value in each 2x2 quad.
				 */
				if (style == 3 || style == 4)
					values[y][x] = style == 3 ? values[y % 4][x % 4]
								  : values[y & 6][x & 14];
				pixels[(patch / (w / 16) * 8 + y) * w + patch % (w / 16) * 16 +
				       x] |= values[y / dy * dy][x / dx * dx] << field.shift |
					     format->x_bits;
			}
		}
	}
	return (struct model_picture){ .format = format, .w = w, .h = h, .pixels = pixels };
}

struct bits {
	uint8_t bytes[128];
	uint32_t at;
};

static void put(struct bits *bits, uint32_t value, uint32_t n)
{
	for (uint32_t i = 0; i < n; i++, bits->at++)
		bits->bytes[bits->at / 8] |= (uint8_t)((value >> i & 1) << bits->at % 8);
}

static uint32_t take(struct bits *bits, uint32_t n)
{
	uint32_t value = 0;

	for (uint32_t i = 0; i < n; i++, bits->at++)
		value |= (bits->bytes[bits->at / 8] >> bits->at % 8 & 1U) << i;
	return value;
}

static void put_group(struct bits *bits, const uint32_t members[4], int32_t width)
{
	uint32_t zero = width > 1 ? 0 : 4;

	while (zero < 4 && members[zero] != 0)
		zero++;
	put(bits, zero, width > 1 ? 2 : 0);
	for (int32_t i = 0; i < 4 * width; i++)
		put(bits, members[i % 4] >> i / 4, (uint32_t)i % 4 != zero);
}

static void take_group(struct bits *bits, uint32_t members[4], int32_t width)
{
	const uint32_t zero = width > 1 ? take(bits, 2) : 4;

	for (int32_t i = 0; i < 4 * width; i++)
		members[i % 4] |= take(bits, (uint32_t)i % 4 != zero) << i / 4;
}

/* The indices of the pixels in each 2x2 quad of a 4x4 AFBC subblock. */
static const uint32_t quad_pixels[4][4] = {
	{ 0, 1, 4, 5 }, { 2, 3, 6, 7 }, { 8, 9, 12, 13 }, { 10, 11, 14, 15 }
};

struct component {
	bool flat, is_default;
	int32_t w, widths[4];
	uint32_t root, quads[4], leaves[4][4];
};

static int32_t bits_needed(const uint32_t members[4])
{
	int32_t width = 0;

	while ((members[0] | members[1] | members[2] | members[3]) >> width)
		width++;
	return width;
}

static struct component analyse(const uint32_t pixels[16], struct model_field field, bool fourth)
{
	struct component c = { .root = UINT32_MAX };
	int32_t widest = 0;

	for (uint32_t q = 0; q < 4; q++) {
		c.quads[q] = UINT32_MAX;
		for (uint32_t i = 0; i < 4; i++) {
			c.leaves[q][i] =
				pixels[quad_pixels[q][i]] >> field.shift & ones(field.depth);
			c.quads[q] = MIN(c.quads[q], c.leaves[q][i]);
		}
		for (uint32_t i = 0; i < 4; i++)
			c.leaves[q][i] -= c.quads[q];
		c.root = MIN(c.root, c.quads[q]);
		widest = MAX(widest, bits_needed(c.leaves[q]));
	}
	for (uint32_t q = 0; q < 4; q++)
		c.quads[q] -= c.root;
	c.w = MAX(bits_needed(c.quads), widest - 1);
	for (uint32_t q = 0; q < 4; q++)
		c.widths[q] = MAX(bits_needed(c.leaves[q]), c.w - 2);
	c.flat = widest == 0 && c.w == 0;
	c.is_default = c.flat && fourth && c.root == ones(field.depth);
	return c;
}

static void put_coded(struct bits *bits, const struct model_field *fields, uint32_t n,
		      const uint32_t pixels[16])
{
	struct component c[4] = { 0 };

	for (uint32_t i = 0; i < n; i++) {
		c[i] = analyse(pixels, fields[i], i == 3);

		const int32_t no_tree = c[i].is_default ? 14 : 15;

		put(bits, c[i].flat ? no_tree : c[i].w, fields[i].depth > 5 ? 4 : 3);
	}
	for (uint32_t i = 0; i < 4 * n; i++)
		put(bits, c[i / 4].widths[i % 4] - c[i / 4].w, c[i / 4].flat ? 0 : 2);
	for (uint32_t i = 0; i < n; i++)
		put(bits, c[i].root, c[i].is_default ? 0 : fields[i].depth);
	for (uint32_t i = 0; i < n; i++)
		put_group(bits, c[i].quads, c[i].w);
	for (uint32_t q = 0; q < 4; q++) {
		for (uint32_t i = 0; i < n; i++)
			put_group(bits, c[i].leaves[q], c[i].widths[q]);
	}
}

bool model_decode_subblock(const struct model_field *fields, uint32_t n, const uint8_t *bytes,
			   size_t size, uint32_t pixels[16])
{
	struct component c[4] = { 0 };
	struct bits bits = { 0 };
	bool valid = true;

	memcpy(bits.bytes, bytes, size);
	for (uint32_t i = 0; i < n; i++) {
		const uint32_t length = fields[i].depth > 5 ? 4 : 3, w = take(&bits, length);

		c[i].is_default = w == ones(length) - 1;
		c[i].flat = w >= ones(length) - 1;
		c[i].w = c[i].flat ? 0 : (int32_t)w;
	}
	for (uint32_t i = 0; i < 4 * n; i++) {
		const int32_t delta = (int32_t)take(&bits, c[i / 4].flat ? 0 : 2), w = c[i / 4].w;
		const int32_t width = w + (delta < 2 ? delta : delta - 4);

		if (width < 0 || MAX(w, width) > (int32_t)fields[i / 4].depth)
			return false;
		c[i / 4].widths[i % 4] = width;
	}
	for (uint32_t i = 0; i < n; i++)
		c[i].root = c[i].is_default ? ones(fields[i].depth) : take(&bits, fields[i].depth);
	for (uint32_t i = 0; i < n; i++)
		take_group(&bits, c[i].quads, c[i].w);
	for (uint32_t q = 0; q < 4; q++) {
		for (uint32_t i = 0; i < n; i++)
			take_group(&bits, c[i].leaves[q], c[i].widths[q]);
	}

	memset(pixels, 0, 16 * sizeof(*pixels));
	for (uint32_t k = 0; k < 16 * n; k++) {
		const uint32_t i = k / 16, q = k / 4 % 4;
		const uint32_t sample = c[i].root + c[i].quads[q] + c[i].leaves[q][k % 4];

		valid &= sample <= ones(fields[i].depth);
		pixels[quad_pixels[q][k % 4]] |= sample << fields[i].shift;
	}
	return valid && bits.at <= 8 * size;
}

/*
 * Encodes an AFBC subblock into `bits`, compressed or raw, whichever is smaller. Returns its code
 * for the superblock's header.
 */
static uint32_t put_subblock(struct bits *bits, const struct model_field *fields, uint32_t n,
			     uint32_t step, const uint32_t pixels[16])
{
	struct bits raw = { 0 };

	for (uint32_t i = 0; i < 16 * n; i++)
		put(&raw, pixels[i / n] >> fields[i % n].shift, fields[i % n].depth);
	put_coded(bits, fields, n, pixels);

	uint32_t code = 2;

	while (8 * code * step < bits->at)
		code++;
	bits->at = 8 * code * step;
	if (bits->at < raw.at)
		return code;
	*bits = raw;
	return 1;
}

/*
 * Copies one AFBC subblock's 16 pixels out of the picture, and returns whether they are all equal.
 */
static bool extract_subblock(const struct model_picture *picture, size_t block, uint32_t luma,
			     char kind, uint32_t pixels[16])
{
	static const uint32_t numbers[16] = {
		2, 3, 4, 5, 1, 0, 7, 6, 14, 15, 8, 9, 13, 12, 11, 10
	};
	const uint32_t dx = across(picture->format, kind == 'C'),
		       dy = down(picture->format, kind == 'C');
	const uint32_t luma_mask = ones(picture->format->fields[0].depth);
	const uint32_t yuv_mask = kind == 'Y' ? luma_mask : ~luma_mask;
	const uint32_t mask = kind == 'P' ? UINT32_MAX : yuv_mask;
	size_t index = 0;
	bool flat = true;

	while (numbers[index] != luma)
		index++;

	const size_t left = block % (picture->w / 16) * 16 + index % 4 / dx * dx * 4;
	const size_t top = block / (picture->w / 16) * 16 + index / 4 / dy * dy * 4;

	for (size_t i = 0; i < 16; i++) {
		pixels[i] =
			picture->pixels[(top + i / 4 * dy) * picture->w + left + i % 4 * dx] & mask;
		flat &= pixels[i] == pixels[0];
	}
	return flat;
}

static uint32_t count_components(const struct model_format *format, char kind)
{
	if (kind == 'Y')
		return 1;
	if (kind == 'C')
		return 2;
	return format->fields[3].depth ? 4 : 3;
}

static uint32_t code_bits(size_t n_codes)
{
	if (n_codes == 16)
		return 6;
	return n_codes == 20 ? 5 : 4;
}

size_t model_encode(const struct model_picture *picture, bool split, bool cbr, uint8_t *memory)
{
	const struct model_format *format = picture->format;
	const size_t n_blocks = picture->w * picture->h / 256, n_codes = strlen(format->order);
	size_t slot = 0, total = 0;

	for (size_t c = 0; c < 4; c++)
		slot += 32 * format->fields[c].depth / across(format, c > 0) / down(format, c > 0);
	slot = align_up(slot, 128);
	for (size_t block = 0; block < n_blocks; block++) {
		const size_t offset = align_up(16 * n_blocks, 64) + block * slot;
		int64_t flat_before[2] = { -1, -1 };
		struct bits header = { 0 };

		put(&header, (uint32_t)offset, n_codes == 20 ? 28 : 32);
		for (size_t i = 0, luma = 0, at = offset; i < n_codes; i++) {
			const char kind = format->order[i];
			const bool chroma = kind == 'C', second_half = split && i == n_codes / 2;
			const uint32_t n = count_components(format, kind);
			uint32_t pixels[16], code = 0;
			const bool flat =
				extract_subblock(picture, block, (uint32_t)luma, kind, pixels);
			struct bits bits = { 0 };

			if (second_half || (cbr && !chroma && luma % 4 == 0))
				flat_before[0] = flat_before[1] = -1;
			at = second_half ? offset + slot / 2 : at;
			if (!flat || flat_before[chroma] != pixels[0])
				code = put_subblock(&bits, format->fields + chroma, n,
						    format->steps[chroma], pixels);
			flat_before[chroma] = flat ? (int64_t)pixels[0] : -1;
			put(&header, code, code_bits(n_codes));
			memcpy(memory + at, bits.bytes, bits.at / 8);
			at += bits.at / 8;
			total += bits.at / 8;
			luma += !chroma;
		}
		memcpy(memory + 16 * block, header.bytes, 16);
	}
	return total;
}
