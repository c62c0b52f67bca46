/* Other libraries doing the nearest job, on a workload's own buffers where they can. */
#ifndef TESTS_BENCH_PEERS_H
#define TESTS_BENCH_PEERS_H

#include <zimg.h>

#include "tests/bench/workload.h"

struct peer {
	const struct workload *workload;
	uint8_t *frame;
	uint8_t *planes[N_SETS]; /* zimg's input */
	zimg_filter_graph *graph;
	void *graph_memory;
};

struct peer *peer_create(const struct workload *workload);
void peer_destroy(struct peer *peer);

/* SRC, then OVER for each other layer. */
void run_pixman(void *context, uint32_t set);
void run_libyuv_blend(void *context, uint32_t set);
void run_libyuv_nv12(void *context, uint32_t set);
/* Lanczos-3 on 12-bit planar RGB. */
void run_zimg(void *context, uint32_t set);

#endif
