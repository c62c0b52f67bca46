/* Derives a pixel format's AFBC layout from the format table. */
#include "sim/afbc/layout.h"

/*
 * The 4x4 subblocks of an AFBC superblock are coded in this order:
 *
 *    2  3  4  5
 *    1  0  7  6
 *   14 15  8  9
 *   13 12 11 10
 */
const uint8_t afbc_subblock_x[] = { 4, 0, 0, 4, 8, 12, 12, 8, 8, 12, 12, 8, 4, 0, 0, 4 };
const uint8_t afbc_subblock_y[] = { 4, 4, 0, 0, 0, 0, 4, 4, 8, 8, 12, 12, 12, 12, 8, 8 };

bool afbc_can_pack(const struct format *format)
{
	const struct word_layout layout = word_layout_packed(format);

	return (format->model == MODEL_RGB || format->model == MODEL_YUV) && format->hsub <= 2 &&
	       layout.bits[CH_B] != 0 && layout.bits[CH_R] <= 10 &&
	       layout.bits[CH_A] == format->components[CH_A].bits &&
	       layout.shift[CH_B] + layout.bits[CH_B] + layout.bits[CH_A] <= 32;
}

static void add_component(struct afbc_kind *kind, uint32_t depth, uint32_t shift)
{
	kind->depth[kind->n_components] = (uint8_t)depth;
	kind->shift[kind->n_components++] = (uint8_t)shift;
	kind->raw_bytes = (uint8_t)(kind->raw_bytes + 2 * depth);
}

static void add_channels(struct afbc_kind *kind, const struct format *format, uint32_t first,
			 uint32_t last)
{
	const struct word_layout word = word_layout_packed(format);

	for (uint32_t c = first; c <= last && word.bits[c]; c++)
		add_component(kind, word.bits[c], word.shift[c]);
}

static void add_padding(struct afbc_layout *layout, uint32_t depth)
{
	const uint32_t shift = format_packed_bits(layout->format);

	add_component(layout->kinds, depth, shift);
	layout->padding = ((1U << depth) - 1) << shift;
}

/*
 * Adds an RGB format's components to its AFBC layout, in the order of its linear pixel from the low
 * bits up. X padding bits count as a component.
 */
static void add_rgb(struct afbc_layout *layout)
{
	const struct format *format = layout->format;
	const uint32_t bits = 8U * format->planes[0].block_bytes;

	for (uint32_t bit = 0; bit < bits;) {
		uint32_t c = 0;

		while (c < N_CHANNELS &&
		       (!format->components[c].bits || format->components[c].shift[0] != bit))
			c++;
		if (c < N_CHANNELS)
			add_channels(layout->kinds, format, c, c);
		else
			add_padding(layout, bits - format_packed_bits(format));
		bit = layout->kinds[0].raw_bytes / 2U;
	}
}

static void add_subsampled(struct afbc_layout *layout)
{
	const bool deep = layout->format->components[CH_Y].bits > 8;

	add_channels(&layout->kinds[0], layout->format, CH_Y, CH_Y);
	add_channels(&layout->kinds[1], layout->format, CH_CB, CH_CR);
	if (layout->format->vsub == 2) {
		layout->offset_bits = 28;
		layout->n_codes = 20;
		layout->code_bits = 5;
		/* The AFBC subblocks are ordered Y Y C Y Y (Y is luma, C is chroma), four times. */
		layout->chroma_codes = 0x21084;
		layout->kinds[1].step = deep ? 2 : 1;
	} else {
		layout->n_codes = 24;
		layout->code_bits = 4;
		/* The AFBC subblocks are ordered Y C Y (Y is luma, C is chroma), eight times. */
		layout->chroma_codes = 0x492492;
		layout->kinds[0].step = deep ? 2 : 1;
		layout->kinds[1].step = deep ? 3 : 2;
	}
}

struct afbc_layout afbc_layout_of(const struct format *format, struct afbc_options options)
{
	struct afbc_layout layout = {
		.format = format,
		.options = options,
		.offset_bits = 32,
		.n_codes = AFBC_SUBBLOCKS,
		.code_bits = 6,
		.kinds = { { .step = 1 } },
	};

	if (options.plain) {
		layout.options = (struct afbc_options){ .plain = true };
		add_channels(layout.kinds, format, CH_R, CH_A);
		layout.kinds[0].raw_bytes = (uint8_t)afbc_raw_bytes(format);
	} else if (format->hsub == 2) {
		add_subsampled(&layout);
	} else if (!format_is_yuv(format) && format_is_one_word(format)) {
		add_rgb(&layout);
	} else {
		add_channels(layout.kinds, format, CH_R, CH_A);
		if (format_fourcc(format) == FORMAT_VYU30)
			add_padding(&layout, 2);
	}
	layout.kinds[0].raw_is_words = layout.kinds[0].raw_bytes == 64 &&
				       layout.kinds[0].shift[0] == 0 &&
				       layout.kinds[0].shift[1] == layout.kinds[0].depth[0];
	layout.raw_bytes = AFBC_SUBBLOCKS * layout.kinds[0].raw_bytes +
			   (layout.n_codes - AFBC_SUBBLOCKS) * layout.kinds[1].raw_bytes;
	layout.slot_bytes = (uint32_t)align_up(layout.raw_bytes, 128);
	return layout;
}

bool afbc_layout_is_assumed(const struct afbc_layout *layout)
{
	const struct format *format = layout->format;
	const uint32_t green = format->components[CH_G].bits;

	if (format_is_yuv(format))
		return layout->options.split || format_fourcc(format) == DRM_FORMAT_VUY101010;
	return layout->padding != 0 || (green != 8 && green != 6);
}

bool afbc_layout_is_like_plain(const struct afbc_layout *layout)
{
	const struct afbc_layout plain =
		afbc_layout_of(layout->format, (struct afbc_options){ .plain = true });

	return !layout->options.split &&
	       memcmp(layout->kinds, plain.kinds, sizeof(plain.kinds)) == 0;
}

uint64_t afbc_slot_offset(const struct afbc_layout *layout, uint64_t n_blocks, uint64_t index)
{
	return add_sat(align_up(n_blocks * AFBC_HEADER_BYTES, 64),
		       mul_sat(index, layout->slot_bytes));
}

uint64_t afbc_buffer_bytes(const struct format *format, uint64_t n_blocks)
{
	const struct afbc_layout layout =
		afbc_layout_of(format, (struct afbc_options){ .plain = true });

	return afbc_slot_offset(&layout, n_blocks, n_blocks);
}
