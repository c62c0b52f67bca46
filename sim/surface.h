/* A surface describes a picture in memory that it does not own: the format, size and planes. */
#ifndef SIM_SURFACE_H
#define SIM_SURFACE_H

#include "sim/format.h"

struct surface_plane {
	/* The start of the plane's buffer. The timing model treats it as page-aligned. */
	uint8_t *memory;
	uint64_t size;
	uint64_t offset, pitch;
};

struct surface {
	const struct format *format;
	uint32_t w, h;
	struct surface_plane planes[FORMAT_MAX_PLANES];
};

/*
 * Lays out a surface's planes one after another, starting at the first plane's offset. A pitch of 0
 * is derived from the first plane's pitch or, if that is 0 too, is the size of a row rounded up to
 * `align`. The offsets of the later planes are also rounded up to `align`. Returns the bytes
 * needed, or UINT64_MAX on overflow.
 */
uint64_t surface_lay_out(struct surface *surface, uint32_t align);
/* Points every plane of a surface at the same buffer. The caller keeps ownership of `memory`. */
void surface_attach(struct surface *surface, uint8_t *memory, uint64_t size);
/* Returns the offset just past the last byte of a plane's last row. */
uint64_t surface_plane_end(const struct surface *surface, uint32_t plane);
/*
 * Returns the offset, within the plane's buffer, of the format's pixel block that contains pixel
 * (x, y).
 */
uint64_t surface_address(const struct surface *surface, uint32_t plane, uint32_t x, uint32_t y);
/*
 * Copies the rows, but not their padding, between two linear surfaces of the same format and size.
 */
void surface_copy(const struct surface *dst, const struct surface *src);

/*
 * Reads one channel's stored samples for pixels x to x + n - 1 in row y of a linear surface.
 * Subsampled chroma is repeated for each pixel. The samples are placed `step` elements apart.
 */
void surface_get_samples(const struct surface *surface, uint32_t channel, uint32_t x, uint32_t y,
			 uint32_t n, uint16_t *samples, size_t step);
/*
 * Writes one channel of row y of a linear surface, from one sample for each pixel, `step` elements
 * apart. Where pixels share subsampled chroma, the last sample written wins.
 */
void surface_put_samples(const struct surface *surface, uint32_t channel, uint32_t y,
			 const uint16_t *samples, size_t step);

static inline const uint8_t *surface_pixel(const struct surface *surface, uint32_t plane,
					   uint32_t x, uint32_t y)
{
	return surface->planes[plane].memory + surface_address(surface, plane, x, y);
}

#endif
