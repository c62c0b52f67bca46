/* A picture in memory: a format, a size, and where its planes are. */
#ifndef SIM_SURFACE_H
#define SIM_SURFACE_H

#include "sim/format.h"

struct surface_plane {
	uint8_t *memory; /* the start of the buffer, which counts as aligned to a page */
	uint64_t size;
	uint64_t offset, pitch;
};

struct surface {
	const struct format *format;
	uint32_t w, h;
	struct surface_plane planes[FORMAT_MAX_PLANES];
};

/*
 * Puts the planes one after another, the first at its own offset. A pitch that is 0 becomes the
 * first plane's in proportion or, if that is 0 too, the row's bytes. Those pitches and the later
 * offsets are rounded up to `align`. Returns the bytes needed, and UINT64_MAX on overflow.
 */
uint64_t surface_lay_out(struct surface *surface, uint32_t align);
/* Points every plane at the same buffer. */
void surface_attach(struct surface *surface, uint8_t *memory, uint64_t size);
/* One past the last byte that a plane's rows reach. */
uint64_t surface_plane_end(const struct surface *surface, uint32_t plane);
/* The offset in its buffer of the block that holds a pixel. */
uint64_t surface_address(const struct surface *surface, uint32_t plane, uint32_t x, uint32_t y);
/* Copies the rows, and no padding, between two linear surfaces of one format and size. */
void surface_copy(const struct surface *dst, const struct surface *src);

/*
 * A row of one channel of a linear surface, as stored, with one sample for each of the pixels
 * x to x + n - 1: subsampled chroma is repeated on reading, and on writing the last one stays.
 * `step` is the distance between samples in the array.
 */
void surface_get_samples(const struct surface *surface, uint32_t channel, uint32_t x, uint32_t y,
			 uint32_t n, uint16_t *samples, size_t step);
void surface_put_samples(const struct surface *surface, uint32_t channel, uint32_t y,
			 const uint16_t *samples, size_t step);

static inline const uint8_t *surface_pixel(const struct surface *surface, uint32_t plane,
					   uint32_t x, uint32_t y)
{
	return surface->planes[plane].memory + surface_address(surface, plane, x, y);
}

#endif
