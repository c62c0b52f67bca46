/*
 * The coder and decoder of AFBC subblocks. Building with -Dafbc-coding=false omits only this file.
 */
#include "sim/afbc/coding.h"

#include "sim/afbc/afbc.h"

const bool afbc_has_coding = true;

struct bit_writer {
	uint8_t bytes[64 + sizeof(uint64_t)];
	uint32_t at; /* The position in `bytes` of the next bit to write. */
};

static void put_bits(struct bit_writer *writer, uint32_t value, uint32_t bits)
{
	uint8_t *to = writer->bytes + writer->at / 8;
	const uint64_t merged = *to | (uint64_t)value << writer->at % 8;

	memcpy(to, &merged, sizeof(merged));
	writer->at += bits;
}

/* Spreads out a 10-bit value for interleaving, by moving bit n to bit 3n. */
static uint32_t spread_bits(uint32_t value)
{
	value = (value | value << 16) & 0x030000ff;
	value = (value | value << 8) & 0x0300f00f;
	value = (value | value << 4) & 0x030c30c3;
	return (value | value << 2) & 0x09249249;
}

static void put_group(struct bit_writer *writer, const uint16_t members[4], uint32_t width)
{
	uint32_t zero = 0, value = 0;

	if (width < 2) {
		for (uint32_t i = 0; i < 4; i++)
			value |= (uint32_t)members[i] << i;
	} else {
		while (zero < 3 && members[zero] != 0)
			zero++;
		value = zero;
		for (uint32_t i = 0; i < 3; i++)
			value |= spread_bits(members[i + (i >= zero)]) << (2 + i);
	}
	put_bits(writer, value, afbc_group_bits(width));
}

void afbc_write_trees(const struct afbc_kind *kind, const struct afbc_tree *trees, uint8_t *bytes,
		      uint32_t size)
{
	const struct afbc_tree *branching[N_CHANNELS];
	struct bit_writer writer = { 0 };
	uint32_t n = 0;

	for (uint32_t c = 0; c < kind->n_components; c++) {
		const uint32_t bits = afbc_width_field_bits(kind->depth[c]);
		const uint32_t flat = (1U << bits) - 1;

		if (trees[c].shape == AFBC_TREE)
			branching[n++] = &trees[c];
		put_bits(&writer,
			 trees[c].shape == AFBC_TREE ? trees[c].width
						     : flat - (trees[c].shape == AFBC_DEFAULT),
			 bits);
	}
	for (uint32_t i = 0; i < 4 * n; i++)
		put_bits(&writer,
			 (branching[i / 4]->leaf_widths[i % 4] - branching[i / 4]->width) & 3, 2);
	for (uint32_t c = 0; c < kind->n_components; c++) {
		if (trees[c].shape != AFBC_DEFAULT)
			put_bits(&writer, trees[c].root, kind->depth[c]);
	}
	for (uint32_t i = 0; i < n; i++)
		put_group(&writer, branching[i]->quads, branching[i]->width);
	for (uint32_t quad = 0; quad < 4; quad++) {
		for (uint32_t i = 0; i < n; i++)
			put_group(&writer, branching[i]->leaves[quad],
				  branching[i]->leaf_widths[quad]);
	}
	memcpy(bytes, writer.bytes, size);
}

/*
 * The AFBC decoder keeps the four values of a 2x2 quad in the 16-bit lanes of one 64-bit integer,
 * so that decoding the quad takes only a few table lookups.
 */
#define EACH_LANE 0x0001000100010001ULL
#define EACH_BYTE 0x01010101U

