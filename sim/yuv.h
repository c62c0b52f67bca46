/* The matrices between RGB and YUV. */
#ifndef SIM_YUV_H
#define SIM_YUV_H

#include "util/util.h"

enum yuv_encoding {
	YUV_BT601_NARROW = 0,
	YUV_BT601_WIDE = 1,
	YUV_BT709_NARROW = 2,
	YUV_BT709_WIDE = 3,
	YUV_BT2020_NARROW = 4,
	YUV_BT2020_WIDE = 5,
	N_YUV_ENCODINGS,
};

/* "bt601-narrow" and so on. */
extern const char *const yuv_encoding_names[N_YUV_ENCODINGS];

static inline enum yuv_encoding yuv_encoding_of(bool bt709, bool wide)
{
	return (enum yuv_encoding)(bt709 << 1 | wide);
}

static inline bool yuv_is_wide(enum yuv_encoding encoding)
{
	return encoding & 1;
}

static inline bool yuv_is_bt709(enum yuv_encoding encoding)
{
	return encoding & 2;
}

static inline bool yuv_is_bt2020(enum yuv_encoding encoding)
{
	return encoding & 4;
}

/* The layers' matrix, in the form that the kernels multiply by (see kernels/plain.c). */
struct yuv_matrix {
	int16_t luma_offset;
	int16_t y, r_cr, g_cb, g_cr, b_cb;
};

struct yuv_matrix yuv_layer_matrix(enum yuv_encoding encoding, uint32_t sample_bits);

/* Write-back's matrix in 1/256: rows Y, Cb, Cr; columns R, G, B. No driver has one for BT.2020. */
extern const int16_t yuv_writeback_matrix[YUV_BT2020_NARROW][3][3];

/*
 * The standards' own equations, for making and viewing files rather than for the hardware:
 * between 16-bit R, G, B and samples of `bits` bits.
 */
struct yuv_exact {
	double kr, kg, kb;
	double luma_offset, luma_range, chroma_offset, chroma_range;
	int32_t max;
};

struct yuv_exact yuv_exact_of(enum yuv_encoding encoding, uint32_t bits);
void yuv_exact_encode(const struct yuv_exact *exact, const double rgb[3], uint16_t yuv[3]);
void yuv_exact_decode(const struct yuv_exact *exact, const uint16_t yuv[3], uint16_t rgb[3]);

#endif
