/*
 * Checks that every vector kernel gives the same bits as its plain C version, on random input, odd
 * widths and unaligned addresses. With --bench it also times the kernels. It needs only libc, so
 * that it can be cross-compiled.
 *
 * A trial draws a kernel's arguments from a seed, and runs the kernel with its outputs in one
 * struct. The plain and vector kernels must leave that whole struct identical, which also catches
 * stray writes. Byte inputs end at an inaccessible page, which catches stray reads.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "sim/pixels/scaler.h"
#include "tests/support/clock.h"
#include "tests/support/random.h"

enum {
	MAX_PIXELS = 2048, /* The longest row of pixels that a kernel is tested on. */
	ROW = 8 * MAX_PIXELS + 256,
	INPUT_BYTES = 1 << 20,
	GUARD_BYTES = 1 << 16,
	TRIALS = 400,
	REPEATS = 2000,
};

struct kernel_outputs {
	int16_t dst[N_CHANNELS][MAX_PIXELS + 64];
	uint32_t words[MAX_PIXELS * 8];
	int64_t cycles[MAX_PIXELS];
	size_t taken;
	/* The lowest FIFO level that the least_spare kernel found, as the bits of a double. */
	uint64_t least;
};

struct kernel_trial {
	const struct kernels *kernels;
	struct kernel_outputs *outputs;
	struct rng rng;
	size_t n, repeats;
	double seconds;
};

static int16_t samples[SCALER_TAPS][ROW];
static uint8_t *input;

#define RUN(trial, call) TIME(trial, (trial)->kernels->call)
#define TIME(trial, statement)                                                                     \
	do {                                                                                       \
		const double start = seconds_now();                                                \
		for (size_t repeat = 0; repeat < (trial)->repeats; repeat++)                       \
			(statement);                                                               \
		(trial)->seconds += seconds_now() - start;                                         \
	} while (0)

static uint32_t pick(struct kernel_trial *trial, uint32_t high)
{
	return rng_range(&trial->rng, 0, high);
}

static const uint8_t *input_bytes(struct kernel_trial *trial, size_t size)
{
	return input + INPUT_BYTES - size - (pick(trial, 1) ? pick(trial, 4096) : 0);
}

static struct line output_line(struct kernel_trial *trial, bool alpha)
{
	const size_t x = pick(trial, 31);
	int16_t(*dst)[MAX_PIXELS + 64] = trial->outputs->dst;

	return (struct line){ { dst[0] + x, dst[1] + x, dst[2] + x, alpha ? dst[3] + x : NULL } };
}

static struct line input_line(struct kernel_trial *trial, bool alpha)
{
	const size_t x = 8 + pick(trial, 31);

	return (struct line){ { samples[0] + x, samples[1] + x, samples[2] + x,
				alpha ? samples[3] + x : NULL } };
}

/* Picks a random pixel word layout among those of the supported formats, linear or AFBC. */
static struct word_layout any_layout(struct kernel_trial *trial, bool yuv)
{
	const struct product *product = &product_table[PRODUCT_DP650];

	for (;;) {
		const struct format *format =
			&format_table[pick(trial, (uint32_t)format_table_size - 1)];

		if (format_is_yuv(format) == yuv &&
		    product_takes_input(product, product->engines, format))
			return pick(trial, 3) ? word_layout_linear(format)
					      : word_layout_packed(format);
	}
}

static struct mix any_mix(struct kernel_trial *trial, bool alpha)
{
	const enum hw_blend blend = alpha ? BLEND_CONSTANT + pick(trial, 2) : BLEND_CONSTANT;

	return (struct mix){
		blend, pixel_widen(pick(trial, 3) ? pick(trial, 255) : 255 * pick(trial, 1), 8)
	};
}

static void try_widen(struct kernel_trial *trial)
{
	const uint32_t bytes = 2 + pick(trial, 1);
	const uint8_t *src = input_bytes(trial, bytes * trial->n);
	uint32_t *dst = trial->outputs->words + pick(trial, 7);

	RUN(trial, widen(dst, src, bytes, trial->n));
}

static void try_reverse(struct kernel_trial *trial)
{
	const uint8_t *src = input_bytes(trial, 4 * trial->n);
	uint32_t *dst = trial->outputs->words + pick(trial, 7);

	RUN(trial, reverse(dst, src, trial->n));
}

static void try_transpose(struct kernel_trial *trial)
{
	const size_t w = trial->repeats > 1 ? 32 : 1 + pick(trial, 69),
		     h = trial->repeats > 1 ? trial->n / w : 1 + pick(trial, 69);
	const ptrdiff_t pitch = (ptrdiff_t)(4 * w + pick(trial, 9)),
			last_row = (ptrdiff_t)(h - 1) * pitch;
	const uint8_t *src = input_bytes(trial, last_row + 4 * w);
	const size_t stride = h + pick(trial, 9);
	const bool upward = pick(trial, 1);

	RUN(trial, transpose(trial->outputs->words, stride, upward ? src + last_row : src,
			     upward ? -pitch : pitch, w, h));
}

