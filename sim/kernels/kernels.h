/*
 * The kernels are the inner loops of the pixel pipeline and the timing model. plain.c defines each
 * kernel's result, and the vector versions give the same bits faster. A kernel accepts any count n
 * and any alignment, and accesses nothing outside its n pixels unless its comment says so.
 */
#ifndef SIM_KERNELS_KERNELS_H
#define SIM_KERNELS_KERNELS_H

#include "sim/pixels/pixel.h"
#include "sim/state.h"
#include "sim/timing/segment.h"

/*
 * Forces inlining, so that a loop is compiled separately for each constant that it is called with.
 */
#define SPECIALISED static inline __attribute__((always_inline))

enum {
	SCALER_TAPS = 6
};

/* The horizontal scaling filter: where each output sample's six taps start, and their weights. */
struct row_filter {
	const int32_t *first;
	/*
	 * For output sample i, pairs[k][2 i + j] is the filter weight of source sample first[i] + 2
	 * k + j.
	 */
	const int16_t *pairs[SCALER_TAPS / 2];
	/* The step through the source for each output sample, in 16.16 fixed point. */
	uint32_t delta;
};

static inline struct row_filter row_filter_from(const struct row_filter *filter, size_t x)
{
	return (struct row_filter){
		filter->first + x,
		{ filter->pairs[0] + 2 * x, filter->pairs[1] + 2 * x, filter->pairs[2] + 2 * x },
		filter->delta,
	};
}

/*
 * How a layer blends with the layers below. The mode is never BLEND_OPAQUE, which is just a copy.
 */
struct mix {
	enum hw_blend blend;
	/* The alpha for BLEND_CONSTANT. The other modes take alpha from the source pixels. */
	int16_t alpha;
};

/*
 * One input of the blending kernel stack_rgb24: a layer's pixels on a line, as words with one byte
 * for each channel.
 */
struct stacked {
	const uint8_t *words;
	const struct word_layout *layout;
	struct mix mix;
};

struct kernels {
	/* Widens pixels of 2 or 3 bytes to 32-bit words. */
	void (*widen)(uint32_t *words, const uint8_t *src, uint32_t bytes, size_t n);
	void (*reverse)(uint32_t *words, const uint8_t *src, size_t n);
	/* Transposes w x h words: word x of source row y goes to dst[x * dst_stride + y]. */
	void (*transpose)(uint32_t *dst, size_t dst_stride, const uint8_t *src, ptrdiff_t src_pitch,
			  size_t w, size_t h);

	/*
	 * Unpacks RGB words into a planar line. If the line has alpha, the layout must have it too.
	 */
	void (*unpack_rgb)(const struct line *dst, const uint8_t *words,
			   const struct word_layout *layout, size_t n);
	void (*unpack_yuv)(const struct line *dst, const uint8_t *words,
			   const struct word_layout *layout, const struct yuv_matrix *matrix,
			   size_t n);
	/* Converts NV12 to a planar RGB line. The first pixel's x and the count n must be even. */
	void (*unpack_nv12)(const struct line *dst, const uint8_t *luma, const uint8_t *chroma,
			    const struct yuv_matrix *matrix, size_t n);

	/*
	 * Scales a line horizontally. It may read 64 samples past any filter tap, and line_over()
	 * pads each line to allow that.
	 */
	void (*scale_row)(const struct line *dst, const struct line *src,
			  const struct row_filter *filter, size_t n);
	void (*scale_column)(int16_t *dst, const int16_t *const rows[SCALER_TAPS],
			     const int16_t weights[SCALER_TAPS], size_t n);

	void (*blend)(const struct line *dst, const struct line *src, struct mix mix, size_t n);
	/* Unpacks RGB pixel words and blends them in one pass, in place of unpack_rgb and blend. */
	void (*blend_words)(const struct line *dst, const uint8_t *words,
			    const struct word_layout *layout, struct mix mix, size_t n);

	void (*pack_rgb24)(uint8_t *dst, const struct line *src, size_t n);
	/*
	 * Blends up to MAX_LAYERS layers over black, bottom first, and packs the result as 8-bit R,
	 * G, B, all in one pass.
	 */
	void (*stack_rgb24)(uint8_t *dst, const struct stacked *layers, size_t n_layers, size_t n);
	/* Converts NV12 straight to 8-bit R, G, B, in place of unpack_nv12 and pack_rgb24. */
	void (*nv12_rgb24)(uint8_t *dst, const uint8_t *luma, const uint8_t *chroma,
			   const struct yuv_matrix *matrix, size_t n);
	/* Packs a line into 32-bit words. Padding bits, and alpha if the line has none, are set. */
	void (*pack_words)(uint8_t *words, const struct line *src, const struct word_layout *layout,
			   size_t n);

	/*
	 * The last two kernels serve the timing model. Their arrays give each bus burst's byte
	 * position in a FIFO's stream, or its clock cycle. The values never decrease, and stay
	 * below 2^51. Each kernel stops at the first burst past its limit, and returns how many
	 * bursts it processed.
	 */
	/*
	 * Maps byte positions in a FIFO's stream to the clock cycles at which scanout reaches them.
	 * Entries of `cycles` past the returned count may be overwritten.
	 */
	size_t (*ramp_cycles)(int64_t *cycles, const int64_t *positions, const struct ramp *ramp,
			      size_t n);
	/*
	 * Finds a FIFO's lowest level. For each burst that arrives before cycle `until`, lowers
	 * `*least` to the bytes by which the burst's position is ahead of scanout.
	 */
	size_t (*least_spare)(double *least, const int64_t *positions, const int64_t *cycles,
			      const struct segment *segment, double until, size_t n);
};

/*
 * Returns the bits of a pixel word that the pack_words kernel sets to one, because the source line
 * has no channel for them.
 */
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
/*
 * Returns the best instruction set that the CPU has, capped at the one that $MALIDP_SIM_CPU names.
 */
enum cpu_level cpu_level_best(void);
/*
 * Fills the table with the plain C kernels, then overrides those that `level` has a faster version
 * of. The CPU must support `level`.
 */
void kernels_init(struct kernels *kernels, enum cpu_level level);

void kernels_use_neon(struct kernels *kernels);
void kernels_use_avx2(struct kernels *kernels);
void kernels_use_avx2_rgb24(struct kernels *kernels);
void kernels_use_avx2_timing(struct kernels *kernels);
void kernels_use_avx512(struct kernels *kernels);
void kernels_use_avx512_rgb24(struct kernels *kernels);

#endif
