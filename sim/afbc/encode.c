/*
 * Encodes or measures an AFBC superblock, choosing how to store each subblock as real encoders do.
 */
#include "sim/afbc/afbc.h"
#include "sim/afbc/coding.h"
#include "sim/afbc/raw.h"

struct subblock {
	const struct afbc_kind *kind;
	uint32_t words[16];
	bool flat;
	struct afbc_tree trees[N_CHANNELS];
};

static uint32_t bits_for(uint32_t value)
{
	return 31 - (uint32_t)__builtin_clz(2 * value + 1);
}

/*
 * Builds AFBC's coding tree of minimum values for one component's 4x4 samples, which are in raster
 * order. Returns the tree's coded size in bits.
 */
static uint32_t build_tree(struct afbc_tree *tree, const uint16_t samples[16], uint32_t depth,
			   bool may_default)
{
	uint32_t widest = 0, quads = 0;

	tree->root = UINT16_MAX;
	for (size_t quad = 0; quad < 4; quad++) {
		const uint16_t *s = samples + quad / 2 * 8 + quad % 2 * 2;
		const uint16_t least = MIN(MIN(s[0], s[1]), MIN(s[4], s[5]));
		uint32_t leaves = 0;

		for (size_t i = 0; i < 4; i++) {
			tree->leaves[quad][i] = (uint16_t)(s[i / 2 * 4 + i % 2] - least);
			leaves |= tree->leaves[quad][i];
		}
		tree->quads[quad] = least;
		tree->leaf_widths[quad] = (uint8_t)bits_for(leaves);
		tree->root = MIN(tree->root, least);
		widest |= leaves;
	}
	for (size_t quad = 0; quad < 4; quad++) {
		tree->quads[quad] = (uint16_t)(tree->quads[quad] - tree->root);
		quads |= tree->quads[quad];
	}
	if ((quads | widest) == 0) {
		tree->shape =
			may_default && tree->root == (1U << depth) - 1 ? AFBC_DEFAULT : AFBC_FLAT;
		return afbc_width_field_bits(depth) + (tree->shape == AFBC_FLAT ? depth : 0);
	}
	tree->shape = AFBC_TREE;
	tree->width = (uint8_t)bits_for(quads | widest >> 1);

	uint32_t bits = afbc_width_field_bits(depth) + 8 + depth + afbc_group_bits(tree->width);

	for (size_t quad = 0; quad < 4; quad++) {
		tree->leaf_widths[quad] = (uint8_t)MAX(tree->leaf_widths[quad], tree->width - 2);
		bits += afbc_group_bits(tree->leaf_widths[quad]);
	}
	return bits;
}

/*
 * No public sample buffer uses AFBC's YTR colour transform. To estimate sizes, YTR is assumed to be
 * JPEG 2000's reversible colour transform.
 */
static void assume_ytr(uint16_t samples[N_CHANNELS][16], uint8_t depths[N_CHANNELS])
{
	const int32_t bias = 1 << depths[CH_G];

	for (size_t i = 0; i < 16; i++) {
		const int32_t r = samples[CH_R][i], g = samples[CH_G][i], b = samples[CH_B][i];

		samples[0][i] = (uint16_t)((r + 2 * g + b) >> 2);
		samples[1][i] = (uint16_t)(r - g + bias);
		samples[2][i] = (uint16_t)(b - g + bias);
	}
	depths[0] = depths[CH_G];
	depths[1] = depths[2] = (uint8_t)(depths[0] + 1);
}

/*
 * Builds an AFBC subblock's coding trees, one for each component, and returns its header code: the
 * compressed size, or AFBC_CODE_RAW if compression would not make it smaller.
 */
static uint32_t choose_code(const struct afbc_layout *layout, struct subblock *subblock)
{
	const bool ytr = layout->options.ytr && !format_is_yuv(layout->format);
	struct afbc_kind kind = *subblock->kind;
	uint16_t samples[N_CHANNELS][16] = { 0 };
	uint32_t bits = 0;

	if (ytr) {
		const struct word_layout word = word_layout_packed(layout->format);

		memcpy(kind.depth, word.bits, sizeof(kind.depth));
		memcpy(kind.shift, word.shift, sizeof(kind.shift));
	}
	for (uint32_t c = 0; c < kind.n_components; c++) {
		for (size_t i = 0; i < 16; i++)
			samples[c][i] = (uint16_t)(subblock->words[i] >> kind.shift[c] &
						   ((1U << kind.depth[c]) - 1));
	}
	if (ytr)
		assume_ytr(samples, kind.depth);
	for (uint32_t c = 0; c < kind.n_components; c++)
		bits += build_tree(&subblock->trees[c], samples[c], kind.depth[c], c == 3);

	const uint32_t code = MAX((bits + 8U * kind.step - 1) / (8U * kind.step), 2);

	return code * kind.step < kind.raw_bytes ? code : AFBC_CODE_RAW;
}

