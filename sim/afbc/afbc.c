#include "sim/afbc/afbc.h"

/*  2  3  4  5
 *  1  0  7  6
 * 14 15  8  9
 * 13 12 11 10 */
const uint8_t afbc_subblock_x[] = { 4, 0, 0, 4, 8, 12, 12, 8, 8, 12, 12, 8, 4, 0, 0, 4 };
const uint8_t afbc_subblock_y[] = { 4, 4, 0, 0, 0, 0, 4, 4, 8, 8, 12, 12, 12, 12, 8, 8 };

enum {
	CODE_BITS = 6,
	FIRST_CODE_BIT = 32
};

bool afbc_can_pack(const struct format *format)
{
	const struct word_layout layout = word_layout_packed(format);

	return (format->model == MODEL_RGB || format->model == MODEL_YUV) && format->hsub <= 2 &&
	       layout.bits[CH_B] != 0 && layout.bits[CH_R] <= 10 &&
	       layout.bits[CH_A] == format->components[CH_A].bits &&
	       layout.shift[CH_B] + layout.bits[CH_B] + layout.bits[CH_A] <= 32;
}

uint64_t afbc_slot_offset(const struct format *format, uint64_t n_blocks, uint64_t index)
{
	const uint64_t slot_bytes =
		align_up((uint64_t)AFBC_SUBBLOCKS * afbc_raw_bytes(format), 128);

	return add_sat(align_up(n_blocks * AFBC_HEADER_BYTES, 64), mul_sat(index, slot_bytes));
}

uint64_t afbc_buffer_bytes(const struct format *format, uint64_t n_blocks)
{
	return afbc_slot_offset(format, n_blocks, n_blocks);
}

static uint64_t header_address(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by)
{
	return ((uint64_t)by * buffer->blocks_w + bx) * AFBC_HEADER_BYTES;
}

static uint32_t subblock_bytes(uint32_t code, uint32_t raw_bytes)
{
	return code == AFBC_CODE_RAW ? raw_bytes : code;
}

void afbc_read_header(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by,
		      struct afbc_block *block)
{
	const uint8_t *header = buffer->data + header_address(buffer, bx, by);

	*block = (struct afbc_block){ .kind = AFBC_BLOCK_SOLID };
	if (load64(header) == 0) {
		memcpy(block->solid, header + 8, sizeof(block->solid));
		return;
	}

	const uint32_t raw_bytes = afbc_raw_bytes(buffer->format);
	const uint64_t halves[2] = { load64(header + 4), load64(header + 8) >> 16 };

	block->payload_offset = load32(header);
	for (uint32_t i = 0; i < AFBC_SUBBLOCKS; i++) {
		block->codes[i] = (halves[i / 8] >> (i % 8 * CODE_BITS)) & 63;
		block->payload_bytes += subblock_bytes(block->codes[i], raw_bytes);
		block->compressed |= block->codes[i] > AFBC_CODE_RAW;
	}

	const bool inside = (uint64_t)block->payload_offset + block->payload_bytes <= buffer->size;

	block->kind = inside && block->codes[0] != AFBC_CODE_COPY ? AFBC_BLOCK_PAYLOAD
								  : AFBC_BLOCK_BROKEN;
}

struct afbc_census afbc_take_census(const struct afbc_buffer *buffer, struct rect blocks)
{
	struct afbc_census census = { 0 };
	struct afbc_block block;

	for (int32_t by = blocks.y; by < blocks.y + blocks.h; by++) {
		for (int32_t bx = blocks.x; bx < blocks.x + blocks.w; bx++) {
			afbc_read_header(buffer, bx, by, &block);
			census.broken += block.kind == AFBC_BLOCK_BROKEN;
			census.compressed += block.kind == AFBC_BLOCK_PAYLOAD && block.compressed;
		}
	}
	return census;
}

/* One word from four 8-bit values. */
static uint32_t word_from_bytes(const struct format *format, const uint8_t values[4])
{
	const struct word_layout layout = word_layout_packed(format);
	uint32_t word = 0;

	for (uint32_t c = 0; c < N_CHANNELS && layout.bits[c]; c++) {
		const uint32_t max = (1U << layout.bits[c]) - 1;

		word |= (format_is_yuv(format) ? values[c] * (max + 1) / 256
					       : (values[c] * max + 127) / 255)
			<< layout.shift[c];
	}
	return word;
}

/* Magenta and black diagonal stripes. */
static void draw_hatch(const struct format *format, uint32_t *words, size_t stride, uint32_t x0,
		       uint32_t y0, uint32_t size)
{
	static const uint8_t colors[2][2][4] = {
		{ { 255, 0, 255, 255 }, { 0, 0, 0, 255 } },
		{ { 106, 202, 222, 255 }, { 16, 128, 128, 255 } },
	};
	const uint32_t stripes[2] = { word_from_bytes(format, colors[format_is_yuv(format)][0]),
				      word_from_bytes(format, colors[format_is_yuv(format)][1]) };

	for (uint32_t y = y0; y < y0 + size; y++) {
		for (uint32_t x = x0; x < x0 + size; x++)
			words[y * stride + x] = stripes[(x + y) / 4 % 2];
	}
}

/* Where a pixel's sample of one channel starts in a raw subblock, in bits. */
static uint32_t sample_bit(const struct format *format, const struct word_layout *layout,
			   uint32_t channel, uint32_t x, uint32_t y)
{
	if (format->hsub == 1)
		return (y * 4 + x) *
			       (layout->shift[CH_B] + layout->bits[CH_B] + layout->bits[CH_A]) +
		       layout->shift[channel];
	if (channel == CH_Y)
		return (y * 4 + x) * layout->bits[CH_Y];
	return (16 + (channel - CH_CB) * (8 / format->vsub) + y / format->vsub * 2 + x / 2) *
	       layout->bits[CH_Y];
}

