/* What AFBC payloads cost to read, with raw subblocks charged what they would compress to. */
#ifndef SIM_TIMING_AFBC_COST_H
#define SIM_TIMING_AFBC_COST_H

#include "sim/state.h"
#include "util/scratch.h"

struct afbc_payload {
	uint32_t offset, bytes;
};

/* Sizes depend only on content, so the last few buffers' are kept, found by their CRC. */
struct afbc_cost_cache {
	struct afbc_cost_entry {
		const struct format *format;
		uint64_t n_blocks, n_bytes;
		uint32_t crc;
		bool ytr;
		uint64_t last_used;
		struct scratch payloads;
	} entries[8];
	uint64_t clock;
	uint64_t misses;
};

/* One for each superblock of the layer's buffer, until the next call. NULL if out of memory. */
const struct afbc_payload *afbc_cost_lookup(struct afbc_cost_cache *cache,
					    const struct hw_layer *layer);
void afbc_cost_finish(struct afbc_cost_cache *cache);

/* The estimate for one 4x4 subblock of packed words, in bytes. */
uint32_t afbc_estimate_subblock(const struct format *format, bool ytr, const uint32_t *words,
				size_t stride);

#endif
