/*
 * The ADF posts that the benchmark measures. Each has several sets of random buffer content, so
 * that no frame repeats the previous one.
 */
#ifndef TESTS_BENCH_WORKLOAD_H
#define TESTS_BENCH_WORKLOAD_H

#include <stdio.h>
#include <stdlib.h>

#include "driver/device.h"
#include "scene/scene.h"
#include "tests/support/random.h"

enum {
	N_SETS = 4
};

struct layer_spec {
	const char *format;
	uint32_t w, h;
	const char *config; /* Extra JSON keys for the layer's malidp_buffer_config, or "". */
	bool afbc;
};

struct workload {
	char *text;
	struct scene *scene;
	struct malidp_device *device;
	struct adf_buffer_config buffers[N_SETS][MAX_ENGINES];
	uint8_t *memory[N_SETS][MAX_ENGINES];
	struct hw_state states[N_SETS];
	struct timing *timing;
	struct image frame;
	uint32_t n_threads;
	struct rng rng;
};

static inline void require(bool ok, const char *what)
{
	if (ok)
		return;
	fprintf(stderr, "bench: %s\n", what);
	abort();
}

/*
 * Creates an ADF post with one layer on each overlay engine, from the bottom up. Aborts on any
 * failure. Free the result with workload_destroy().
 */
struct workload *workload_create(uint32_t w, uint32_t h, const struct layer_spec *layers,
				 uint32_t n_layers);
void workload_destroy(struct workload *workload);

/* A function to benchmark. It does its work once, on one of the sets of buffer content. */
typedef void timed_function(void *context, uint32_t set);

void run_pixels(void *context, uint32_t set);
void run_whole_post(void *context, uint32_t set);
/*
 * Runs only the timing model. On each call the upper layers move by a few pixels and shrink to fit.
 */
void run_new_geometry(void *context, uint32_t set);
/*
 * A benchmark baseline that only touches each cache line of the layers, to measure the limit set by
 * the host's memory.
 */
void run_reading(void *context, uint32_t set);
enum {
	VALIDATIONS = 1000
};
void run_validations(void *context, uint32_t set);

/*
 * Creates a KMS commit of four full-screen planes, for run_commit_checks() to check VALIDATIONS
 * times. Free it with four_planes_destroy().
 */
struct kms_rig *four_planes_create(void);
void four_planes_destroy(struct kms_rig *rig);
void run_commit_checks(void *context, uint32_t set);

#endif
