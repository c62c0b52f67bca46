/* How AFBC divides a pixel format into subblocks and components. See docs/afbc.md. */
#ifndef SIM_AFBC_LAYOUT_H
#define SIM_AFBC_LAYOUT_H

#include "sim/word.h"

/* Forces inlining, so that a function is compiled separately for each set of constant arguments. */
#define SPECIALISED static inline __attribute__((always_inline))

enum {
	AFBC_BLOCK = 16,
	AFBC_HEADER_BYTES = 16,
	/*
	 * The number of 4x4 subblocks in an AFBC superblock, not counting those of subsampled
	 * chroma.
	 */
	AFBC_SUBBLOCKS = 16,
	AFBC_MAX_CODES = 24,
	/* The AFBC subblock repeats the previous subblock of the same kind, luma or chroma. */
	AFBC_CODE_COPY = 0,
	/*
	 * The AFBC subblock is uncompressed. Any higher header code is the size of a compressed
	 * subblock, in units of afbc_kind.step bytes.
	 */
	AFBC_CODE_RAW = 1,
};

/* The AFBC options of a buffer, from an ADF post's flags or a DRM format modifier. */
struct afbc_options {
	bool ytr, split;
	/*
	 * AFBC's copy block restriction: no subblock copies another across an 8x8 border. Only the
	 * encoder needs it.
	 */
	bool cbr;
	/*
	 * Forces the simulator's plain (uncompressed) AFBC packing, whatever the other options and
	 * the buffer's headers say.
	 */
	bool plain;
};

/* Describes one kind of AFBC subblock, which holds whole pixels, luma, or pairs of chroma. */
struct afbc_kind {
	uint8_t n_components;
	/* The bit depth of each colour component, in the order in which AFBC codes them. */
	uint8_t depth[N_CHANNELS];
	/*
	 * Each colour component's bit position in a decoded pixel word (see word_layout_packed()).
	 * X padding bits go on top.
	 */
	uint8_t shift[N_CHANNELS];
	uint8_t raw_bytes, step;
	/*
	 * True if an uncompressed AFBC subblock is already an array of packed pixel words, and can
	 * be copied as it is.
	 */
	bool raw_is_words;
};

struct afbc_layout {
	const struct format *format;
	struct afbc_options options;
	uint8_t offset_bits, n_codes, code_bits;
	/* A bit mask of the codes in an AFBC header that belong to chroma subblocks. */
	uint32_t chroma_codes;
	/*
	 * Describes the AFBC subblocks that hold whole pixels or luma, then those that hold chroma.
	 */
	struct afbc_kind kinds[2];
	/* A mask of the X padding bits in a pixel word, which are encoded as ones. */
	uint32_t padding;
	/*
	 * The size of an uncompressed AFBC superblock, and of the space that the buffer reserves
	 * for its payload.
	 */
	uint32_t raw_bytes, slot_bytes;
};

/* The position of each AFBC subblock of pixels or luma within its superblock, in coding order. */
extern const uint8_t afbc_subblock_x[AFBC_SUBBLOCKS], afbc_subblock_y[AFBC_SUBBLOCKS];

/*
 * Returns whether the simulator can store the format as AFBC at all. format_has_afbc() says whether
 * the hardware supports that.
 */
bool afbc_can_pack(const struct format *format);
struct afbc_layout afbc_layout_of(const struct format *format, struct afbc_options options);

/*
 * Returns whether this variant of Arm's real AFBC packing is inferred from the other variants,
 * because no public sample buffer has it.
 */
bool afbc_layout_is_assumed(const struct afbc_layout *layout);
/*
 * Returns whether uncompressed and copied subblocks mean the same in this AFBC layout as in the
 * simulator's plain packing.
 */
bool afbc_layout_is_like_plain(const struct afbc_layout *layout);

/* Returns the size of an uncompressed AFBC subblock in the simulator's plain packing. */
static inline uint32_t afbc_raw_bytes(const struct format *format)
{
	return 2 * format_packed_bits(format);
}

/*
 * Returns whether the simulator's plain (uncompressed) AFBC packing is also valid in Arm's real
 * packing, and so needs no warning. That is true for 32-bit RGBA without split block.
 */
static inline bool afbc_packing_is_known(const struct format *format, bool split_block)
{
	return format_packed_bits(format) == 32 && !split_block;
}

/*
 * Returns the buffer size that the driver requires for this many AFBC superblocks: the headers,
 * then room for each superblock's payload.
 */
uint64_t afbc_buffer_bytes(const struct format *format, uint64_t n_blocks);
uint64_t afbc_slot_offset(const struct afbc_layout *layout, uint64_t n_blocks, uint64_t index);

static inline bool afbc_is_chroma(const struct afbc_layout *layout, uint32_t index)
{
	return layout->chroma_codes >> index & 1;
}

/*
 * Returns whether the AFBC header code at `index` starts the second half of a split-block
 * superblock.
 */
static inline bool afbc_starts_half(const struct afbc_layout *layout, uint32_t index)
{
	return layout->options.split && index == layout->n_codes / 2U;
}

static inline uint32_t afbc_code_bytes(const struct afbc_kind *kind, uint32_t code)
{
	return code == AFBC_CODE_RAW ? kind->raw_bytes : code * kind->step;
}

/*
 * Returns the index of the top left pixel of the AFBC chroma subblock that covers luma subblock
 * number `luma`, in a superblock whose rows are `stride` words apart.
 */
static inline size_t afbc_chroma_origin(const struct afbc_layout *layout, uint32_t luma,
					size_t stride)
{
	return (afbc_subblock_y[luma] & -(4U * layout->format->vsub)) * stride +
	       (afbc_subblock_x[luma] & 8U);
}

#endif
