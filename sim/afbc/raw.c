/* Packs and unpacks raw AFBC subblocks. */
#include "sim/afbc/raw.h"

static bool raw_is_planar(const struct afbc_layout *layout)
{
	return layout->options.plain && layout->format->hsub == 2;
}

/*
 * Returns the bit offset of component c of pixel i in an uncompressed AFBC subblock. `before` is
 * the total bit depth of the earlier components.
 */
static uint32_t sample_bit(const struct afbc_layout *layout, const struct afbc_kind *kind,
			   uint32_t c, uint32_t before, uint32_t i)
{
	const uint32_t rows_shift = layout->format->vsub - 1U;

	if (!raw_is_planar(layout))
		return i * kind->raw_bytes / 2 + before;
	if (c == CH_Y)
		return i * kind->depth[0];
	return (16 + (c - CH_CB) * (8 >> rows_shift) + (i / 4 >> rows_shift) * 2 + i % 4 / 2) *
	       kind->depth[0];
}

uint32_t afbc_raw_pixel_bit(const struct afbc_layout *layout, uint32_t x, uint32_t y)
{
	return sample_bit(layout, layout->kinds, 0, 0, 4 * y + x);
}

void afbc_raw_unpack(const struct afbc_layout *layout, const struct afbc_kind *kind,
		     const uint8_t *raw, uint32_t *words, size_t stride)
{
	uint8_t padded[64 + sizeof(uint32_t)] = { 0 };
	uint32_t pixels[16] = { 0 };

	memcpy(padded, raw, kind->raw_bytes);
	for (uint32_t c = 0, before = 0; c < kind->n_components; before += kind->depth[c++]) {
		for (uint32_t i = 0; i < 16; i++) {
			const uint32_t bit = sample_bit(layout, kind, c, before, i);

			pixels[i] |=
				(load32(padded + bit / 8) >> bit % 8 & ((1U << kind->depth[c]) - 1))
				<< kind->shift[c];
		}
	}
	for (size_t y = 0; y < 4; y++)
		memcpy(words + y * stride, pixels + y * 4, 16);
}

void afbc_raw_pack(const struct afbc_layout *layout, const struct afbc_kind *kind,
		   const uint32_t *words, size_t stride, uint8_t *raw)
{
	if (kind->raw_is_words) {
		for (size_t y = 0; y < 4; y++)
			memcpy(raw + y * 16, words + y * stride, 16);
		return;
	}
	for (uint32_t c = 0, before = 0; c < kind->n_components; before += kind->depth[c++]) {
		for (uint32_t i = 0; i < 16; i++)
			bits_put(raw, sample_bit(layout, kind, c, before, i), kind->depth[c],
				 words[i / 4 * stride + i % 4] >> kind->shift[c] &
					 ((1U << kind->depth[c]) - 1));
	}
}
