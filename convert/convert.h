/* Converts between images and raw buffers, in every known pixel format and modifier. */
#ifndef CONVERT_CONVERT_H
#define CONVERT_CONVERT_H

#include "convert/tiling.h"
#include "io/file.h"
#include "sim/pixels/codec.h"

struct raw_layout {
	/*
	 * The buffer's format and planes. For a tiled buffer, this describes a tightly packed
	 * linear copy.
	 */
	struct storage storage;
	enum layout layout;
	struct tiling tiling;
	uint64_t size; /* The size of one frame in bytes. */
	/*
	 * The size in bytes of the smallest valid raw pixel file. A file may lack the padding of
	 * its last row, and for AFBC only the headers are required.
	 */
	uint64_t min_size;
};

/* What encoding or decoding found out about an AFBC buffer. */
struct afbc_findings {
	/*
	 * The buffer has the simulator's plain (uncompressed) packing, not Arm's real AFBC
	 * compression.
	 */
	bool plain;
	/* Counts of decoded and undecodable AFBC superblocks. Only decoding fills these in. */
	struct afbc_stats stats;
};

/*
 * Works out a raw buffer's layout from `given`, which has no memory attached yet. A pitch of 0
 * means tightly packed rows. A plane whose offset equals the first plane's is placed after the
 * previous plane.
 */
bool raw_layout_init(struct raw_layout *raw, const struct storage *given, uint64_t modifier,
		     struct error *error);

/*
 * Returns an upper bound on the bytes that decoding an AFBC frame can read. `bytes` must hold the
 * frame's headers, which end at `raw->min_size`.
 */
uint64_t raw_afbc_extent(const struct raw_layout *raw, const uint8_t *bytes);

/*
 * Encodes an image, which must have the width and height in `raw`, as a new buffer of raw pixel
 * data. The caller frees `bytes->data`, even on failure.
 */
bool raw_encode(const struct raw_layout *raw, const struct image *image, struct bytes *bytes,
		struct afbc_findings *findings, struct error *error);
/*
 * Decodes a raw buffer of at least `raw->min_size` bytes into `image`. The caller keeps ownership
 * of `bytes`, and releases the image with image_finish().
 */
bool raw_decode(const struct raw_layout *raw, struct bytes bytes, uint32_t depth,
		struct image *image, struct afbc_findings *findings, struct error *error);

#endif
