/*
 * Pixel formats. One table describes every format that Linux's drm_fourcc.h gives a linear
 * layout, and those that exist only compressed.
 *
 * A plane is a grid of blocks: the smallest run of whole bytes that repeats. A block covers
 * block_w x block_h pixels of the picture and holds, for each component stored in that plane,
 * its samples in raster order at the bit positions in `shift`.
 */
#ifndef SIM_FORMAT_H
#define SIM_FORMAT_H

#include <drm_fourcc.h>

#include "util/util.h"

/* Arm's own codes, from before DRM named these formats. */
#define FORMAT_XYUV fourcc_code('M', 'X', 'Y', 'V')
#define FORMAT_VYU30 fourcc_code('M', 'V', '3', '0')
#define FORMAT_NV12AFBC fourcc_code('M', '1', '2', 'A')
#define FORMAT_NV16AFBC fourcc_code('M', '1', '6', 'A')
#define FORMAT_YUV10_420AFBC fourcc_code('M', '3', '0', 'A')

enum {
	FORMAT_MAX_PLANES = 3
};

enum format_model {
	MODEL_RGB,
	MODEL_RGB_HALF, /* IEEE 754 binary16 */
	MODEL_YUV,
	MODEL_GREY,	/* one component: an index into a grey ramp, or a lone R */
	MODEL_DARKNESS, /* one component: 0 is white */
};

enum channel {
	CH_R = 0,
	CH_G = 1,
	CH_B = 2,
	CH_A = 3,
	CH_Y = CH_R,
	CH_CB = CH_G,
	CH_CR = CH_B,
	N_CHANNELS = 4,
};

struct format_plane {
	uint8_t block_bytes, block_w, block_h;
};

struct format_component {
	uint8_t plane;
	uint8_t bits; /* 0: the format lacks this component */
	uint8_t shift[8];
};

struct format {
	const char *name;
	char code[5];
	enum format_model model;
	uint8_t hsub, vsub; /* chroma subsampling */
	uint8_t n_planes;
	struct format_plane planes[FORMAT_MAX_PLANES]; /* all zero if it exists only compressed */
	struct format_component components[N_CHANNELS];
	const char *drm_name; /* where DRM has another name and code for one of Arm's formats */
	char drm_code[5];
};

extern const struct format format_table[];
extern const size_t format_table_size;

/* Takes Arm's code or DRM's. NULL if unknown. */
const struct format *format_from_fourcc(uint32_t fourcc);
/* Takes a name in any case, with or without its C prefix, or four characters. NULL if unknown. */
const struct format *format_from_name(const char *name);

uint32_t format_fourcc(const struct format *format);
/* The format's name, or for an unknown code its characters or number, kept in `text`. */
const char *fourcc_name(uint32_t fourcc, char text[static 16]);

/* Bytes in a row of blocks, and the number of such rows, for a picture of w x h. */
uint64_t format_row_bytes(const struct format *format, uint32_t plane, uint32_t w);
uint32_t format_rows(const struct format *format, uint32_t plane, uint32_t h);

/* Bits a pixel takes in linear memory, padding included; if never linear, its packed bits. */
uint32_t format_bits_per_pixel(const struct format *format);
/* Bits a pixel's samples take with no padding, as in AFBC. */
uint32_t format_packed_bits(const struct format *format);

/* How much converting from one format to the other would lose or change. */
uint32_t format_distance(const struct format *a, const struct format *b);

static inline bool format_is_linear(const struct format *format)
{
	return format->planes[0].block_bytes != 0;
}

static inline bool format_is_yuv(const struct format *format)
{
	return format->model == MODEL_YUV;
}

/* Whether Mali-DP sees alpha in it: it ignores the alpha bits of YUV formats. */
static inline bool format_has_alpha(const struct format *format)
{
	return format->components[CH_A].bits != 0 && !format_is_yuv(format);
}

/* The pixels that share one sample of a channel. */
static inline uint32_t format_hsub(const struct format *format, uint32_t channel)
{
	return channel == CH_CB || channel == CH_CR ? format->hsub : 1;
}

static inline uint32_t format_vsub(const struct format *format, uint32_t channel)
{
	return channel == CH_CB || channel == CH_CR ? format->vsub : 1;
}

#endif
