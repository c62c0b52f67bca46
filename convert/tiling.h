/* Tiled modifiers: where each byte of a linear picture goes in a tiled buffer. */
#ifndef CONVERT_TILING_H
#define CONVERT_TILING_H

#include "scene/modifier.h"

struct tiling {
	enum layout layout;
	/* The picture, with the plane offsets and pitches of the tiled buffer. */
	struct surface surface;
	struct tile {
		uint32_t bytes, rows;
	} tiles[FORMAT_MAX_PLANES];
	uint64_t column_rows; /* The height of a column in rows, for Broadcom's SAND layout only. */
	uint64_t size;
};

/*
 * Lays out a surface for a tiled modifier. A pitch of 0 gets a default, and so does a later plane's
 * offset if it equals the first plane's. Fails if the format or a pitch does not suit the layout.
 */
bool tiling_init(struct tiling *tiling, const struct surface *surface, uint64_t modifier,
		 enum layout layout, struct error *error);
/* Returns the offset in the tiled buffer of byte x of row y of a plane. */
uint64_t tiling_address(const struct tiling *tiling, uint32_t plane, uint64_t x, uint64_t y);
/* Copies every row of a linear surface to or from a tiled buffer of `tiling->size` bytes. */
void tiling_transfer(const struct tiling *tiling, uint8_t *tiled, const struct surface *linear,
		     bool to_tiled);

#endif