/* lanes_of[] de-interleaves nine bits into three 16-bit lanes of three bits each. */
#define THIRD(v) (((v)&1ULL) | ((v) >> 2 & 2) | ((v) >> 4 & 4))
#define LANES(v) (THIRD(v) | THIRD((v) >> 1) << 16 | THIRD((v) >> 2) << 32)
#define LANES_4(v) LANES(v), LANES((v) + 1), LANES((v) + 2), LANES((v) + 3)
#define LANES_16(v) LANES_4(v), LANES_4((v) + 4), LANES_4((v) + 8), LANES_4((v) + 12)
#define LANES_64(v) LANES_16(v), LANES_16((v) + 16), LANES_16((v) + 32), LANES_16((v) + 48)
#define LANES_256(v) LANES_64(v), LANES_64((v) + 64), LANES_64((v) + 128), LANES_64((v) + 192)

static const uint64_t lanes_of[512] = { LANES_256(0), LANES_256(256) };

/*
 * A coded AFBC subblock stores values in groups of four, and groups[] is indexed by their bit
 * width. It gives the mask of the group's bits, in `wide` for a width of 2 or more and in `narrow`
 * otherwise, and the group's length in bits.
 */
#define GROUP(width)                                                                               \
	{                                                                                          \
		((1U << 3 * (width)) - 1) << 2 | 3, 0, 2 + 3 * (width)                             \
	}

static const struct group {
	uint32_t wide;
	uint16_t narrow, bits;
} groups[] = { { 0, 0, 0 }, { 0, 15, 4 }, GROUP(2), GROUP(3), GROUP(4), GROUP(5),
	       GROUP(6),    GROUP(7),	  GROUP(8), GROUP(9), GROUP(10) };

static inline uint32_t peek_bits(const uint8_t *bytes, uint32_t at)
{
	return (uint32_t)(load64(bytes + at / 8) >> at % 8);
}

static inline uint64_t read_group(const uint8_t *bytes, uint32_t *at, uint32_t width)
{
	static const uint64_t from_lane[4] = { ~0ULL, ~0ULL << 16, ~0ULL << 32, 0 };
	const struct group *group = &groups[width];
	const uint32_t bits = peek_bits(bytes, *at), wide = bits & group->wide;
	uint64_t three = lanes_of[wide >> 2 & 511] | lanes_of[wide >> 11 & 511] << 3;

	if (__builtin_expect(wide >> 20 != 0, 0))
		three |= lanes_of[wide >> 20 & 511] << 6 | lanes_of[wide >> 29] << 9;
	*at += group->bits;

	/*
	 * One of the four values is zero, and only its index is stored. Insert it by moving the
	 * 16-bit lanes at and after that index up by one.
	 */
	const uint64_t later = three & from_lane[wide & 3];

	return (three ^ later) | later << 16 |
	       ((bits & group->narrow) * 0x0000200040008001ULL & EACH_LANE);
}

typedef uint16_t halves __attribute__((vector_size(16)));
typedef uint32_t quad_words __attribute__((vector_size(16)));
typedef uint64_t quad_rows __attribute__((vector_size(16)));

static inline quad_words widen_lanes(uint64_t lanes)
{
	const halves low = (halves)(quad_rows){ lanes, 0 };

	return (quad_words)(halves){ low[0], 0, low[1], 0, low[2], 0, low[3], 0 };
}

/*
 * Adds four signed 2-bit deltas to a bit width, and returns the four sums in one byte each. A
 * negative sum gives a byte above 127.
 */
static inline uint32_t add_deltas(uint32_t width, uint32_t deltas)
{
	const uint32_t pairs = (deltas & 15) | (deltas & 0xf0) << 12;

	return (((pairs | pairs << 6) & 3 * EACH_BYTE) ^ 2 * EACH_BYTE) + (width - 2) * EACH_BYTE;
}

/*
 * Decodes the coding trees of an AFBC subblock's `n` components. A component with a single value
 * (AFBC_FLAT or AFBC_DEFAULT) is read as a tree whose bit widths are all 0, which consumes no bits.
 * When `n` and `depths` are constants, the loops unroll into straight-line code.
 */
