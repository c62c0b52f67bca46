/*
 * AFBC (Arm Frame Buffer Compression) buffers with 16x16 superblocks. See docs/afbc.md.
 *
 * A buffer starts with a 16-byte header for each superblock, in raster order. A header is a
 * little-endian number that holds the payload's offset from the first header, then a code for each
 * 4x4 subblock. The code says whether the subblock is a copy of the previous one, raw, or coded
 * (compressed). If a header's first eight bytes are zero, the next four are a solid R, G, B, A
 * colour for the whole superblock.
 *
 * There are two packings. The real packing is AFBC as public sample buffers show it. The plain
 * packing is the simulator's own: it has only raw and copy subblocks, sixteen codes for any chroma
 * subsampling, R as the first component, and no split blocks. The headers show which packing a
 * buffer has.
 *
 * Another process may write to a buffer while it is being read, so no byte is trusted to stay the
 * same between two reads.
 */
#ifndef SIM_AFBC_AFBC_H
#define SIM_AFBC_AFBC_H

#include "sim/afbc/layout.h"
#include "util/rect.h"

struct afbc_buffer {
	struct afbc_layout layout;
	uint8_t *data; /* Points at the first AFBC superblock's header. */
	/*
	 * The bytes from `data` to the end of the AFBC buffer. The superblock headers are known to
	 * fit.
	 */
	uint64_t size;
	uint32_t blocks_w, blocks_h;
};

/* The location and size of a superblock's payload, which is in two parts with split-block AFBC. */
struct afbc_payload {
	uint32_t offset;
	uint16_t bytes;
	/*
	 * How many of `bytes` are in the second part of a split-block AFBC payload. That part
	 * starts half of the superblock's reserved space after `offset`.
	 */
	uint16_t later_bytes;
};

enum afbc_block_kind {
	AFBC_BLOCK_SOLID,
	AFBC_BLOCK_PAYLOAD,
	/*
	 * The AFBC header is invalid: its payload is outside the buffer, or starts with a subblock
	 * that copies a previous one.
	 */
	AFBC_BLOCK_BROKEN,
};

struct afbc_block {
	enum afbc_block_kind kind;
	uint8_t solid[4];
	struct afbc_payload payload;
	uint8_t codes[AFBC_MAX_CODES];
	/* The AFBC superblock has a compressed subblock, one that is neither raw nor a copy. */
	bool coded;
};

/*
 * The result of decoding an AFBC superblock. For AFBC_OPAQUE and the values after it, some or all
 * of the superblock is drawn as magenta and black stripes.
 */
enum afbc_decode_result {
	AFBC_UNCODED,
	AFBC_DECODED,
	/*
	 * The AFBC superblock cannot be decoded, because it uses the YTR colour transform or the
	 * build has no decoder.
	 */
	AFBC_OPAQUE,
	AFBC_BAD_HEADER,
	AFBC_BAD_SUBBLOCK,
};

/*
 * Counts of AFBC superblocks by decode result. In order, the fields count AFBC_DECODED,
 * AFBC_OPAQUE, AFBC_BAD_HEADER and AFBC_BAD_SUBBLOCK.
 */
struct afbc_stats {
	uint32_t decoded, opaque, bad_header, bad_subblock;
};

static inline void afbc_stats_add(struct afbc_stats *stats, enum afbc_decode_result result)
{
	stats->decoded += result == AFBC_DECODED;
	stats->opaque += result == AFBC_OPAQUE;
	stats->bad_header += result == AFBC_BAD_HEADER;
	stats->bad_subblock += result == AFBC_BAD_SUBBLOCK;
}

static inline uint32_t afbc_stats_hatched(const struct afbc_stats *stats)
{
	return stats->opaque + stats->bad_header + stats->bad_subblock;
}

/* False if the build leaves out the AFBC coder and decoder (-Dafbc-coding=false). */
extern const bool afbc_has_coding;

/*
 * Recognises, from its headers, an AFBC buffer that malidp-sim wrote in its own simplified layout
 * instead of Arm's, and switches the buffer's layout to match.
 */
void afbc_detect_packing(struct afbc_buffer *buffer);

static inline uint8_t *afbc_header(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by)
{
	return buffer->data + ((uint64_t)by * buffer->blocks_w + bx) * AFBC_HEADER_BYTES;
}

void afbc_read_header(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by,
		      struct afbc_block *block);

/*
 * Decodes an AFBC superblock into 16 rows of 16 packed pixel words, with rows `stride` words apart.
 */
enum afbc_decode_result afbc_decode_block(const struct afbc_buffer *buffer, uint32_t bx,
					  uint32_t by, uint32_t *words, size_t stride);
struct afbc_stats afbc_count_blocks(const struct afbc_buffer *buffer, struct rect blocks);
/*
 * Returns where a pixel is stored, as an offset from the first AFBC header. In an uncompressed
 * subblock that is the pixel's own bits (its luma, if chroma is subsampled). Otherwise it is the
 * start of the compressed subblock, or the header if the superblock has no payload.
 */
uint64_t afbc_pixel_address(const struct afbc_buffer *buffer, uint32_t x, uint32_t y);

/*
 * Encodes an AFBC superblock into the space reserved for its payload, and writes its header. Arm's
 * real packing requires afbc_has_coding, and cannot be written with the YTR colour transform.
 */
void afbc_encode_block(const struct afbc_buffer *buffer, uint32_t bx, uint32_t by,
		       const uint32_t *words, size_t stride);
/*
 * Returns the payload size that a superblock's pixels would have in Arm's real AFBC packing. With
 * the YTR colour transform the size is an estimate.
 */
struct afbc_payload afbc_measure_block(const struct afbc_layout *layout, const uint32_t *words,
				       size_t stride);

#endif