static void try_unpack_rgb(struct kernel_trial *trial)
{
	const struct word_layout layout = any_layout(trial, false);
	const struct line dst = output_line(trial, layout.bits[CH_A] && pick(trial, 1));
	const uint8_t *words = input_bytes(trial, 4 * trial->n);

	RUN(trial, unpack_rgb(&dst, words, &layout, trial->n));
}

static void try_unpack_yuv(struct kernel_trial *trial)
{
	const struct word_layout layout = any_layout(trial, true);
	const struct yuv_matrix matrix = yuv_layer_matrix(pick(trial, 3), layout.bits[CH_Y]);
	const struct line dst = output_line(trial, false);
	const uint8_t *words = input_bytes(trial, 4 * trial->n);

	RUN(trial, unpack_yuv(&dst, words, &layout, &matrix, trial->n));
}

static void try_unpack_nv12(struct kernel_trial *trial)
{
	const size_t n = trial->n / 2 * 2;
	const struct yuv_matrix matrix = yuv_layer_matrix(pick(trial, 3), 8);
	const struct line dst = output_line(trial, false);
	const uint8_t *luma = input_bytes(trial, n), *chroma = input_bytes(trial, n);

	RUN(trial, unpack_nv12(&dst, luma, chroma, &matrix, n));
}

static void try_scale_row(struct kernel_trial *trial)
{
	/*
	 * Try the scaling ratios at which the vector scalers change how they load their filter
	 * taps, and random ratios up to 8.
	 */
	static const uint32_t ratios[] = { 43690,  43691,  113595, 113596,
					   131072, 131073, 253405, 253406 };
	const uint32_t delta = pick(trial, 1) ? ratios[pick(trial, 7)] + pick(trial, 1) * 200
					      : pick(trial, 8 * 65536);
	const uint32_t out = (uint32_t)MAX(trial->n, 1),
		       in = (uint32_t)MAX((uint64_t)out * delta / 65536 + pick(trial, 1), 1);
	const struct hw_scaler setting = { .h = scaler_axis(in, out), .v = scaler_axis(1, 1) };
	const bool alpha = pick(trial, 1);
	const struct line dst = output_line(trial, alpha), src = input_line(trial, alpha);
	struct scaler scaler = { 0 };

	if (scaler_start(&scaler, &setting, &(const struct hw_clip){ 0 }, alpha, trial->kernels,
			 NULL, NULL))
		abort();
	RUN(trial, scale_row(&dst, &src, &scaler.filter, trial->n));
	scaler_finish(&scaler);
}

static void try_scale_column(struct kernel_trial *trial)
{
	int16_t weights[SCALER_PHASES][SCALER_TAPS];
	const int16_t *rows[SCALER_TAPS];
	const uint32_t phase = pick(trial, SCALER_PHASES - 1);
	int16_t *dst = output_line(trial, false).c[0];

	scaler_weights(pick(trial, SCALER_SETS - 1), weights);
	for (size_t t = 0; t < SCALER_TAPS; t++)
		rows[t] = samples[t] + pick(trial, 31);
	RUN(trial, scale_column(dst, rows, weights[phase], trial->n));
}

static void try_blend(struct kernel_trial *trial)
{
	const struct mix mix = any_mix(trial, true);
	const struct line dst = output_line(trial, false),
			  src = input_line(trial, mix.blend != BLEND_CONSTANT);

	RUN(trial, blend(&dst, &src, mix, trial->n));
}

static void try_blend_words(struct kernel_trial *trial)
{
	const struct word_layout layout = any_layout(trial, false);
	const struct mix mix = any_mix(trial, layout.bits[CH_A]);
	const struct line dst = output_line(trial, false);
	const uint8_t *words = input_bytes(trial, 4 * trial->n);

	RUN(trial, blend_words(&dst, words, &layout, mix, trial->n));
}

static void try_pack_rgb24(struct kernel_trial *trial)
{
	const struct line src = input_line(trial, false);
	uint8_t *dst = (uint8_t *)trial->outputs->words + pick(trial, 63);

	RUN(trial, pack_rgb24(dst, &src, trial->n));
}

