/*
 * AFBC buffers with 16x16 superblocks, as docs/afbc.md describes them.
 *
 * A buffer starts with a 16-byte header for each superblock, in raster order. A header is a
 * little-endian number: the payload's offset from the first header, then a code for each 4x4
 * subblock. If its first eight bytes are zero, the next four are one R, G, B, A for the whole
 * superblock.
 *
 * There are two packings. The real one is what public samples show. The plain one is our own: only
 * raw and copy subblocks, sixteen codes for any sampling, R first, and never split. The headers
 * tell which a buffer has.
 *
 * Another process may write to a buffer while it is read, so no byte is trusted to stay the same.
 */
#ifndef SIM_AFBC_AFBC_H
#define SIM_AFBC_AFBC_H

#include "sim/afbc/layout.h"
#include "util/rect.h"

struct afbc_buffer {
	struct afbc_layout layout;
	uint8_t *data; /* the first header */
	uint64_t size; /* from there to the end of memory; the headers are known to fit */
	uint32_t blocks_w, blocks_h;
};

/* What a superblock has to be read from: one piece or, if it is split, two. */
struct afbc_payload {
	uint32_t offset;
	uint16_t bytes;
	uint16_t later_bytes; /* those of them that start half a slot after the offset */
};

enum afbc_block_kind {
	AFBC_BLOCK_SOLID,
	AFBC_BLOCK_PAYLOAD,
	AFBC_BLOCK_BROKEN, /* its payload is outside the buffer, or starts with a copy */
};

struct afbc_block {
	enum afbc_block_kind kind;
	uint8_t solid[4];
	struct afbc_payload payload;
	uint8_t codes[AFBC_MAX_CODES];
	bool coded; /* has a subblock that is neither raw nor a copy */
};

/* How decoding a superblock went. From AFBC_OPAQUE on, some or all of it is a hatch. */
enum afbc_decode_result {
	AFBC_UNCODED,
	AFBC_DECODED,
	AFBC_OPAQUE, /* coded under YTR, or in a build that has no decoder */
	AFBC_BAD_HEADER,
	AFBC_BAD_SUBBLOCK,
};

/* How many superblocks had each verdict but the first. */
struct afbc_stats {
	uint32_t decoded, compressed, broken, damaged;
};

static inline void afbc_stats_add(struct afbc_stats *stats, enum afbc_decode_result verdict)
{
	stats->decoded += verdict == AFBC_DECODED;
	stats->compressed += verdict == AFBC_OPAQUE;
	stats->broken += verdict == AFBC_BAD_HEADER;
	stats->damaged += verdict == AFBC_BAD_SUBBLOCK;
}

static inline uint32_t afbc_stats_hatched(const struct afbc_stats *stats)
{
	return stats->compressed + stats->broken + stats->damaged;
}

/* False if the build leaves out the coder and the decoder. */
extern const bool afbc_has_coding;

/* Changes the buffer's layout to the plain one if that is what its headers show. */
void afbc_detect_packing(struct afbc_buffer *buffer);

static inline uint8_t *afbc_header(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by)
{
	return buffer->data + ((uint64_t)by * buffer->blocks_w + bx) * AFBC_HEADER_BYTES;
}

void afbc_read_header(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by,
		      struct afbc_block *block);

/* Writes a superblock as 16 rows of 16 packed words, `stride` words apart. */
enum afbc_decode_result afbc_decode_block(const struct afbc_buffer *buffer, uint32_t bx,
					  uint32_t by, uint32_t *words, size_t stride);
struct afbc_stats afbc_count_blocks(const struct afbc_buffer *buffer, struct rect blocks);
/*
 * The offset from the first header of a pixel's bits (with subsampling, its luma's), of its
 * subblock if that is coded, or of its header if there is no payload.
 */
uint64_t afbc_pixel_address(const struct afbc_buffer *buffer, uint32_t x, uint32_t y);

/* Stores a superblock in its slot. The real packing needs afbc_has_coding, and has no YTR. */
void afbc_encode_block(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by,
		       const uint32_t *words, size_t stride);
/* The payload that a superblock would have in a real layout. Under YTR it is an estimate. */
struct afbc_payload afbc_measure_block(const struct afbc_layout *layout, const uint32_t *words,
				       size_t stride);

#endif
