/* Every pixel that Mali-DP reads fits in 32 bits, so the pipeline fetches all of them as words. */
#ifndef SIM_WORD_H
#define SIM_WORD_H

#include "sim/format.h"

struct word_layout {
	uint8_t shift[N_CHANNELS];
	uint8_t bits[N_CHANNELS]; /* 0: no alpha */
};

/* R, G, B, A (or Y, Cb, Cr) from the lowest bit up, with no padding: AFBC's order. */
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

/* Whether a linear pixel is one little-endian number of 2 to 4 bytes. */
static inline bool format_is_one_word(const struct format *format)
{
	return format->n_planes == 1 && format->planes[0].block_w == 1;
}

/* The format's own layout if it is one word, else the packed one. */
static inline struct word_layout word_layout_linear(const struct format *format)
{
	struct word_layout layout = word_layout_packed(format);

	for (uint32_t c = 0; c < N_CHANNELS && format_is_one_word(format); c++)
		layout.shift[c] = format->components[c].shift[0];
	return layout;
}

/* Whether each channel is a whole byte. */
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
