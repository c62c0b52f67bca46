/*
 * Coded subblocks. Each component is a tree of minima, and a sample is root + quad + leaf:
 *
 *   root    the least of all sixteen, at full depth
 *   quads   the least of each 2x2 quad, less the root: a group of `width` bits
 *   leaves  each pixel less its quad's least: a group for each quad, of width - 2 to width + 1
 *
 * Quads, and the pixels of a quad, go top left, top right, bottom left, bottom right. A group of
 * width 0 is empty, and one of width 1 is four bits. A wider one is two bits that name a member
 * that is zero, then the other three, interleaved by bit. docs/afbc.md has the order of the fields.
 */
#ifndef SIM_AFBC_CODING_H
#define SIM_AFBC_CODING_H

#include "sim/afbc/layout.h"

enum {
	/* The decoder may read this many bytes before it finds that a subblock is too short. */
	AFBC_READ_AHEAD = 96
};

enum afbc_shape {
	AFBC_TREE,
	AFBC_DEFAULT, /* all ones, with no root */
	AFBC_FLAT,    /* only a root */
};

struct afbc_tree {
	enum afbc_shape shape;
	uint8_t width, leaf_widths[4];
	uint16_t root, quads[4], leaves[4][4];
};

/* The two highest values of a component's width field stand for "default" and "flat". */
static inline uint32_t afbc_width_field_bits(uint32_t depth)
{
	return depth > 5 ? 4 : 3;
}

static inline uint32_t afbc_group_bits(uint32_t width)
{
	return width < 2 ? 4 * width : 2 + 3 * width;
}

/* Writes a tree for each component, and zeros up to `size`, which is enough for them. */
void afbc_write_trees(const struct afbc_kind *kind, const struct afbc_tree *trees, uint8_t *bytes,
		      uint32_t size);
/* Writes four rows of four packed words, `stride` words apart. False if the subblock is broken. */
bool afbc_read_trees(const struct afbc_kind *kind, const uint8_t *bytes, uint32_t size,
		     uint32_t *words, size_t stride);

#endif