/*
 * Extracts an AFBC subblock's pixel, luma or chroma bits from the superblock's pixel words. `luma`
 * is the number of the subblock or, for chroma, of a luma subblock that it covers.
 */
static void gather(const struct afbc_layout *layout, bool chroma, uint32_t luma,
		   const uint32_t *words, size_t stride, struct subblock *subblock)
{
	const struct afbc_kind *kind = &layout->kinds[chroma];
	const size_t across = chroma ? 2 : 1,
		     down = chroma ? layout->format->vsub * stride : stride;
	uint32_t mask = 0, differences = 0;

	words += chroma ? afbc_chroma_origin(layout, luma, stride)
			: afbc_subblock_y[luma] * stride + afbc_subblock_x[luma];
	for (uint32_t c = 0; c < kind->n_components; c++)
		mask |= ((1U << kind->depth[c]) - 1) << kind->shift[c];
	for (size_t y = 0; y < 4; y++) {
		for (size_t x = 0; x < 4; x++)
			subblock->words[4 * y + x] =
				(words[y * down + x * across] | layout->padding) & mask;
	}
	for (size_t i = 0; i < 16; i++)
		differences |= subblock->words[i] ^ subblock->words[0];
	subblock->kind = kind;
	subblock->flat = differences == 0;
}

/*
 * Returns whether the AFBC subblock at `index` starts a part of the superblock that may not copy
 * from earlier subblocks.
 */
static bool is_copy_barrier(const struct afbc_layout *layout, uint32_t index)
{
	return afbc_starts_half(layout, index) ||
	       (layout->options.cbr && index % (layout->n_codes / 4U) == 0);
}

/*
 * Chooses an AFBC superblock's header codes, and writes its payload to the memory at `slot`. If
 * `slot` is NULL, the payload is only measured.
 */
static struct afbc_payload code_block(const struct afbc_layout *layout, const uint32_t *words,
				      size_t stride, uint8_t codes[AFBC_MAX_CODES], uint8_t *slot)
{
	const bool plain = layout->options.plain;
	/*
	 * The payload size of each half of the superblock. Without split-block AFBC, only the first
	 * is used.
	 */
	uint32_t bytes[2] = { 0 };
	struct subblock subblock;
	/* The previous luma and chroma AFBC subblocks, and whether each may be copied. */
	uint32_t before[2][16];
	bool may_copy[2] = { false, false };

	for (uint32_t i = 0, luma = 0, half = 0; i < layout->n_codes; i++) {
		const bool chroma = afbc_is_chroma(layout, i);

		half += afbc_starts_half(layout, i);
		if (is_copy_barrier(layout, i))
			may_copy[0] = may_copy[1] = false;
		gather(layout, chroma, luma, words, stride, &subblock);
		luma += !chroma;
		if (may_copy[chroma] &&
		    memcmp(before[chroma], subblock.words, sizeof(subblock.words)) == 0) {
			codes[i] = AFBC_CODE_COPY;
			continue;
		}
		memcpy(before[chroma], subblock.words, sizeof(subblock.words));
		may_copy[chroma] = plain || subblock.flat;
		codes[i] = (uint8_t)(plain ? AFBC_CODE_RAW : choose_code(layout, &subblock));

		const uint32_t offset = half * layout->slot_bytes / 2 + bytes[half];
		const uint32_t size = afbc_code_bytes(subblock.kind, codes[i]);

		if (slot && codes[i] == AFBC_CODE_RAW)
			afbc_raw_pack(layout, subblock.kind, subblock.words, 4, slot + offset);
		else if (slot)
			afbc_write_trees(subblock.kind, subblock.trees, slot + offset, size);
		bytes[half] += size;
	}
	return (struct afbc_payload){ .bytes = (uint16_t)(bytes[0] + bytes[1]),
				      .later_bytes = (uint16_t)bytes[1] };
}

struct afbc_payload afbc_measure_block(const struct afbc_layout *layout, const uint32_t *words,
				       size_t stride)
{
	uint8_t codes[AFBC_MAX_CODES];

	return code_block(layout, words, stride, codes, NULL);
}

void afbc_encode_block(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by,
		       const uint32_t *words, size_t stride)
{
	const struct afbc_layout *layout = &buffer->layout;
	const uint64_t slot =
		afbc_slot_offset(layout, (uint64_t)buffer->blocks_w * buffer->blocks_h,
				 (uint64_t)by * buffer->blocks_w + bx);
	uint8_t *header = afbc_header(buffer, bx, by);
	uint8_t codes[AFBC_MAX_CODES];

	code_block(layout, words, stride, codes, buffer->data + slot);
	store32(header, (uint32_t)slot);
	for (uint32_t i = 0; i < layout->n_codes; i++)
		bits_put(header, layout->offset_bits + i * layout->code_bits, layout->code_bits,
			 codes[i]);
}
