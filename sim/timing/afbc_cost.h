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

#endif
