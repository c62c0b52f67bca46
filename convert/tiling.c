#include "convert/tiling.h"

#include <inttypes.h>

static struct tile tile_of_pixels(const struct format *format, uint32_t plane, uint32_t w,
				  uint32_t h)
{
	const struct format_plane *block = &format->planes[plane];

	if (w % block->block_w != 0 || (plane == 0 && block->block_h > 1))
		return (struct tile){ 0 };
	return (struct tile){ (uint32_t)format_row_bytes(format, plane, w),
			      format_rows(format, plane, h) };
}

/*
 * Returns the size of a plane's tiles. If the format does not suit the layout, the tile has no rows
 * and `*needs` describes the formats that would.
 */
static struct tile tile_of(const struct format *format, uint32_t plane, uint64_t modifier,
			   enum layout layout, const char **needs)
{
	const uint32_t fourcc = format_fourcc(format);
	const uint32_t column = 32U << ((modifier - 2) & 3);
	const struct tile none = { 0 };

	*needs = "a format whose pixels fill its tiles";
	switch (layout) {
	case LAYOUT_INTEL_X:
		return (struct tile){ 512, 8 };
	case LAYOUT_INTEL_Y:
		return (struct tile){ 128, 32 };
	case LAYOUT_TEGRA:
		return (struct tile){ 16, 16 };
	case LAYOUT_VIVANTE:
	case LAYOUT_VIVANTE_SUPER:
		*needs = "a format with one plane of whole pixels";
		if (format->n_planes > 1)
			return none;
		if (layout == LAYOUT_VIVANTE)
			return tile_of_pixels(format, plane, 4, 4);
		if (format->planes[0].block_w > 4)
			return none;
		return tile_of_pixels(format, plane, 64, 64);
	case LAYOUT_SAMSUNG_16:
		return tile_of_pixels(format, plane, 16, 16);
	case LAYOUT_ALLWINNER:
		*needs = "YUV in two or three planes";
		if (!format_is_yuv(format) || format->n_planes == 1)
			return none;
		return (struct tile){ 32, 32 };
	case LAYOUT_VC4_T:
		*needs = "a format of 32-bit pixels";
		if (format->n_planes != 1 || format_row_bytes(format, 0, 32) != 128)
			return none;
		return tile_of_pixels(format, 0, 32, 32);
	default:
		*needs = "NV12 or NV21, or P030 in columns of 128";
		if (fourcc == DRM_FORMAT_NV12 || fourcc == DRM_FORMAT_NV21 ||
		    (fourcc == fourcc_code('P', '0', '3', '0') && column == 128))
			return (struct tile){ column, 1 };
		return none;
	}
}

/* Lays out Broadcom's SAND columns. Each column holds its luma rows, then its chroma rows. */
static bool lay_out_columns(struct tiling *tiling, uint64_t modifier, struct error *error)
{
	struct surface *surface = &tiling->surface;
	struct surface_plane *luma = &surface->planes[0], *chroma = &surface->planes[1];
	const uint64_t width = tiling->tiles[0].bytes;
	const uint64_t given = modifier >> 8 & ((1ULL << 48) - 1);

	if (chroma->offset == luma->offset)
		chroma->offset = luma->offset + surface->h * width;
	if (chroma->offset < luma->offset + surface->h * width ||
	    (chroma->offset - luma->offset) % width != 0)
		return fail_with(error,
				 "the chroma offset must be a whole number of %" PRIu64
				 "-byte rows past the %u of luma",
				 width, surface->h);

	const uint64_t needed = (chroma->offset - luma->offset) / width +
				format_rows(surface->format, 1, surface->h);
	const uint64_t columns = div_up(format_row_bytes(surface->format, 1, surface->w), width);

	tiling->column_rows = given ? given : needed;
	tiling->size = add_sat(luma->offset, mul_sat(columns * width, tiling->column_rows));
	if (tiling->column_rows < needed)
		return fail_with(error,
				 "columns of %" PRIu64
				 " rows are too short: luma and chroma need %" PRIu64,
				 given, needed);
	return true;
}

bool tiling_init(struct tiling *tiling, const struct surface *surface, uint64_t modifier,
		 enum layout layout, struct error *error)
{
	const struct format *format = surface->format;
	uint64_t end = surface->planes[0].offset;
	struct surface proportional = *surface;
	const char *needs;

