/* Between raw buffers, in any format and layout that we know, and pictures. */
#ifndef CONVERT_CONVERT_H
#define CONVERT_CONVERT_H

#include "convert/tiling.h"
#include "io/file.h"
#include "sim/pixels/codec.h"

struct raw_layout {
	struct storage storage; /* linear and tight, if the raw buffer is tiled */
	enum layout layout;
	struct tiling tiling;
	uint64_t size;	/* of one frame */
	uint64_t least; /* that a file must have: its last row's padding may be missing */
};

/* About the bytes that were written or read, if they are AFBC. */
struct afbc_findings {
	bool plain;
	struct afbc_stats stats; /* on reading */
};

/*
 * Works out the layout from `given`, which has no memory yet. A pitch of 0 means tight rows, and a
 * plane whose offset equals the first plane's follows the one before it.
 */
bool raw_layout_init(struct raw_layout *raw, const struct storage *given, uint64_t modifier,
		     struct error *error);

/* The most bytes that decoding an AFBC frame can read, given its first `raw->least` bytes. */
uint64_t raw_afbc_extent(const struct raw_layout *raw, const uint8_t *bytes);

/* The caller frees the bytes. The image has the layout's size. */
bool raw_encode(const struct raw_layout *raw, const struct image *image, struct bytes *bytes,
		struct afbc_findings *findings, struct error *error);
/* There are at least raw->least bytes. */
bool raw_decode(const struct raw_layout *raw, struct bytes bytes, uint32_t depth,
		struct image *image, struct afbc_findings *findings, struct error *error);

#endif