static void try_stack_rgb24(struct kernel_trial *trial)
{
	const size_t n_layers = trial->repeats > 1 ? MAX_ENGINES : pick(trial, MAX_LAYERS);
	uint8_t *dst = (uint8_t *)trial->outputs->words + pick(trial, 63);
	struct word_layout layouts[MAX_LAYERS];
	struct stacked layers[MAX_LAYERS];

	for (size_t k = 0; k < n_layers; k++) {
		do
			layouts[k] = any_layout(trial, false);
		while (!layout_is_bytes(&layouts[k]));
		layers[k].layout = &layouts[k];
		layers[k].mix = any_mix(trial, layouts[k].bits[CH_A]);
		layers[k].words = input_bytes(trial, 4 * trial->n);
	}
	RUN(trial, stack_rgb24(dst, layers, n_layers, trial->n));
}

static void try_nv12_rgb24(struct kernel_trial *trial)
{
	const size_t n = trial->n / 2 * 2;
	const struct yuv_matrix matrix = yuv_layer_matrix(pick(trial, N_YUV_ENCODINGS - 1), 8);
	const uint8_t *luma = input_bytes(trial, n), *chroma = input_bytes(trial, n);
	uint8_t *dst = (uint8_t *)trial->outputs->words + pick(trial, 63);

	RUN(trial, nv12_rgb24(dst, luma, chroma, &matrix, n));
}

static void try_pack_words(struct kernel_trial *trial)
{
	const struct word_layout layout = any_layout(trial, false);
	const struct line src = input_line(trial, layout.bits[CH_A] && pick(trial, 1));
	uint8_t *dst = (uint8_t *)trial->outputs->words + pick(trial, 63);

	RUN(trial, pack_words(dst, &src, &layout, trial->n));
}

/* Fills `values` with n + 1 random non-decreasing numbers, of which the first is below 2^45. */
static void fill_rising(struct kernel_trial *trial, int64_t values[MAX_PIXELS + 1])
{
	values[0] = (int64_t)(rng_next(&trial->rng) >> (19 + pick(trial, 44)));
	for (size_t i = 0; i < trial->n; i++)
		values[i + 1] = values[i] + pick(trial, 3) * (int64_t)pick(trial, 128);
}

/*
 * Picks a `limit` argument for a timing kernel, within 1 of a random element of `values`. When the
 * kernel is being benchmarked, the last element is used.
 */
static int64_t any_limit(struct kernel_trial *trial, const int64_t *values)
{
	const bool all = trial->repeats > 1 || pick(trial, 3) == 0;

	return values[all ? trial->n : pick(trial, (uint32_t)trial->n)] + pick(trial, 2) - 1;
}

static void try_ramp_cycles(struct kernel_trial *trial)
{
	struct kernel_outputs *outputs = trial->outputs;
	int64_t positions[MAX_PIXELS + 1];
	struct ramp ramp;

	fill_rising(trial, positions);
	ramp.from = positions[0] + pick(trial, 999) - 500;
	ramp.limit = any_limit(trial, positions);
	ramp.start = (double)(rng_next(&trial->rng) >> (17 + pick(trial, 46))) / 4;
	ramp.slope = pick(trial, 999) / 96.0;
	TIME(trial, outputs->taken = trial->kernels->ramp_cycles(outputs->cycles, positions, &ramp,
								 trial->n));
	memset(outputs->cycles + outputs->taken, 0, (trial->n - outputs->taken) * sizeof(int64_t));
}

static void try_least_spare(struct kernel_trial *trial)
{
	struct kernel_outputs *outputs = trial->outputs;
	int64_t positions[MAX_PIXELS + 1], cycles[MAX_PIXELS + 1];
	struct segment segment = { 0 };

	fill_rising(trial, positions);
	fill_rising(trial, cycles);
	segment.start = (double)cycles[0] + pick(trial, 9999) / 7.0;
	segment.from = (double)positions[0] + pick(trial, 999);
	segment.to = segment.from + pick(trial, 200 * (uint32_t)trial->n);
	segment.bytes_per_cycle = pick(trial, 200) / 96.0;

	double least = pick(trial, 3) ? HUGE_VAL : -(double)pick(trial, 999);
	const double until = (double)any_limit(trial, cycles) + pick(trial, 1) / 2.0;

	TIME(trial, outputs->taken = trial->kernels->least_spare(&least, positions, cycles,
								 &segment, until, trial->n));
	memcpy(&outputs->least, &least, sizeof(least));
}

static const struct {
	const char *name;
	void (*try)(struct kernel_trial *trial);
} kernel_list[] = {
	{ "widen", try_widen },
	{ "reverse", try_reverse },
	{ "transpose", try_transpose },
	{ "unpack_rgb", try_unpack_rgb },
	{ "unpack_yuv", try_unpack_yuv },
	{ "unpack_nv12", try_unpack_nv12 },
	{ "scale_row", try_scale_row },
	{ "scale_column", try_scale_column },
	{ "blend", try_blend },
	{ "blend_words", try_blend_words },
	{ "pack_rgb24", try_pack_rgb24 },
	{ "stack_rgb24", try_stack_rgb24 },
	{ "nv12_rgb24", try_nv12_rgb24 },
	{ "pack_words", try_pack_words },
	{ "ramp_cycles", try_ramp_cycles },
	{ "least_spare", try_least_spare },
};