	*tiling = (struct tiling){ .layout = layout, .surface = *surface };
	surface_lay_out(&proportional, 1);
	for (uint32_t i = 0; i < format->n_planes; i++) {
		const struct tile tile = tiling->tiles[i] =
			tile_of(format, i, modifier, layout, &needs);
		struct surface_plane *plane = &tiling->surface.planes[i];

		if (tile.rows == 0)
			return fail_with(error, "this modifier needs %s, not %s", needs,
					 format->name);
		if (layout == LAYOUT_SAND)
			continue;
		if (plane->pitch == 0)
			plane->pitch = align_up(proportional.planes[i].pitch, tile.bytes);
		if (plane->pitch % tile.bytes != 0)
			return fail_with(error,
					 "a pitch of %" PRIu64
					 " is not a whole number of %u-byte tiles; use %" PRIu64,
					 plane->pitch, tile.bytes,
					 align_up(plane->pitch, tile.bytes));
		if (plane->offset == surface->planes[0].offset)
			plane->offset = end;
		end = plane->offset +
		      plane->pitch * align_up(format_rows(format, i, surface->h), tile.rows);
		tiling->size = MAX(tiling->size, end);
	}
	if (layout == LAYOUT_SAND)
		return lay_out_columns(tiling, modifier, error);
	return true;
}

/*
 * Returns the offset of the cell that contains byte x of row y, in a grid that is `columns` cells
 * wide and stored in raster order.
 */
static uint64_t cell_start(uint64_t x, uint64_t y, uint64_t cell_bytes, uint64_t cell_rows,
			   uint64_t columns)
{
	return (y / cell_rows * columns + x / cell_bytes) * cell_bytes * cell_rows;
}

/*
 * Returns a byte's offset in a Vivante super-tile, which holds groups of 2x4 tiles, eight groups
 * across.
 */
static uint64_t within_super_tile(uint64_t x, uint64_t y, uint64_t tile_bytes)
{
	return cell_start(x, y, 2 * tile_bytes, 16, 8) +
	       cell_start(x % (2 * tile_bytes), y % 16, tile_bytes, 4, 2) + y % 4 * tile_bytes +
	       x % tile_bytes;
}

/*
 * Returns a byte's offset in a VC4 T-format tile. The tile's four subtiles are ordered in a U
 * shape, rotated by 180 degrees on odd rows of tiles. Each subtile has 4x4 utiles of 4x4 pixels.
 */
static uint64_t within_t_tile(uint64_t x, uint64_t y, bool odd_row)
{
	static const uint64_t order[2][2] = { { 0, 3 }, { 1, 2 } };

	return (order[y / 16][x / 64] + (odd_row ? 2 : 0)) % 4 * 1024 +
	       cell_start(x % 64, y % 16, 16, 4, 4) + y % 4 * 16 + x % 16;
}

uint64_t tiling_address(const struct tiling *tiling, uint32_t plane, uint64_t x, uint64_t y)
{
	const struct surface_plane *p = &tiling->surface.planes[plane];
	const struct tile tile = tiling->tiles[plane];
	const uint64_t in_x = x % tile.bytes, in_y = y % tile.rows, columns = p->pitch / tile.bytes;
	const bool backward = tiling->layout == LAYOUT_VC4_T && y / tile.rows % 2 == 1;
	const uint64_t start = p->offset + cell_start(backward ? p->pitch - 1 - x : x, y,
						      tile.bytes, tile.rows, columns);

	switch (tiling->layout) {
	case LAYOUT_SAND:
		return p->offset + (x / tile.bytes * tiling->column_rows + y) * tile.bytes + in_x;
	case LAYOUT_INTEL_Y:
		return start + in_x / 16 * 512 + in_y * 16 + in_x % 16;
	case LAYOUT_VIVANTE_SUPER:
		return start + within_super_tile(in_x, in_y, tile.bytes / 16);
	case LAYOUT_VC4_T:
		return start + within_t_tile(in_x, in_y, backward);
	default:
		return start + in_y * tile.bytes + in_x;
	}
}

/* Returns how many consecutive bytes of a row stay consecutive in the tiled buffer. */
static uint64_t contiguous_bytes(const struct tiling *tiling, uint32_t plane)
{
	switch (tiling->layout) {
	case LAYOUT_VIVANTE_SUPER:
		return tiling->tiles[plane].bytes / 16;
	case LAYOUT_INTEL_Y:
	case LAYOUT_VC4_T:
		return 16;
	default:
		return tiling->tiles[plane].bytes;
	}
}

void tiling_transfer(const struct tiling *tiling, uint8_t *tiled, const struct surface *linear,
		     bool to_tiled)
{
	for (uint32_t plane = 0; plane < linear->format->n_planes; plane++) {
		const struct surface_plane *p = &linear->planes[plane];
		const uint64_t bytes = format_row_bytes(linear->format, plane, linear->w);
		const uint64_t step = contiguous_bytes(tiling, plane);

		for (uint64_t y = 0; y < format_rows(linear->format, plane, linear->h); y++) {
			for (uint64_t x = 0; x < bytes; x += step) {
				uint8_t *a = tiled + tiling_address(tiling, plane, x, y);
				uint8_t *b = p->memory + p->offset + y * p->pitch + x;

				memcpy(to_tiled ? a : b, to_tiled ? b : a, MIN(step, bytes - x));
			}
		}
	}
}