static void unpack_subblock(const struct format *format, const uint8_t *raw, uint32_t *words,
			    size_t stride)
{
	const struct word_layout layout = word_layout_packed(format);

	for (uint32_t y = 0; y < 4; y++) {
		for (uint32_t x = 0; x < 4; x++) {
			uint32_t word = 0;

			for (uint32_t c = 0; c < N_CHANNELS && layout.bits[c]; c++)
				word |= bits_get(raw, sample_bit(format, &layout, c, x, y),
						 layout.bits[c])
					<< layout.shift[c];
			words[y * stride + x] = word;
		}
	}
}

static void decode_payload(const struct afbc_buffer *buffer, const struct afbc_block *block,
			   uint32_t *words, size_t stride)
{
	const uint32_t raw_bytes = afbc_raw_bytes(buffer->format);
	const uint8_t *next = buffer->data + block->payload_offset;
	const uint8_t *raw = NULL;

	for (uint32_t i = 0; i < AFBC_SUBBLOCKS; i++) {
		uint32_t *to = words + afbc_subblock_y[i] * stride + afbc_subblock_x[i];

		if (block->codes[i] != AFBC_CODE_COPY)
			raw = block->codes[i] == AFBC_CODE_RAW ? next : NULL;
		next += subblock_bytes(block->codes[i], raw_bytes);

		if (!raw) {
			draw_hatch(buffer->format, words, stride, afbc_subblock_x[i],
				   afbc_subblock_y[i], 4);
		} else if (raw_bytes == 64) {
			prefetch(raw, 8192); /* the slots of the next few superblocks */
			for (size_t y = 0; y < 4; y++)
				memcpy(to + y * stride, raw + y * 16, 16);
		} else {
			unpack_subblock(buffer->format, raw, to, stride);
		}
	}
}

void afbc_decode_block(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by, uint32_t *words,
		       size_t stride)
{
	struct afbc_block block;

	afbc_read_header(buffer, bx, by, &block);
	if (block.kind == AFBC_BLOCK_PAYLOAD) {
		decode_payload(buffer, &block, words, stride);
	} else if (block.kind == AFBC_BLOCK_BROKEN) {
		draw_hatch(buffer->format, words, stride, 0, 0, AFBC_BLOCK);
	} else {
		const uint32_t word = word_from_bytes(buffer->format, block.solid);

		for (size_t i = 0; i < (size_t)AFBC_BLOCK * AFBC_BLOCK; i++)
			words[i / AFBC_BLOCK * stride + i % AFBC_BLOCK] = word;
	}
}

uint64_t afbc_pixel_address(const struct afbc_buffer *buffer, uint32_t x, uint32_t y)
{
	const struct word_layout layout = word_layout_packed(buffer->format);
	struct afbc_block block;

	afbc_read_header(buffer, x / AFBC_BLOCK, y / AFBC_BLOCK, &block);
	if (block.kind != AFBC_BLOCK_PAYLOAD)
		return header_address(buffer, x / AFBC_BLOCK, y / AFBC_BLOCK);

	uint64_t next = block.payload_offset, address = 0;

	for (uint32_t i = 0; i < AFBC_SUBBLOCKS; i++) {
		if (block.codes[i] == AFBC_CODE_RAW)
			address = next + sample_bit(buffer->format, &layout, 0, x % 4, y % 4) / 8;
		else if (block.codes[i] != AFBC_CODE_COPY)
			address = next;
		if (afbc_subblock_x[i] == (x & 12) && afbc_subblock_y[i] == (y & 12))
			break;
		next += subblock_bytes(block.codes[i], afbc_raw_bytes(buffer->format));
	}
	return address;
}

static void pack_subblock(const struct format *format, const uint32_t *words, size_t stride,
			  uint8_t raw[static 64])
{
	const struct word_layout layout = word_layout_packed(format);

	if (afbc_raw_bytes(format) == 64) {
		for (size_t y = 0; y < 4; y++)
			memcpy(raw + y * 16, words + y * stride, 16);
		return;
	}
	for (uint32_t i = 0; i < 16; i++) {
		for (uint32_t c = 0; c < N_CHANNELS && layout.bits[c]; c++)
			bits_put(raw, sample_bit(format, &layout, c, i % 4, i / 4), layout.bits[c],
				 word_field(words[i / 4 * stride + i % 4], &layout, c));
	}
}

void afbc_encode_block(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by,
		       const uint32_t *words, size_t stride)
{
	const uint32_t raw_bytes = afbc_raw_bytes(buffer->format);
	const uint64_t n_blocks = (uint64_t)buffer->blocks_w * buffer->blocks_h;
	const uint64_t slot =
		afbc_slot_offset(buffer->format, n_blocks, (uint64_t)by * buffer->blocks_w + bx);
	uint8_t *header = buffer->data + header_address(buffer, bx, by);
	uint8_t *next = buffer->data + slot;

	store32(header, (uint32_t)slot);
	for (uint32_t i = 0; i < AFBC_SUBBLOCKS; i++) {
		uint8_t raw[64] = { 0 };

		pack_subblock(buffer->format,
			      words + afbc_subblock_y[i] * stride + afbc_subblock_x[i], stride,
			      raw);

		const bool copy = i > 0 && memcmp(raw, next - raw_bytes, raw_bytes) == 0;

		bits_put(header, FIRST_CODE_BIT + i * CODE_BITS, CODE_BITS,
			 copy ? AFBC_CODE_COPY : AFBC_CODE_RAW);
		if (!copy) {
			memcpy(next, raw, raw_bytes);
			next += raw_bytes;
		}
	}
}
