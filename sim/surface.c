#include "sim/surface.h"

/* Derives a plane's pitch from the first plane's: half of it for YUV420, and equal for NV12. */
static uint64_t proportional_pitch(const struct format *format, uint32_t plane, uint64_t first)
{
	const struct format_plane *a = &format->planes[0], *b = &format->planes[plane];

	return div_up(first * b->block_bytes * a->block_w, (uint64_t)a->block_bytes * b->block_w);
}

uint64_t surface_lay_out(struct surface *surface, uint32_t align)
{
	const struct format *format = surface->format;
	const uint64_t first_pitch = surface->planes[0].pitch;
	uint64_t end = surface->planes[0].offset;

	for (uint32_t i = 0; i < format->n_planes; i++) {
		struct surface_plane *plane = &surface->planes[i];
		const uint64_t row = format_row_bytes(format, i, surface->w);

		if (plane->pitch == 0 && first_pitch != 0)
			plane->pitch = MAX(
				proportional_pitch(format, i, first_pitch),
				first_pitch < format_row_bytes(format, 0, surface->w) ? 0 : row);
		else if (plane->pitch == 0)
			plane->pitch = align_up(row, align);
		if (i > 0)
			plane->offset = add_sat(end, (align - end % align) % align);
		end = add_sat(plane->offset,
			      mul_sat(MAX(plane->pitch, row), format_rows(format, i, surface->h)));
	}
	return end;
}

void surface_attach(struct surface *surface, uint8_t *memory, uint64_t size)
{
	for (uint32_t i = 0; i < FORMAT_MAX_PLANES; i++) {
		surface->planes[i].memory = memory;
		surface->planes[i].size = size;
	}
}

uint64_t surface_plane_end(const struct surface *surface, uint32_t plane)
{
	const struct surface_plane *p = &surface->planes[plane];
	const uint32_t rows = format_rows(surface->format, plane, surface->h);

	if (rows == 0)
		return p->offset;
	return add_sat(add_sat(p->offset, mul_sat(rows - 1, p->pitch)),
		       format_row_bytes(surface->format, plane, surface->w));
}

uint64_t surface_address(const struct surface *surface, uint32_t plane, uint32_t x, uint32_t y)
{
	const struct format_plane *block = &surface->format->planes[plane];
	const struct surface_plane *p = &surface->planes[plane];

	return p->offset + y / block->block_h * p->pitch +
	       (uint64_t)(x / block->block_w) * block->block_bytes;
}

void surface_copy(const struct surface *dst, const struct surface *src)
{
	for (uint32_t i = 0; i < src->format->n_planes; i++) {
		const struct surface_plane *to = &dst->planes[i], *from = &src->planes[i];
		const uint64_t bytes = format_row_bytes(src->format, i, src->w);
		const uint32_t rows = to->memory ? format_rows(src->format, i, src->h) : 0;

		for (uint32_t y = 0; y < rows; y++)
			memcpy(to->memory + to->offset + y * to->pitch,
			       from->memory + from->offset + y * from->pitch, bytes);
	}
}

/* An iterator over one channel's samples along a row of a linear surface. */
struct sample_cursor {
	uint8_t *block;
	/* The current pixel's column within its block of the pixel format. */
	uint32_t column;
	uint32_t block_w, block_bytes, bits;
	/*
	 * The bit position of the channel's sample for each pixel column in a block of the format.
	 */
	uint8_t shift[8];
};

static struct sample_cursor cursor_at(const struct surface *surface, uint32_t channel, uint32_t x,
				      uint32_t y)
{
	const struct format *format = surface->format;
	const struct format_component *component = &format->components[channel];
	const struct format_plane *plane = &format->planes[component->plane];
	const uint32_t hsub = format_hsub(format, channel);
	const uint32_t first =
		y % plane->block_h / format_vsub(format, channel) * (plane->block_w / hsub);
	struct sample_cursor cursor = {
		.block = surface->planes[component->plane].memory +
			 surface_address(surface, component->plane, x, y),
		.column = x % plane->block_w,
		.block_w = plane->block_w,
		.block_bytes = plane->block_bytes,
		.bits = component->bits,
	};

	for (uint32_t i = 0; i < plane->block_w; i++)
		cursor.shift[i] = component->shift[first + i / hsub];
	return cursor;
}

static inline void cursor_next(struct sample_cursor *cursor)
{
	if (++cursor->column == cursor->block_w) {
		cursor->column = 0;
		cursor->block += cursor->block_bytes;
	}
}

/* Returns whether each pixel's sample is a whole byte, which allows a faster loop. */
static bool cursor_is_bytewise(const struct sample_cursor *cursor)
{
	return cursor->block_w == 1 && cursor->bits == 8 && cursor->shift[0] % 8 == 0;
}

void surface_get_samples(const struct surface *surface, uint32_t channel, uint32_t x, uint32_t y,
			 uint32_t n, uint16_t *samples, size_t step)
{
	struct sample_cursor at = cursor_at(surface, channel, x, y);

	if (cursor_is_bytewise(&at)) {
		for (size_t i = 0; i < n; i++)
			samples[i * step] = at.block[i * at.block_bytes + at.shift[0] / 8];
		return;
	}
	for (size_t i = 0; i < n; i++, cursor_next(&at))
		samples[i * step] = (uint16_t)bits_get(at.block, at.shift[at.column], at.bits);
}

void surface_put_samples(const struct surface *surface, uint32_t channel, uint32_t y,
			 const uint16_t *samples, size_t step)
{
	struct sample_cursor at = cursor_at(surface, channel, 0, y);
	const size_t n = surface->w;

	if (cursor_is_bytewise(&at)) {
		for (size_t i = 0; i < n; i++)
			at.block[i * at.block_bytes + at.shift[0] / 8] = (uint8_t)samples[i * step];
		return;
	}
	for (size_t i = 0; i < n; i++, cursor_next(&at))
		bits_put(at.block, at.shift[at.column], at.bits, samples[i * step]);
}