_Static_assert(ARRAY_SIZE(kernel_list) == sizeof(struct kernels) / sizeof(void (*)(void)),
	       "a kernel has no trial");

/*
 * Generates the random bytes that the kernels under test read. Minimum and maximum values are
 * frequent, to exercise saturation.
 */
static void make_input(void)
{
	struct rng rng = { 1 };

	input = mmap(NULL, INPUT_BYTES + GUARD_BYTES, PROT_READ | PROT_WRITE,
		     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (input == MAP_FAILED || mprotect(input + INPUT_BYTES, GUARD_BYTES, PROT_NONE) != 0)
		abort();
	for (size_t i = 0; i < INPUT_BYTES; i++)
		input[i] = (uint8_t)(rng_one_in(&rng, 3) ? 255 * rng_range(&rng, 0, 1)
							 : rng_next(&rng));
	for (size_t i = 0; i < (size_t)SCALER_TAPS * ROW; i++)
		samples[i / ROW][i % ROW] =
			(int16_t)(rng_one_in(&rng, 3) ? PIXEL_ONE * rng_range(&rng, 0, 1)
						      : rng_range(&rng, 0, PIXEL_ONE));
}

static double run_trial(size_t kernel, enum cpu_level level, uint64_t seed, bool timed,
			struct kernel_outputs *outputs)
{
	struct kernels kernels;
	struct kernel_trial trial = { &kernels, outputs, { seed }, 1920, timed ? REPEATS : 1, 0 };

	kernels_init(&kernels, level);
	if (!timed)
		trial.n = seed < 100 ? seed : pick(&trial, MAX_PIXELS);
	memset(outputs, 0x5a, sizeof(*outputs));
	for (size_t c = 0; c < N_CHANNELS; c++)
		memcpy(outputs->dst[c], samples[c] + MAX_PIXELS + seed % MAX_PIXELS,
		       sizeof(outputs->dst[c]));
	kernel_list[kernel].try(&trial);
	return trial.seconds;
}

static bool check(size_t kernel, enum cpu_level level)
{
	static struct kernel_outputs expected, actual;

	for (uint64_t seed = 0; seed < TRIALS; seed++) {
		run_trial(kernel, CPU_PLAIN, seed, false, &expected);
		run_trial(kernel, level, seed, false, &actual);
		if (memcmp(&expected, &actual, sizeof(actual)) != 0) {
			printf("%s for %s differs from plain C with seed %u\n",
			       kernel_list[kernel].name, cpu_level_names[level], (unsigned)seed);
			return false;
		}
	}
	return true;
}

static void time_kernel(size_t kernel)
{
	enum {
		SEEDS = 8
	};
	static struct kernel_outputs outputs;
	double seconds[N_CPU_LEVELS] = { 0 };

	printf("%-14s", kernel_list[kernel].name);
	for (enum cpu_level level = CPU_PLAIN; level < N_CPU_LEVELS; level++) {
		for (uint64_t seed = 0; seed < SEEDS && cpu_level_available(level); seed++)
			seconds[level] += run_trial(kernel, level, seed, true, &outputs);
		if (cpu_level_available(level))
			printf("  %s %6.0f ns (%4.1fx)", cpu_level_names[level],
			       1e9 * seconds[level] / (double)SEEDS / (double)REPEATS,
			       seconds[CPU_PLAIN] / seconds[level]);
	}
	putchar('\n');
}

int main(int argc, char **argv)
{
	unsigned passed = 0, failed = 0;

	make_input();
	for (enum cpu_level level = CPU_PLAIN + 1; level < N_CPU_LEVELS; level++) {
		if (!cpu_level_available(level))
			continue;
		printf("checking %s\n", cpu_level_names[level]);
		for (size_t kernel = 0; kernel < ARRAY_SIZE(kernel_list); kernel++) {
			if (check(kernel, level))
				passed++;
			else
				failed++;
		}
	}
	if (argc > 1 && strcmp(argv[1], "--bench") == 0) {
		puts("for a row of 1920 pixels:");
		for (size_t kernel = 0; kernel < ARRAY_SIZE(kernel_list); kernel++)
			time_kernel(kernel);
	}
	printf("%u passed, %u failed\n", passed, failed);
	if (failed)
		return 1;
	/* Exit status 77 tells meson that the test was skipped: this CPU has no vector kernels. */
	return passed ? 0 : 77;
}
