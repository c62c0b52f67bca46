/*
 * Pixel formats. One table describes every format that has a linear layout in Linux's drm_fourcc.h,
 * and the formats that exist only compressed.
 *
 * A plane is a grid of blocks, where a block is the smallest run of whole bytes that repeats. A
 * block covers block_w x block_h pixels of the picture. For each component stored in the plane, the
 * block holds that component's samples in raster order, at the bit positions in `shift`.
 */
#ifndef SIM_FORMAT_H
#define SIM_FORMAT_H

#include <drm_fourcc.h>

#include "util/util.h"

/* Arm's own fourcc codes, which predate DRM's codes for the same formats. */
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
	MODEL_RGB_HALF, /* RGB with IEEE 754 half-precision floating-point channels. */
	MODEL_YUV,
	MODEL_GREY, /* A single component, shown as grey: a palette index or a lone red channel. */
	MODEL_DARKNESS, /* A single-component format in which 0 is white. */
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
	uint8_t bits; /* Bits per sample, or 0 if the format lacks this component. */
	uint8_t shift[8];
};

struct format {
	const char *name;
	char code[5];
	enum format_model model;
	uint8_t hsub, vsub; /* Horizontal and vertical chroma subsampling factors. */
	uint8_t n_planes;
	/*
	 * The size of each plane's repeating block of pixels. All zero for a format that exists
	 * only compressed.
	 */
	struct format_plane planes[FORMAT_MAX_PLANES];
	struct format_component components[N_CHANNELS];
	/* DRM's name for one of Arm's own formats, or NULL. `drm_code` is the matching fourcc. */
	const char *drm_name;
	char drm_code[5];
};

extern const struct format format_table[];
extern const size_t format_table_size;

/* Looks up a format by Arm's or DRM's fourcc code. Returns NULL if the code is unknown. */
const struct format *format_from_fourcc(uint32_t fourcc);
/*
 * Looks up a format by its name, in any case and with or without the DRM_FORMAT_ or MALIDP_FORMAT_
 * prefix, or by the characters of its fourcc. Returns NULL if the name is unknown.
 */
const struct format *format_from_name(const char *name);

uint32_t format_fourcc(const struct format *format);
/*
 * Returns the name of a fourcc's format. An unknown code is written to `text` in hexadecimal, and
 * `text` is returned.
 */
const char *fourcc_name(uint32_t fourcc, char text[static 16]);

/* Returns the bytes in one row of a plane's pixel blocks, for a picture that is `w` pixels wide. */
uint64_t format_row_bytes(const struct format *format, uint32_t plane, uint32_t w);
/* Returns the number of rows of pixel blocks in a plane, for a picture that is `h` pixels high. */
uint32_t format_rows(const struct format *format, uint32_t plane, uint32_t h);

/*
 * Returns the bits that a pixel takes in linear memory, padding included. For a format that exists
 * only compressed, returns format_packed_bits().
 */
uint32_t format_bits_per_pixel(const struct format *format);
/* Returns the bits that a pixel's samples take without padding, as AFBC stores them. */
uint32_t format_packed_bits(const struct format *format);

/* Scores how much a conversion from format `a` to `b` would lose or change. Lower is closer. */
uint32_t format_distance(const struct format *a, const struct format *b);

static inline bool format_is_linear(const struct format *format)
{
	return format->planes[0].block_bytes != 0;
}

static inline bool format_is_yuv(const struct format *format)
{
	return format->model == MODEL_YUV;
}

/* Returns whether Mali-DP treats the format as having alpha. The alpha bits of YUV are ignored. */
static inline bool format_has_alpha(const struct format *format)
{
	return format->components[CH_A].bits != 0 && !format_is_yuv(format);
}

/*
 * format_hsub() and format_vsub() return how many pixels, across and down, share one sample of a
 * channel.
 */
static inline uint32_t format_hsub(const struct format *format, uint32_t channel)
{
	return channel == CH_CB || channel == CH_CR ? format->hsub : 1;
}

static inline uint32_t format_vsub(const struct format *format, uint32_t channel)
{
	return channel == CH_CB || channel == CH_CR ? format->vsub : 1;
}

/* Returns whether a format modifier is Arm's. Older libdrm has no fourcc_mod_is_vendor(). */
static inline bool modifier_is_arm(uint64_t modifier)
{
	return modifier >> 56 == DRM_FORMAT_MOD_VENDOR_ARM;
}

#endif
