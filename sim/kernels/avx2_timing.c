/* The timing model's AVX2 kernels, which process four bursts at a time. */
#include <immintrin.h>

#include "sim/kernels/vector.h"

enum {
	LANES = 4
};

/*
 * AVX2 cannot convert between 64-bit integers and doubles. Adding this bias to a whole number below
 * 2^51 puts the number in the low bits of the double's mantissa.
 */
static inline __m256d bias(void)
{
	return _mm256_set1_pd(0x1.8p52);
}

static inline __m256d to_doubles(__m256i integers)
{
	return _mm256_sub_pd(
		_mm256_castsi256_pd(_mm256_add_epi64(integers, _mm256_castpd_si256(bias()))),
		bias());
}

static inline __m256i to_integers(__m256d doubles)
{
	const __m256d whole = _mm256_round_pd(doubles, _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC);

	return _mm256_sub_epi64(_mm256_castpd_si256(_mm256_add_pd(whole, bias())),
				_mm256_castpd_si256(bias()));
}

static inline __m256i load(const int64_t *from)
{
	return _mm256_loadu_si256((const void *)from);
}

static size_t ramp_cycles(int64_t *cycles, const int64_t *positions, const struct ramp *ramp,
			  size_t n)
{
	const __m256i from = _mm256_set1_epi64x(ramp->from);
	const __m256d start = _mm256_set1_pd(ramp->start), slope = _mm256_set1_pd(ramp->slope);
	const int64_t limit = ramp->limit;
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const __m256d bytes = to_doubles(_mm256_sub_epi64(load(positions + i), from));

		_mm256_storeu_si256((void *)(cycles + i),
				    to_integers(_mm256_add_pd(start, _mm256_mul_pd(bytes, slope))));
		if (positions[i + LANES - 1] > limit)
			return i + (positions[i] <= limit) + (positions[i + 1] <= limit) +
			       (positions[i + 2] <= limit);
	}
	return i + plain_kernels.ramp_cycles(cycles + i, positions + i, ramp, n - i);
}

static size_t least_spare(double *least, const int64_t *positions, const int64_t *cycles,
			  const struct segment *segment, double until, size_t n)
{
	const __m256d from = _mm256_set1_pd(segment->from), to = _mm256_set1_pd(segment->to);
	const __m256d start = _mm256_set1_pd(segment->start),
		      rate = _mm256_set1_pd(segment->bytes_per_cycle);
	const __m256d before = _mm256_set1_pd(*least);
	__m256d lowest = before;
	int taken = 15;
	size_t i = 0;

	for (; i + LANES <= n; i += LANES) {
		const __m256d time = to_doubles(load(cycles + i));
		const __m256d early = _mm256_cmp_pd(time, _mm256_set1_pd(until), _CMP_LT_OQ);
		const __m256d bytes =
			_mm256_add_pd(from, _mm256_mul_pd(_mm256_sub_pd(time, start), rate));
		const __m256d spare = _mm256_sub_pd(to_doubles(load(positions + i)),
						    _mm256_min_pd(_mm256_max_pd(bytes, from), to));

		taken = _mm256_movemask_pd(early);
		if (taken != 15) {
			lowest = _mm256_min_pd(lowest, _mm256_blendv_pd(before, spare, early));
			break;
		}
		lowest = _mm256_min_pd(lowest, spare);
	}

	const __m128d half =
		_mm_min_pd(_mm256_castpd256_pd128(lowest), _mm256_extractf128_pd(lowest, 1));

	*least = _mm_cvtsd_f64(_mm_min_sd(half, _mm_unpackhi_pd(half, half)));
	if (taken != 15)
		return i + (size_t)__builtin_ctz(~(unsigned)taken);
	return i +
	       plain_kernels.least_spare(least, positions + i, cycles + i, segment, until, n - i);
}

void kernels_use_avx2_timing(struct kernels *kernels)
{
	kernels->ramp_cycles = ramp_cycles;
	kernels->least_spare = least_spare;
}
