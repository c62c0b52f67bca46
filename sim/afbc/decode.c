/*
 * Decodes an AFBC superblock into pixels, drawing magenta and black stripes over whatever cannot be
 * decoded.
 */
#include "sim/afbc/afbc.h"
#include "sim/afbc/coding.h"
#include "sim/afbc/raw.h"

/* Packs four 8-bit channel values into one pixel word at the format's depth. */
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

/* Draws magenta and black diagonal stripes over each AFBC subblock whose bit is set in `which`. */
static void draw_hatch(const struct format *format, uint32_t *words, size_t stride, uint32_t which)
{
	static const uint8_t colors[2][2][4] = {
		{ { 255, 0, 255, 255 }, { 0, 0, 0, 255 } },
		{ { 106, 202, 222, 255 }, { 16, 128, 128, 255 } },
	};
	const uint32_t stripes[2] = { word_from_bytes(format, colors[format_is_yuv(format)][0]),
				      word_from_bytes(format, colors[format_is_yuv(format)][1]) };

	for (uint32_t i = 0; i < AFBC_SUBBLOCKS; i++) {
		for (uint32_t k = 0; k < 16 && (which >> i & 1); k++) {
			const uint32_t x = afbc_subblock_x[i] + k % 4,
				       y = afbc_subblock_y[i] + k / 4;

			words[y * stride + x] = stripes[(x + y) / 4 % 2];
		}
	}
}

static bool can_decode(const struct afbc_layout *layout)
{
	return afbc_has_coding && !layout->options.ytr && !layout->options.plain;
}

static inline void copy_subblock(uint32_t *to, size_t stride, const void *from, size_t from_stride)
{
	for (size_t y = 0; y < 4; y++)
		memcpy(to + y * stride, (const uint8_t *)from + y * from_stride * sizeof(*to),
		       4 * sizeof(*to));
}

/*
 * Decodes one uncompressed or compressed AFBC subblock, which the caller has checked to be inside
 * the buffer. Returns false if the subblock cannot be decoded.
 */
static inline bool read_subblock(const struct afbc_buffer *buffer, const struct afbc_kind *kind,
				 uint32_t code, uint64_t offset, uint32_t *words, size_t stride)
{
	const uint8_t *bytes = buffer->data + offset;
	const uint32_t size = afbc_code_bytes(kind, code);

	prefetch(bytes, 8192); /* Prefetch the payloads of the next few AFBC superblocks. */
	if (code == AFBC_CODE_RAW && kind->raw_is_words) {
		copy_subblock(words, stride, bytes, 4);
		return true;
	}
	if (code == AFBC_CODE_RAW) {
		afbc_raw_unpack(&buffer->layout, kind, bytes, words, stride);
		return true;
	}
	if (!can_decode(&buffer->layout))
		return false;
	if (offset + AFBC_READ_AHEAD <= buffer->size)
		return afbc_read_trees(kind, bytes, size, words, stride);

	uint8_t padded[AFBC_READ_AHEAD] = { 0 };

	return afbc_read_trees(kind, memcpy(padded, bytes, size), size, words, stride);
}

/*
 * Merges the 4x4 Cb and Cr pairs of an AFBC chroma subblock into the pixel words that they cover,
 * which hold the luma.
 */
static void add_chroma(const uint32_t pairs[16], uint32_t vsub, uint32_t *words, size_t stride)
{
	for (size_t y = 0; y < (size_t)4 * vsub; y++) {
		const uint32_t *row = pairs + (y >> (vsub - 1)) * 4;

		for (size_t x = 0; x < 4; x++) {
			words[y * stride + 2 * x] |= row[x];
			words[y * stride + 2 * x + 1] |= row[x];
		}
	}
}

/*
 * Decodes an AFBC superblock's payload. Returns a bit mask of the subblocks that could not be
 * decoded.
 */
