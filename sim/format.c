#include "sim/format.h"

#include <stdio.h>
#include <strings.h>

static uint32_t code_value(const char code[static 4])
{
	return load32((const uint8_t *)code);
}

uint32_t format_fourcc(const struct format *format)
{
	return code_value(format->code);
}

const struct format *format_from_fourcc(uint32_t fourcc)
{
	for (size_t i = 0; i < format_table_size; i++) {
		const struct format *format = &format_table[i];

		if (format_fourcc(format) == fourcc ||
		    (format->drm_name && code_value(format->drm_code) == fourcc))
			return format;
	}
	return NULL;
}

const struct format *format_from_name(const char *name)
{
	static const char *const prefixes[] = { "DRM_FORMAT_", "MALIDP_FORMAT_" };

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		if (strncasecmp(name, prefixes[i], strlen(prefixes[i])) == 0)
			name += strlen(prefixes[i]);
	}
	for (size_t i = 0; i < format_table_size; i++) {
		const struct format *format = &format_table[i];

		if (strcasecmp(name, format->name) == 0 ||
		    (format->drm_name && strcasecmp(name, format->drm_name) == 0))
			return format;
	}

	char code[4] = { ' ', ' ', ' ', ' ' };

	for (size_t i = 0; name[i] != '\0'; i++) {
		if (i == sizeof(code))
			return NULL;
		code[i] = (char)(name[i] >= 'a' && name[i] <= 'z' ? name[i] - 'a' + 'A' : name[i]);
	}
	return format_from_fourcc(code_value(code));
}

const char *fourcc_name(uint32_t fourcc, char text[static 16])
{
	const struct format *format = format_from_fourcc(fourcc);

	if (format)
		return format->name;
	snprintf(text, 16, "0x%08x", fourcc);
	return text;
}

uint64_t format_row_bytes(const struct format *format, uint32_t plane, uint32_t w)
{
	const struct format_plane *p = &format->planes[plane];

	return p->block_bytes ? div_up(w, p->block_w) * p->block_bytes : 0;
}

uint32_t format_rows(const struct format *format, uint32_t plane, uint32_t h)
{
	const struct format_plane *p = &format->planes[plane];

	return p->block_bytes ? (uint32_t)div_up(h, p->block_h) : 0;
}

/* Counts the bytes of a 24x4 patch of pixels, which is a whole number of blocks in every format. */
uint32_t format_bits_per_pixel(const struct format *format)
{
	uint64_t bytes = 0;

	if (!format_is_linear(format))
		return format_packed_bits(format);
	for (uint32_t plane = 0; plane < format->n_planes; plane++)
		bytes += format_row_bytes(format, plane, 24) * format_rows(format, plane, 4);
	return (uint32_t)(bytes * 8 / 96);
}

uint32_t format_packed_bits(const struct format *format)
{
	uint32_t bits = 0;

	for (uint32_t c = 0; c < N_CHANNELS; c++)
		bits += format->components[c].bits * 16U /
			(format_hsub(format, c) * format_vsub(format, c));
	return bits / 16;
}

uint32_t format_distance(const struct format *a, const struct format *b)
{
	const struct format_component *from = a->components, *to = b->components;
	const bool red_first = from[CH_R].shift[0] < from[CH_B].shift[0];
	const bool alpha_first = from[CH_A].bits && from[CH_A].shift[0] < from[CH_G].shift[0];
	uint32_t distance = 0;

	distance += 1000 * (format_is_yuv(a) != format_is_yuv(b));
	distance += 200 * (format_has_alpha(a) && !format_has_alpha(b));
	/*
	 * Converting to a format with alpha carries no penalty if the alpha only replaces padding,
	 * because the pixels stay the same.
	 */
	distance += 20 * (!format_has_alpha(a) && format_has_alpha(b) &&
			  memcmp(from, to, CH_A * sizeof(*from)) != 0);
	distance += (b->hsub * b->vsub > a->hsub * a->vsub ? 60 : 30) *
		    (a->hsub != b->hsub || a->vsub != b->vsub);
	for (uint32_t c = 0; c < (format_has_alpha(a) ? 4 : 3); c++)
		distance += from[c].bits > to[c].bits ? 20 * (from[c].bits - to[c].bits)
						      : 3 * (to[c].bits - from[c].bits);
	distance += 4 * (a->n_planes != b->n_planes) +
		    4 * (a->planes[0].block_h != b->planes[0].block_h);
	distance += 2 * (red_first != (to[CH_R].shift[0] < to[CH_B].shift[0]));
	distance += alpha_first != (to[CH_A].bits && to[CH_A].shift[0] < to[CH_G].shift[0]);
	distance += format_bits_per_pixel(a) != format_bits_per_pixel(b);
	return distance;
}