SPECIALISED bool read_trees(uint32_t n, const uint8_t *depths, const uint8_t *shifts,
			    const uint8_t *bytes, uint32_t size, uint32_t *words, size_t stride)
{
	uint32_t widths[N_CHANNELS], leaf_widths[N_CHANNELS], at = 0, too_wide = 0;
	bool branches[N_CHANNELS], rooted[N_CHANNELS];
	uint64_t minima[N_CHANNELS], overflow = 0;
	const uint64_t head = load64(bytes);

#pragma GCC unroll 4
	for (uint32_t c = 0; c < n; c++) {
		const uint32_t bits = afbc_width_field_bits(depths[c]);
		const uint32_t flat = (1U << bits) - 1, field = (uint32_t)(head >> at) & flat;

		at += bits;
		branches[c] = field < flat - 1;
		rooted[c] = field != flat - 1;
		widths[c] = branches[c] ? field : 0;
	}
#pragma GCC unroll 4
	for (uint32_t c = 0; c < n; c++) {
		const uint32_t to_128 = 127U - depths[c];

		leaf_widths[c] = add_deltas(widths[c], branches[c] ? (uint8_t)(head >> at) : 0);
		at += branches[c] ? 8 : 0;
		too_wide |= (widths[c] + to_128) | leaf_widths[c] |
			    (leaf_widths[c] + to_128 * EACH_BYTE);
	}
	if (too_wide & 128 * EACH_BYTE)
		return false;
#pragma GCC unroll 4
	for (uint32_t c = 0; c < n; c++) {
		minima[c] = ((rooted[c] ? peek_bits(bytes, at) : UINT32_MAX) &
			     ((1U << depths[c]) - 1)) *
			    EACH_LANE;
		at += rooted[c] ? depths[c] : 0;
	}
#pragma GCC unroll 4
	for (uint32_t c = 0; c < n; c++)
		minima[c] += read_group(bytes, &at, widths[c]);

#pragma GCC unroll 4
	for (size_t quad = 0; quad < 4; quad++) {
		uint32_t *to = words + quad / 2 * 2 * stride + quad % 2 * 2;
		quad_words pixels = { 0 };

#pragma GCC unroll 4
		for (uint32_t c = 0; c < n; c++) {
			uint64_t samples = (uint16_t)(minima[c] >> 16 * quad) * EACH_LANE;

			/*
			 * Testing for a component with a single value, to skip reading its samples,
			 * pays off only for alpha, which usually has one.
			 */
			if (c < 3 || branches[c])
				samples += read_group(bytes, &at,
						      (uint8_t)(leaf_widths[c] >> 8 * quad));
			overflow |= samples & ~(((1U << depths[c]) - 1) * EACH_LANE);
			pixels |= widen_lanes(samples) << shifts[c];
		}

		const uint64_t top = ((quad_rows)pixels)[0], bottom = ((quad_rows)pixels)[1];

		memcpy(to, &top, sizeof(top));
		memcpy(to + stride, &bottom, sizeof(bottom));
	}
	return overflow == 0 && at <= 8 * size;
}

bool afbc_read_trees(const struct afbc_kind *kind, const uint8_t *bytes, uint32_t size,
		     uint32_t *words, size_t stride)
{
	static const uint8_t eights[N_CHANNELS] = { 8, 8, 8, 8 };
	const uint8_t *depths = kind->depth, *shifts = kind->shift;

	if (kind->n_components == 1)
		return read_trees(1, depths, shifts, bytes, size, words, stride);
	if (kind->n_components == 2)
		return read_trees(2, depths, shifts, bytes, size, words, stride);
	if (kind->n_components == 3)
		return memcmp(depths, eights, 3) == 0
			       ? read_trees(3, eights, shifts, bytes, size, words, stride)
			       : read_trees(3, depths, shifts, bytes, size, words, stride);
	return memcmp(depths, eights, 4) == 0
		       ? read_trees(4, eights, shifts, bytes, size, words, stride)
		       : read_trees(4, depths, shifts, bytes, size, words, stride);
}
