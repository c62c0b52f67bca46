/* Where each byte of a linear picture goes in a tiled buffer. */
#ifndef CONVERT_TILING_H
#define CONVERT_TILING_H

#include "scene/modifier.h"

struct tiling {
	enum layout layout;
	struct surface surface; /* its planes' offsets and pitches are the tiled buffer's */
	struct tile {
		uint32_t bytes, rows;
	} tiles[FORMAT_MAX_PLANES];
	uint64_t column_rows; /* for SAND */
	uint64_t size;
};

/*
 * Lays out a surface for a tiled modifier. A pitch of 0, or a later offset that is the first's,
 * gets its default. Fails if the format or a pitch does not suit the layout.
 */
bool tiling_init(struct tiling *tiling, const struct surface *surface, uint64_t modifier,
		 enum layout layout, struct error *error);
/* For byte x of row y of a plane. */
uint64_t tiling_address(const struct tiling *tiling, uint32_t plane, uint64_t x, uint64_t y);
/* Moves every row of a linear surface to or from tiling->size bytes. */
void tiling_transfer(const struct tiling *tiling, uint8_t *tiled, const struct surface *linear,
		     bool to_tiled);

#endif
