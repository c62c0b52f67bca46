/*
 * The AFBC container, with 16x16 superblocks.
 *
 * A buffer starts with a 16-byte header for each superblock, in raster order. A header is a
 * little-endian number: 32 bits of payload offset from the first header, then sixteen 6-bit
 * codes, one for each 4x4 subblock. If its first eight bytes are zero, the next four are one
 * R, G, B, A for the whole superblock.
 *
 * How compressed subblocks are coded is not public, so they are drawn as a hatch. A raw subblock
 * holds its pixels row by row, each packed as word_layout_packed() says. With subsampled chroma it
 * holds sixteen Y, then its Cb, then its Cr; that packing is our own.
 */
#ifndef SIM_AFBC_AFBC_H
#define SIM_AFBC_AFBC_H

#include "sim/word.h"
#include "util/rect.h"

enum {
	AFBC_BLOCK = 16,
	AFBC_HEADER_BYTES = 16,
	AFBC_SUBBLOCKS = 16,
	AFBC_CODE_COPY = 0, /* of the subblock before */
	AFBC_CODE_RAW = 1,  /* any higher code is a number of compressed bytes */
};

struct afbc_buffer {
	const struct format *format;
	uint8_t *data; /* the first header */
	uint64_t size; /* from there to the end of memory; the headers are known to fit */
	uint32_t blocks_w, blocks_h;
};

enum afbc_block_kind {
	AFBC_BLOCK_SOLID,
	AFBC_BLOCK_PAYLOAD,
	AFBC_BLOCK_BROKEN, /* its payload is outside the buffer, or starts with a copy */
};

struct afbc_block {
	enum afbc_block_kind kind;
	uint8_t solid[4];
	uint32_t payload_offset, payload_bytes;
	uint8_t codes[AFBC_SUBBLOCKS];
	bool compressed; /* has a subblock that we cannot decode */
};

/* The top left pixel of each subblock, by its number. */
extern const uint8_t afbc_subblock_x[AFBC_SUBBLOCKS], afbc_subblock_y[AFBC_SUBBLOCKS];

/* Bytes in a raw subblock. */
static inline uint32_t afbc_raw_bytes(const struct format *format)
{
	return 2 * format_packed_bits(format);
}

/* Whether open sources show how Arm packs raw subblocks: they do for 32-bit RGBA alone. */
static inline bool afbc_packing_is_known(const struct format *format, bool split_block)
{
	return format_packed_bits(format) == 32 && !split_block;
}

/* Whether the container can hold the format at all; format_has_afbc() is the hardware's view. */
bool afbc_can_pack(const struct format *format);
/* The memory that the driver wants for this many superblocks: headers, then a slot for each. */
uint64_t afbc_buffer_bytes(const struct format *format, uint64_t n_blocks);
uint64_t afbc_slot_offset(const struct format *format, uint64_t n_blocks, uint64_t index);

void afbc_read_header(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by,
		      struct afbc_block *block);

/* How many of some superblocks will show the hatch, and why. */
struct afbc_census {
	uint32_t compressed, broken;
};

struct afbc_census afbc_take_census(const struct afbc_buffer *buffer, struct rect blocks);

/* Writes a superblock as 16 rows of 16 packed words, `stride` words apart. */
void afbc_decode_block(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by, uint32_t *words,
		       size_t stride);
/* The offset from the first header of a pixel's bits, or of its header if there is no payload. */
uint64_t afbc_pixel_address(const struct afbc_buffer *buffer, uint32_t x, uint32_t y);

/* Stores a superblock in its slot, as raw and copy subblocks. Needs afbc_buffer_bytes(). */
void afbc_encode_block(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by,
		       const uint32_t *words, size_t stride);

#endif
