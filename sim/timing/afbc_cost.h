/*
 * What AFBC payloads cost to read. A real buffer costs what its headers say, and one in the plain
 * packing what its content would as real AFBC.
 */
#ifndef SIM_TIMING_AFBC_COST_H
#define SIM_TIMING_AFBC_COST_H

#include "sim/state.h"
#include "util/scratch.h"

/* The sizes of the last few buffers, found by their content's version or else by their CRC. */
struct afbc_cost_cache {
	struct afbc_cost_entry {
		struct hw_layer layer; /* its memory may be gone */
		bool valid;
		uint32_t crc;
		uint64_t last_used;
		struct scratch payloads;
	} entries[32];
	struct scratch unkept; /* for headers that are quicker to read than to recognise */
	uint64_t clock;
	uint64_t misses;
};

/* One for each superblock of the layer's buffer, until the next call. NULL if out of memory. */
const struct afbc_payload *afbc_cost_lookup(struct afbc_cost_cache *cache,
					    const struct hw_layer *layer);
void afbc_cost_finish(struct afbc_cost_cache *cache);

/* Hands out a layer's payloads as a frame reads them, and adds them up. */
struct afbc_meter {
	struct afbc_layout layout;
	uint32_t n_blocks;
	double given_ratio;
	const struct afbc_payload *payloads; /* if no ratio is given */
	uint64_t blocks_read, bytes_read;
};

/* It lasts until the cache is next used. Returns 0 or -ENOMEM. */
int afbc_meter_start(struct afbc_meter *meter, struct afbc_cost_cache *cache,
		     const struct hw_state *state, const struct hw_layer *layer);
struct afbc_payload afbc_meter_read(struct afbc_meter *meter, uint32_t index);
/* Payload over raw size so far, from 0 to 1. */
double afbc_meter_ratio(const struct afbc_meter *meter);

#endif
