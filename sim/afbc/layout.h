/* How a pixel format is cut into subblocks and components in AFBC. See docs/afbc.md. */
#ifndef SIM_AFBC_LAYOUT_H
#define SIM_AFBC_LAYOUT_H

#include "sim/word.h"

/* For a function that is made anew for each set of constant arguments. */
#define SPECIALISED static inline __attribute__((always_inline))

enum {
	AFBC_BLOCK = 16,
	AFBC_HEADER_BYTES = 16,
	AFBC_SUBBLOCKS = 16, /* not counting those of subsampled chroma */
	AFBC_MAX_CODES = 24,
	AFBC_CODE_COPY = 0, /* of the subblock before, of the same kind */
	AFBC_CODE_RAW = 1,  /* any higher code is the size of a coded subblock, in steps */
};

/* What a post or a modifier says about a buffer. */
struct afbc_options {
	bool ytr, split;
	bool cbr;   /* no copy crosses an 8x8 border; a reader need not know */
	bool plain; /* the plain packing, whatever the other options and the headers say */
};

/* What one kind of subblock holds: whole pixels, luma, or pairs of chroma. */
struct afbc_kind {
	uint8_t n_components;
	uint8_t depth[N_CHANNELS]; /* in the order of the coding */
	uint8_t shift[N_CHANNELS]; /* in a word of word_layout_packed(), with X bits on top */
	uint8_t raw_bytes, step;
	bool raw_is_words; /* a raw subblock is the packed words themselves */
};

struct afbc_layout {
	const struct format *format;
	struct afbc_options options;
	uint8_t offset_bits, n_codes, code_bits;
	uint32_t chroma_codes;		/* a bit for each code that is of chroma */
	struct afbc_kind kinds[2];	/* pixels or luma, then chroma */
	uint32_t padding;		/* a word's X bits, which we write as ones */
	uint32_t raw_bytes, slot_bytes; /* of a superblock */
};

/* The top left pixel of each subblock that is not chroma, by its number among those. */
extern const uint8_t afbc_subblock_x[AFBC_SUBBLOCKS], afbc_subblock_y[AFBC_SUBBLOCKS];

/* Whether the container can hold the format at all; format_has_afbc() is the hardware's view. */
bool afbc_can_pack(const struct format *format);
struct afbc_layout afbc_layout_of(const struct format *format, struct afbc_options options);

/* Whether no sample shows this real layout, so that it rests on the rules of the others. */
bool afbc_layout_is_assumed(const struct afbc_layout *layout);
/* Whether raw and copy subblocks mean the same in this layout as in the plain packing. */
bool afbc_layout_is_like_plain(const struct afbc_layout *layout);

/* Bytes in a raw subblock of the plain packing. */
static inline uint32_t afbc_raw_bytes(const struct format *format)
{
	return 2 * format_packed_bits(format);
}

/* Whether the plain packing passes without a warning, as it does for unsplit 32-bit RGBA. */
static inline bool afbc_packing_is_known(const struct format *format, bool split_block)
{
	return format_packed_bits(format) == 32 && !split_block;
}

/* The memory that the driver wants for this many superblocks: headers, then a slot for each. */
uint64_t afbc_buffer_bytes(const struct format *format, uint64_t n_blocks);
uint64_t afbc_slot_offset(const struct afbc_layout *layout, uint64_t n_blocks, uint64_t index);

static inline bool afbc_is_chroma(const struct afbc_layout *layout, uint32_t index)
{
	return layout->chroma_codes >> index & 1;
}

/* Whether a code is the first of a split superblock's second half. */
static inline bool afbc_starts_half(const struct afbc_layout *layout, uint32_t index)
{
	return layout->options.split && index == layout->n_codes / 2U;
}

static inline uint32_t afbc_code_bytes(const struct afbc_kind *kind, uint32_t code)
{
	return code == AFBC_CODE_RAW ? kind->raw_bytes : code * kind->step;
}

/* Where the chroma subblock that covers a luma subblock starts, among words `stride` apart. */
static inline size_t afbc_chroma_origin(const struct afbc_layout *layout, uint32_t luma,
					size_t stride)
{
	return (afbc_subblock_y[luma] & -(4U * layout->format->vsub)) * stride +
	       (afbc_subblock_x[luma] & 8U);
}

#endif
