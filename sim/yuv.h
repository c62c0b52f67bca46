/* The matrices that convert between RGB and YUV. */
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

/* The name of each YUV encoding, such as "bt601-narrow". */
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

/*
 * A layer's YUV to RGB matrix, scaled for the kernels' fixed-point arithmetic in kernels/plain.c.
 */
struct yuv_matrix {
	int16_t luma_offset;
	int16_t y, r_cr, g_cb, g_cr, b_cb;
};

struct yuv_matrix yuv_layer_matrix(enum yuv_encoding encoding, uint32_t sample_bits);

/*
 * Write-back's RGB to YUV matrices, in units of 1/256. The rows are Y, Cb, Cr and the columns are
 * R, G, B. Neither driver has a write-back matrix for BT.2020.
 */
extern const int16_t yuv_writeback_matrix[YUV_BT2020_NARROW][3][3];

/*
 * The exact YUV equations of BT.601, BT.709 and BT.2020, which convert between 16-bit R, G, B and
 * YUV samples of a given depth. They serve to create and view files, and do not model the hardware.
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