SPECIALISED uint32_t read_payload(const struct afbc_buffer *buffer, const struct afbc_block *block,
				  bool subsampled, uint32_t *words, size_t stride)
{
	const struct afbc_layout *layout = &buffer->layout;
	/* The number of AFBC luma subblocks that one chroma subblock covers. */
	const uint32_t covered = 2U * layout->format->vsub;
	uint32_t pairs[AFBC_MAX_CODES - AFBC_SUBBLOCKS][16] = { 0 };
	uint32_t counts[2] = { 0 }, failed = 0;
	/*
	 * The previous luma and chroma AFBC subblocks, which the next ones may copy. NULL if that
	 * subblock failed to decode.
	 */
	const uint32_t *last[2] = { NULL, NULL };
	uint64_t offset = block->payload.offset;

	for (uint32_t i = 0; i < (subsampled ? layout->n_codes : AFBC_SUBBLOCKS); i++) {
		const bool chroma = subsampled && afbc_is_chroma(layout, i);
		const struct afbc_kind *kind = &layout->kinds[chroma];
		const uint32_t number = counts[chroma]++, code = block->codes[i];
		const size_t step = chroma ? 4 : stride;
		uint32_t *to =
			chroma ? pairs[number]
			       : words + afbc_subblock_y[number] * stride + afbc_subblock_x[number];

		if (afbc_starts_half(layout, i))
			offset = (uint64_t)block->payload.offset + layout->slot_bytes / 2;
		if (code != AFBC_CODE_COPY) {
			last[chroma] =
				read_subblock(buffer, kind, code, offset, to, step) ? to : NULL;
			offset += afbc_code_bytes(kind, code);
		} else if (last[chroma]) {
			copy_subblock(to, step, last[chroma], step);
		}
		if (!last[chroma])
			failed |= chroma ? ((1U << covered) - 1) << number * covered : 1U << number;
	}
	for (uint32_t i = 0; i < counts[1]; i++)
		add_chroma(pairs[i], layout->format->vsub,
			   words + afbc_chroma_origin(layout, i * covered, stride), stride);
	return failed;
}

enum afbc_decode_result afbc_decode_block(const struct afbc_buffer *buffer, uint32_t bx,
					  uint32_t by, uint32_t *words, size_t stride)
{
	const struct afbc_layout *layout = &buffer->layout;
	struct afbc_block block;

	afbc_read_header(buffer, bx, by, &block);
	if (block.kind == AFBC_BLOCK_BROKEN) {
		draw_hatch(layout->format, words, stride, UINT16_MAX);
		return AFBC_BAD_HEADER;
	}
	if (block.kind == AFBC_BLOCK_SOLID) {
		const uint32_t word = word_from_bytes(layout->format, block.solid);

		for (size_t i = 0; i < (size_t)AFBC_BLOCK * AFBC_BLOCK; i++)
			words[i / AFBC_BLOCK * stride + i % AFBC_BLOCK] = word;
		return AFBC_UNCODED;
	}

	/* Passing `subsampled` as a constant lets the compiler specialise the loop. */
	const uint32_t failed = layout->chroma_codes
					? read_payload(buffer, &block, true, words, stride)
					: read_payload(buffer, &block, false, words, stride);

	if (!failed)
		return block.coded ? AFBC_DECODED : AFBC_UNCODED;
	draw_hatch(layout->format, words, stride, failed);
	if (layout->options.plain)
		return AFBC_BAD_HEADER;
	return can_decode(layout) ? AFBC_BAD_SUBBLOCK : AFBC_OPAQUE;
}

struct afbc_stats afbc_count_blocks(const struct afbc_buffer *buffer, struct rect blocks)
{
	uint32_t words[AFBC_BLOCK * AFBC_BLOCK] = { 0 };
	struct afbc_stats stats = { 0 };
	struct afbc_block block;

	for (int32_t by = blocks.y; by < blocks.y + blocks.h; by++) {
		for (int32_t bx = blocks.x; bx < blocks.x + blocks.w; bx++) {
			afbc_read_header(buffer, bx, by, &block);
			if (block.coded || block.kind == AFBC_BLOCK_BROKEN)
				afbc_stats_add(&stats, afbc_decode_block(buffer, bx, by, words,
									 AFBC_BLOCK));
		}
	}
	return stats;
}
