/*
 * The speed benchmark prints the simulator's times as ratios to other libraries (peers) measured in
 * the same run. An optional argument selects one group of benchmarks. The two sides alternate in
 * short rounds, and each figure is the median of the rounds. Single-threaded work is timed with the
 * thread's CPU clock, which other programs disturb least.
 */
#include <stdlib.h>
#include <time.h>

#include "tests/bench/peers.h"
#include "tests/bench/photo.h"

#define OVER "\"alpha_mode\": \"PIXEL | PREMULT\""

enum {
	ROUNDS = 15
};

struct side {
	timed_function *run;
	void *context;
};

static int compare_doubles(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static double median(double values[ROUNDS])
{
	qsort(values, ROUNDS, sizeof(*values), compare_doubles);
	return values[ROUNDS / 2];
}

static double now_ms(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return 1e3 * (double)now.tv_sec + (double)now.tv_nsec / 1e6;
}

/*
 * Returns the mean milliseconds that the benchmarked function takes over the sets of buffer
 * content, after a warm-up run.
 */
static double round_ms(clockid_t clock, struct side side)
{
	side.run(side.context, N_SETS - 1);

	const double start = now_ms(clock);

	for (uint32_t set = 0; set < N_SETS; set++)
		side.run(side.context, set);
	return (now_ms(clock) - start) / (double)N_SETS;
}

struct medians {
	double ours, peer;
};

static struct medians time_both(clockid_t clock, struct side ours, struct side peer)
{
	double our_ms[ROUNDS], peer_ms[ROUNDS];

	for (size_t round = 0; round < ROUNDS; round++) {
		our_ms[round] = round_ms(clock, ours);
		peer_ms[round] = round_ms(clock, peer);
	}
	return (struct medians){ median(our_ms), median(peer_ms) };
}

/*
 * Prints one row of benchmark results. `target` is the goal for our time over the other library's,
 * or 0 if there is none.
 */
static void print_row(const char *work, const char *peer_name, struct medians ms, double target)
{
	const double ratio = ms.ours / ms.peer;

	printf("%-34s %6.2f ms  %-18s %6.2f ms  %6.3fx", work, ms.ours, peer_name, ms.peer, ratio);
	if (target > 0)
		printf("  target %5.3fx %s", target, ratio <= target ? "met" : "MISSED");
	putchar('\n');
	fflush(stdout);
}

static void compare(const char *work, struct side ours, const char *peer_name, struct side peer,
		    double target)
{
	print_row(work, peer_name, time_both(CLOCK_THREAD_CPUTIME_ID, ours, peer), target);
}

static struct workload *four_layers(uint32_t w, uint32_t h, const char *format)
{
	const struct layer_spec layers[] = { { "ARGB8888", w, h, "", false },
					     { "ARGB8888", w, h, OVER, false },
					     { "ARGB8888", w, h, OVER, false },
					     { "ARGB8888", w, h, OVER, false } };
	struct workload *workload = workload_create(w, h, layers, 4);

	/*
	 * No Mali-DP product accepts four 10-bit layers, so the format is patched into the hardware
	 * state after the ADF post has been validated.
	 */
	for (size_t i = 0; i < (size_t)N_SETS * 4; i++)
		workload->states[i / 4].layers[i % 4].source.format = format_from_name(format);
	return workload;
}

static struct workload *one_layer(struct layer_spec layer)
{
	return workload_create(1920, 1080, &layer, 1);
}

static void bench_blend(void)
{
	struct workload *ours = four_layers(1920, 1080, "ARGB8888");
	struct peer *peer = peer_create(ours);
	const struct side pixman = { run_pixman, peer };

	compare("Four 8888 layers, pixels", (struct side){ run_pixels, ours }, "pixman", pixman,
		0.8);
	compare("Four 8888 layers, pixels", (struct side){ run_pixels, ours }, "libyuv ARGBBlend",
		(struct side){ run_libyuv_blend, peer }, 0.9);
	compare("Four 8888 layers, pixels", (struct side){ run_pixels, ours }, "only reading them",
		(struct side){ run_reading, ours }, 0);
	compare("Whole post, same geometry", (struct side){ run_whole_post, ours }, "pixman",
		pixman, 0.9);
	peer_destroy(peer);
	workload_destroy(ours);
}

static void bench_timing(void)
{
	struct workload *ours = four_layers(1920, 1080, "ARGB8888");
	struct peer *peer = peer_create(ours);

	compare("Timing model, new geometry", (struct side){ run_new_geometry, ours }, "pixman",
		(struct side){ run_pixman, peer }, 0.4);
	/*
	 * The simulated memory is faster than the bus by default, which lets the timing model skip
	 * work, so benchmark a slower memory too.
	 */
	for (size_t set = 0; set < N_SETS; set++)
		ours->states[set].memory.bandwidth_mbps = 3200;
	compare("The same with 3200 MB/s of memory", (struct side){ run_new_geometry, ours },
		"pixman", (struct side){ run_pixman, peer }, 0);
	peer_destroy(peer);
	workload_destroy(ours);
}

static void bench_checks(void)
{
	struct workload *post = four_layers(1920, 1080, "ARGB8888");
	struct kms_rig *commit = four_planes_create();
	const struct medians ms =
		time_both(CLOCK_THREAD_CPUTIME_ID, (struct side){ run_commit_checks, commit },
			  (struct side){ run_validations, post });
	const double commit_us = 1e3 * ms.ours / (double)VALIDATIONS,
		     post_us = 1e3 * ms.peer / (double)VALIDATIONS;

	printf("%-34s %6.2f us  %-18s %6.2f us  %6.3fx  target 5 us each %s\n",
	       "Checking a four-plane KMS commit", commit_us, "our ADF test", post_us,
	       commit_us / post_us, MAX(commit_us, post_us) < 5 ? "met" : "MISSED");
	four_planes_destroy(commit);
	workload_destroy(post);
}

static void against_peer(const char *work, struct workload *ours, const char *peer_name,
			 timed_function *run_peer, double pixels, double whole)
{
	struct peer *peer = peer_create(ours);
	char name[64];

	snprintf(name, sizeof(name), "%s, pixels", work);
	compare(name, (struct side){ run_pixels, ours }, peer_name, (struct side){ run_peer, peer },
		pixels);
	snprintf(name, sizeof(name), "%s, whole post", work);
	if (whole > 0)
		compare(name, (struct side){ run_whole_post, ours }, peer_name,
			(struct side){ run_peer, peer }, whole);
	peer_destroy(peer);
	workload_destroy(ours);
}

static void against_ourselves(const char *work, struct workload *ours, const char *base_name,
			      struct workload *base, double target)
{
	compare(work, (struct side){ run_pixels, ours }, base_name,
		(struct side){ run_pixels, base }, target);
	workload_destroy(ours);
	workload_destroy(base);
}

static void bench_photo(void)
{
	const char *directory = getenv("AFBC_SAMPLES");
	char path[4096];

	snprintf(path, sizeof(path), "%s/spacemit/rgb888.raw", directory ? directory : ".");

	struct photo *photo = afbc_has_coding ? photo_create(path) : NULL;
	const struct side libpng = { run_libpng_decode, photo };

	if (!photo) {
		puts("A coded photograph: left out, since it needs AFBC_SAMPLES and afbc-coding");
		return;
	}
	compare("A coded 1080p photograph, decoding", (struct side){ run_afbc_decode, photo },
		"libpng", libpng, 0.7);
	compare("The same, unchanged in a scene", (struct side){ run_afbc_unchanged, photo },
		"libpng", libpng, 0);
	photo_destroy(photo);
}

static void bench_4k(void)
{
	static const struct {
		const char *work;
		timed_function *run;
		double target;
	} rows[] = {
		{ "Two threads at 4K, whole post", run_whole_post, 1 / 1.6 },
		{ "Two threads at 4K, pixels", run_pixels, 1 / 1.6 },
		{ "Two threads at 4K, reading only", run_reading, 0 },
	};
	struct workload *threaded = four_layers(3840, 2160, "ARGB8888");
	struct workload *single = four_layers(3840, 2160, "ARGB8888");

	threaded->n_threads = 2;
	malidp_device_set_param(threaded->device, MALIDP_PARAM_THREADS, 2);
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		print_row(rows[i].work, "one thread",
			  time_both(CLOCK_MONOTONIC, (struct side){ rows[i].run, threaded },
				    (struct side){ rows[i].run, single }),
			  rows[i].target);
	workload_destroy(threaded);
	against_ourselves("Four layers at 4K, pixels", single, "the same at 1080p",
			  four_layers(1920, 1080, "ARGB8888"), 4.5);
}

static bool wanted(const char *only, const char *group)
{
	return !only || strcmp(only, group) == 0;
}

int main(int argc, char **argv)
{
	const struct layer_spec plain = { "ABGR8888", 1920, 1080, "", false };
	const char *only = argc > 1 ? argv[1] : NULL;

	printf("Kernels: %s. One thread at 1920x1080, unless a row says otherwise.\n",
	       cpu_level_names[cpu_level_best()]);
	if (wanted(only, "blend"))
		bench_blend();
	if (wanted(only, "timing"))
		bench_timing();
	if (wanted(only, "check"))
		bench_checks();
	if (wanted(only, "scale"))
		against_peer("720p scaled up",
			     one_layer((struct layer_spec){
				     "XRGB8888", 1280, 720,
				     "\"display_width\": 1920, \"display_height\": 1080", false }),
			     "zimg Lanczos-3", run_zimg, 1.25, 2.25);
	if (wanted(only, "nv12"))
		against_peer("One NV12 layer",
			     one_layer((struct layer_spec){ "NV12", 1920, 1080, "", false }),
			     "libyuv NV12ToARGB", run_libyuv_nv12, 1, 8);
	if (wanted(only, "10-bit"))
		against_peer("Four 10-bit layers", four_layers(1920, 1080, "ARGB2101010"), "pixman",
			     run_pixman, 0.1, 0);
	if (wanted(only, "rotate"))
		against_ourselves("One layer at R90, pixels",
				  one_layer((struct layer_spec){ "ABGR8888", 1080, 1920,
								 "\"transform\": \"R90\"", false }),
				  "our plain layer", one_layer(plain), 3);
	if (wanted(only, "afbc"))
		against_ourselves(
			"One AFBC layer, pixels",
			one_layer((struct layer_spec){ "ABGR8888", 1920, 1080, "", true }),
			"our plain layer", one_layer(plain), 3);
	if (wanted(only, "photo"))
		bench_photo();
	if (wanted(only, "4k"))
		bench_4k();
	return 0;
}
