/*
 * The inner loops. plain.c defines each one; the other files give the same bits faster.
 * A kernel takes any n and any alignment, and reads and writes nothing outside its n pixels
 * unless its comment says so.
 */
#ifndef SIM_KERNELS_KERNELS_H
#define SIM_KERNELS_KERNELS_H

#include "sim/pixels/pixel.h"
#include "sim/state.h"
#include "sim/timing/segment.h"

/* So that a loop is compiled once for each constant that it is called with. */
#define SPECIALISED static inline __attribute__((always_inline))

enum {
	SCALER_TAPS = 6
};

/* For each output sample of a row, where its six taps start and what they weigh. */
struct row_filter {
	const int32_t *first;
	const int16_t
		*pairs[SCALER_TAPS / 2]; /* pairs[k][2 i + j] weighs sample first[i] + 2 k + j */
	uint32_t delta;			 /* the step through the source, in 16.16 */
};

static inline struct row_filter row_filter_from(const struct row_filter *filter, size_t x)
{
	return (struct row_filter){
		filter->first + x,
		{ filter->pairs[0] + 2 * x, filter->pairs[1] + 2 * x, filter->pairs[2] + 2 * x },
		filter->delta,
	};
}

/* How a layer mixes with what is below. Never BLEND_OPAQUE, which needs no kernel. */
struct mix {
	enum hw_blend blend;
	int16_t alpha; /* for BLEND_CONSTANT; the others need the source to have alpha */
};

/* A layer's pixels on a line, as words in which each channel is a byte. */
struct stacked {
	const uint8_t *words;
	const struct word_layout *layout;
	struct mix mix;
};

struct kernels {
	/* Pixels of 2 or 3 bytes to words. */
	void (*widen)(uint32_t *words, const uint8_t *src, uint32_t bytes, size_t n);
	void (*reverse)(uint32_t *words, const uint8_t *src, size_t n);
	/* Word x of source row y goes to dst[x * dst_stride + y]. */
	void (*transpose)(uint32_t *dst, size_t dst_stride, const uint8_t *src, ptrdiff_t src_pitch,
			  size_t w, size_t h);

	/* If the line has alpha, the layout has too. */
	void (*unpack_rgb)(const struct line *dst, const uint8_t *words,
			   const struct word_layout *layout, size_t n);
	void (*unpack_yuv)(const struct line *dst, const uint8_t *words,
			   const struct word_layout *layout, const struct yuv_matrix *matrix,
			   size_t n);
	/* Starts at an even pixel, and n is even. */
	void (*unpack_nv12)(const struct line *dst, const uint8_t *luma, const uint8_t *chroma,
			    const struct yuv_matrix *matrix, size_t n);

	/* May read 64 samples past any tap, which line_over() leaves room for. */
	void (*scale_row)(const struct line *dst, const struct line *src,
			  const struct row_filter *filter, size_t n);
	void (*scale_column)(int16_t *dst, const int16_t *const rows[SCALER_TAPS],
			     const int16_t weights[SCALER_TAPS], size_t n);

	void (*blend)(const struct line *dst, const struct line *src, struct mix mix, size_t n);
	/* unpack_rgb and blend in one pass. */
	void (*blend_words)(const struct line *dst, const uint8_t *words,
			    const struct word_layout *layout, struct mix mix, size_t n);

	void (*pack_rgb24)(uint8_t *dst, const struct line *src, size_t n);
	/* Up to MAX_LAYERS, bottom first, blended over black and packed, all in one pass. */
	void (*stack_rgb24)(uint8_t *dst, const struct stacked *layers, size_t n_layers, size_t n);
	/* unpack_nv12 and pack_rgb24 in one pass. */
	void (*nv12_rgb24)(uint8_t *dst, const uint8_t *luma, const uint8_t *chroma,
			   const struct yuv_matrix *matrix, size_t n);
	/* Bits that the line gives nothing for, padding or alpha, are set. */
	void (*pack_words)(uint8_t *words, const struct line *src, const struct word_layout *layout,
			   size_t n);

	/*
	 * The timing model's. Positions and cycles never fall, and are below 2^51. Each stops at
	 * the first burst past its limit, and returns how many it took.
	 */
	/* May write anything to the rest of the n cycles. */
	size_t (*ramp_cycles)(int64_t *cycles, const int64_t *positions, const struct ramp *ramp,
			      size_t n);
	/* Lowers `least` to each position's lead over the beam, for the cycles before `until`. */
	size_t (*least_spare)(double *least, const int64_t *positions, const int64_t *cycles,
			      const struct segment *segment, double until, size_t n);
};

/* The bits that pack_words sets. */
static inline uint32_t pack_filler(const struct line *src, const struct word_layout *layout)
{
	uint32_t filler = UINT32_MAX;

	for (uint32_t c = 0; c < line_channels(src); c++)
		filler &= ~(((1U << layout->bits[c]) - 1) << layout->shift[c]);
	return filler;
}

enum cpu_level {
	CPU_PLAIN,
	CPU_NEON,
	CPU_AVX2,
	CPU_AVX512,
	N_CPU_LEVELS,
};

extern const char *const cpu_level_names[N_CPU_LEVELS];
extern const struct kernels plain_kernels;

bool cpu_level_available(enum cpu_level level);
/* The best available level, but none above the one that $MALIDP_SIM_CPU names. */
enum cpu_level cpu_level_best(void);
/* Fills the table with plain C, then overrides what an available `level` does faster. */
void kernels_init(struct kernels *kernels, enum cpu_level level);

void kernels_use_neon(struct kernels *kernels);
void kernels_use_avx2(struct kernels *kernels);
void kernels_use_avx2_rgb24(struct kernels *kernels);
void kernels_use_avx2_timing(struct kernels *kernels);
void kernels_use_avx512(struct kernels *kernels);
void kernels_use_avx512_rgb24(struct kernels *kernels);

#endif
