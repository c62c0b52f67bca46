/* Posts to measure, with several sets of random content so that no frame repeats the one before. */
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
	const char *config; /* more keys for its malidp_buffer_config, or "" */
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

/* One layer for each engine, from the bottom. Aborts on any failure. */
struct workload *workload_create(uint32_t w, uint32_t h, const struct layer_spec *layers,
				 uint32_t n_layers);
void workload_destroy(struct workload *workload);

/* A thing to time: it does its work once, on one of the sets. */
typedef void job(void *context, uint32_t set);

void run_pixels(void *context, uint32_t set);
void run_whole_post(void *context, uint32_t set);
/* The timing model alone. Each time, the upper layers move by a few pixels and shrink to fit. */
void run_new_geometry(void *context, uint32_t set);
/* Only reads a word from each cache line of the layers: what the machine's memory allows. */
void run_reading(void *context, uint32_t set);
enum {
	VALIDATIONS = 1000
};
void run_validations(void *context, uint32_t set);

/* A KMS commit of four full-screen planes, which run_commit_checks() checks as many times. */
struct kms_rig *four_planes_create(void);
void four_planes_destroy(struct kms_rig *rig);
void run_commit_checks(void *context, uint32_t set);

#endif
