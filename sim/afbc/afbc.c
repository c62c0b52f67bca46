/*
 * Reads AFBC headers, to find where each payload is and whether a buffer has Arm's real packing or
 * the simulator's plain one.
 */
#include "sim/afbc/afbc.h"

#include "sim/afbc/raw.h"

/*
 * An AFBC copy subblock repeats an earlier subblock, so it cannot come first. Returns true if
 * neither the first luma code nor the first chroma code in `codes` is a copy.
 */
static bool starts_without_copy(const struct afbc_layout *layout, const uint8_t *codes)
{
	return codes[0] != AFBC_CODE_COPY &&
	       (!layout->chroma_codes ||
		codes[__builtin_ctz(layout->chroma_codes)] != AFBC_CODE_COPY);
}

static bool payload_is_valid(const struct afbc_buffer *buffer, const struct afbc_block *block)
{
	const struct afbc_layout *layout = &buffer->layout;
	const uint64_t offset = block->payload.offset, later = block->payload.later_bytes;

	if (offset + block->payload.bytes - later > buffer->size ||
	    !starts_without_copy(layout, block->codes))
		return false;
	return !layout->options.split ||
	       (offset + layout->slot_bytes / 2 + later <= buffer->size &&
		starts_without_copy(layout, block->codes + layout->n_codes / 2));
}

/*
 * Unpacks an AFBC header's subblock codes, and adds up the payload bytes of each half of the
 * superblock. Returns whether any subblock is compressed.
 */
SPECIALISED bool read_codes(const struct afbc_layout *layout, uint32_t n, uint32_t bits,
			    uint64_t low, uint64_t high, uint8_t *restrict codes, uint32_t bytes[2])
{
	const uint32_t first = 128 - n * bits, half = n / 2;
	const uint64_t halves[2] = { low >> first | high << (64 - first),
				     high >> (64 - half * bits) };
	uint32_t all = 0;

	for (uint32_t h = 0; h < 2; h++) {
		for (uint32_t k = 0; k < half; k++) {
			const uint32_t code =
				(uint32_t)(halves[h] >> k * bits) & ((1U << bits) - 1);
			const bool chroma =
				n > AFBC_SUBBLOCKS && afbc_is_chroma(layout, h * half + k);

			codes[h * half + k] = (uint8_t)code;
			bytes[h] += afbc_code_bytes(&layout->kinds[chroma], code);
			all |= code;
		}
	}
	return all > AFBC_CODE_RAW;
}

void afbc_read_header(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by,
		      struct afbc_block *block)
{
	const struct afbc_layout *layout = &buffer->layout;
	const uint8_t *header = afbc_header(buffer, bx, by);
	const uint64_t low = load64(header), high = load64(header + 8);

	*block = (struct afbc_block){ .kind = AFBC_BLOCK_SOLID };
	if (low == 0) {
		store32(block->solid, (uint32_t)high);
		return;
	}

	uint32_t bytes[2] = { 0 };

	/* Without subsampled chroma, passing constants lets the compiler specialise the loop. */
	block->coded = layout->chroma_codes ? read_codes(layout, layout->n_codes, layout->code_bits,
							 low, high, block->codes, bytes)
					    : read_codes(layout, AFBC_SUBBLOCKS, 6, low, high,
							 block->codes, bytes);
	block->payload.offset = (uint32_t)(low & ((1ULL << layout->offset_bits) - 1));
	block->payload.bytes = (uint16_t)(bytes[0] + bytes[1]);
	block->payload.later_bytes = (uint16_t)(layout->options.split ? bytes[1] : 0);
	block->kind = payload_is_valid(buffer, block) ? AFBC_BLOCK_PAYLOAD : AFBC_BLOCK_BROKEN;
}

/*
 * Returns whether an AFBC header fits the simulator's plain (uncompressed) packing: a solid colour,
 * or sixteen 6-bit subblock codes that are all 0 or 1.
 */
static bool reads_as_plain(const uint8_t *header)
{
	const uint64_t upper_bits = 0xfbefbefbefbe;

	return load64(header) == 0 ||
	       ((load64(header + 4) | load64(header + 8) >> 16) & upper_bits) == 0;
}

/*
 * Detects whether an AFBC buffer has Arm's real packing or the simulator's plain one. A header that
 * is invalid in both is ignored, so that one corrupt header affects only its own superblock.
 */
void afbc_detect_packing(struct afbc_buffer *buffer)
{
	struct afbc_block block;

	for (uint32_t by = 0; by < buffer->blocks_h && !buffer->layout.options.plain; by++) {
		for (uint32_t bx = 0; bx < buffer->blocks_w; bx++) {
			if (reads_as_plain(afbc_header(buffer, bx, by)))
				continue;
			afbc_read_header(buffer, bx, by, &block);
			if (block.kind == AFBC_BLOCK_PAYLOAD)
				return;
		}
	}
	buffer->layout =
		afbc_layout_of(buffer->layout.format, (struct afbc_options){ .plain = true });
}

uint64_t afbc_pixel_address(const struct afbc_buffer *buffer, uint32_t x, uint32_t y)
{
	const struct afbc_layout *layout = &buffer->layout;
	struct afbc_block block;

	afbc_read_header(buffer, x / AFBC_BLOCK, y / AFBC_BLOCK, &block);
	if (block.kind != AFBC_BLOCK_PAYLOAD)
		return (uint64_t)(afbc_header(buffer, x / AFBC_BLOCK, y / AFBC_BLOCK) -
				  buffer->data);

	uint64_t next = block.payload.offset, address = 0;

	for (uint32_t i = 0, luma = 0; i < layout->n_codes; i++) {
		const bool chroma = afbc_is_chroma(layout, i);

		if (afbc_starts_half(layout, i))
			next = (uint64_t)block.payload.offset + layout->slot_bytes / 2;
		if (!chroma && block.codes[i] != AFBC_CODE_COPY)
			address = next + (block.codes[i] == AFBC_CODE_RAW
						  ? afbc_raw_pixel_bit(layout, x % 4, y % 4) / 8
						  : 0);
		if (!chroma && afbc_subblock_x[luma] == (x & 12) &&
		    afbc_subblock_y[luma] == (y & 12))
			break;
		luma += !chroma;
		next += afbc_code_bytes(&layout->kinds[chroma], block.codes[i]);
	}
	return address;
}
