/*
 * The compression of a 4x4 AFBC subblock. Each colour component is stored as a tree of minima, and
 * a sample is the sum root + quad + leaf:
 *
 *   root    the minimum of all sixteen samples, at full depth
 *   quads   the minimum of each 2x2 quad, less the root: one group, `width` bits wide
 *   leaves  each sample less its quad's minimum: a group per quad, width - 2 to width + 1 bits wide
 *
 * A group is four values, ordered top left, top right, bottom left, bottom right. A group of width
 * 0 takes no bits, and a group of width 1 takes four. A wider group starts with two bits that name
 * a member that is zero, followed by the other three members, interleaved bit by bit. docs/afbc.md
 * gives the order of the fields.
 */
#ifndef SIM_AFBC_CODING_H
#define SIM_AFBC_CODING_H

#include "sim/afbc/layout.h"

enum {
	/*
	 * The AFBC decoder may read this many bytes before it finds that a subblock is too short.
	 */
	AFBC_READ_AHEAD = 96
};

enum afbc_shape {
	AFBC_TREE,
	/*
	 * Every sample of the component is all ones, so the AFBC subblock stores no value for it.
	 */
	AFBC_DEFAULT,
	/*
	 * Every sample of the component has the same value, which the AFBC subblock stores once, as
	 * the tree's root.
	 */
	AFBC_FLAT,
};

struct afbc_tree {
	enum afbc_shape shape;
	uint8_t width, leaf_widths[4];
	uint16_t root, quads[4], leaves[4][4];
};

/*
 * Returns the size of the field that gives a component's bit width in a compressed AFBC subblock.
 * The field's two highest values stand for AFBC_DEFAULT and AFBC_FLAT.
 */
static inline uint32_t afbc_width_field_bits(uint32_t depth)
{
	return depth > 5 ? 4 : 3;
}

static inline uint32_t afbc_group_bits(uint32_t width)
{
	return width < 2 ? 4 * width : 2 + 3 * width;
}

/*
 * Writes a compressed AFBC subblock: one coding tree for each colour component, padded with zeros
 * to `size` bytes. `size` must be enough for the trees.
 */
void afbc_write_trees(const struct afbc_kind *kind, const struct afbc_tree *trees, uint8_t *bytes,
		      uint32_t size);
/*
 * Decodes a compressed AFBC subblock into four rows of four packed pixel words, with rows `stride`
 * words apart. Returns false if the subblock is invalid.
 */
bool afbc_read_trees(const struct afbc_kind *kind, const uint8_t *bytes, uint32_t size,
		     uint32_t *words, size_t stride);

#endif
