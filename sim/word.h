/*
 * Every pixel that Mali-DP reads fits in 32 bits, so the pipeline fetches every format as one
 * 32-bit word for each pixel. A word_layout says where each channel is in such a word.
 */
#ifndef SIM_WORD_H
#define SIM_WORD_H

#include "sim/format.h"

struct word_layout {
	uint8_t shift[N_CHANNELS];
	/* The width of each channel. Alpha's is 0 if there is no alpha. */
	uint8_t bits[N_CHANNELS];
};

/*
 * Returns the layout that decoded AFBC has: R, G, B, A (or Y, Cb, Cr) from the lowest bit up, with
 * no padding.
 */
static inline struct word_layout word_layout_packed(const struct format *format)
{
	struct word_layout layout = { 0 };
	uint8_t shift = 0;

	for (uint32_t c = 0; c < (format_has_alpha(format) ? 4 : 3); c++) {
		layout.shift[c] = shift;
		layout.bits[c] = format->components[c].bits;
		shift += layout.bits[c];
	}
	return layout;
}

/* Returns whether a pixel of the format is stored as one little-endian number of 2 to 4 bytes. */
static inline bool format_is_one_word(const struct format *format)
{
	return format->n_planes == 1 && format->planes[0].block_w == 1;
}

/*
 * Returns the layout of words fetched from a linear buffer: the format's own layout if a pixel is
 * stored as one word, and word_layout_packed() otherwise.
 */
static inline struct word_layout word_layout_linear(const struct format *format)
{
	struct word_layout layout = word_layout_packed(format);

	for (uint32_t c = 0; c < N_CHANNELS && format_is_one_word(format); c++)
		layout.shift[c] = format->components[c].shift[0];
	return layout;
}

/* Returns whether every channel in the layout is a whole, aligned byte. */
static inline bool layout_is_bytes(const struct word_layout *layout)
{
	bool bytes = true;

	for (size_t c = 0; c < N_CHANNELS; c++)
		bytes &=
			layout->bits[c] == 0 || (layout->bits[c] == 8 && layout->shift[c] % 8 == 0);
	return bytes;
}

static inline uint32_t word_field(uint32_t word, const struct word_layout *layout, uint32_t channel)
{
	return (word >> layout->shift[channel]) & ((1U << layout->bits[channel]) - 1);
}

#endif
