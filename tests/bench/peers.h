/*
 * The peers are other libraries (pixman, libyuv and zimg) that the benchmark compares with. Each
 * does the nearest equivalent of a workload, on the workload's own buffers where possible.
 */
#ifndef TESTS_BENCH_PEERS_H
#define TESTS_BENCH_PEERS_H

#include <zimg.h>

#include "tests/bench/workload.h"

struct peer {
	const struct workload *workload;
	uint8_t *frame;
	uint8_t *planes[N_SETS]; /* The planar input images for zimg. */
	zimg_filter_graph *graph;
	void *graph_memory;
};

struct peer *peer_create(const struct workload *workload);
void peer_destroy(struct peer *peer);

/* Composites with pixman: SRC for the bottom layer, then OVER for each of the others. */
void run_pixman(void *context, uint32_t set);
void run_libyuv_blend(void *context, uint32_t set);
void run_libyuv_nv12(void *context, uint32_t set);
/* Scales 12-bit planar RGB with zimg's Lanczos-3 filter. */
void run_zimg(void *context, uint32_t set);

#endif
