/*
 * How many bytes the display reads for each AFBC superblock. A buffer in Arm's real packing costs
 * what its headers say. A buffer in the simulator's plain (uncompressed) packing costs what its
 * content would in Arm's.
 */
#ifndef SIM_TIMING_AFBC_COST_H
#define SIM_TIMING_AFBC_COST_H

#include "sim/state.h"
#include "util/scratch.h"

/*
 * A cache of the superblock payload sizes of recently used AFBC buffers. An entry is keyed by the
 * version number of the buffer's content, or by the content's CRC if it has no such number.
 */
struct afbc_cost_cache {
	struct afbc_cost_entry {
		/*
		 * The layer whose AFBC payloads were measured, kept as the cache key. Its memory
		 * pointers may dangle.
		 */
		struct hw_layer layer;
		bool valid;
		uint32_t crc;
		uint64_t last_used;
		struct scratch payloads;
	} entries[32];
	/*
	 * Payload sizes for a buffer in Arm's real AFBC packing whose content has no version
	 * number. They are not cached, because reading the headers again is faster than computing a
	 * CRC as the cache key.
	 */
	struct scratch uncached;
	uint64_t clock;
	uint64_t misses;
};

/*
 * Returns an array with the payload location and size of each AFBC superblock in the layer's
 * buffer, or NULL if out of memory. The cache owns the array, which stays valid until the next
 * lookup.
 */
const struct afbc_payload *afbc_cost_lookup(struct afbc_cost_cache *cache,
					    const struct hw_layer *layer);
void afbc_cost_finish(struct afbc_cost_cache *cache);

/*
 * An AFBC meter looks up the payload location and size of each superblock that a frame reads from a
 * layer, and totals the sizes.
 */
struct afbc_meter {
	struct afbc_layout layout;
	uint32_t n_blocks;
	double given_ratio;
	/*
	 * The measured payload of each AFBC superblock, or NULL if a compression ratio was
	 * configured.
	 */
	const struct afbc_payload *payloads;
	uint64_t blocks_read, bytes_read;
};

/*
 * Starts a meter, which totals the AFBC payload bytes that a layer reads. The meter borrows from
 * the cache, and is valid until the cache is next used. Returns 0 or -ENOMEM.
 */
int afbc_meter_start(struct afbc_meter *meter, struct afbc_cost_cache *cache,
		     const struct hw_state *state, const struct hw_layer *layer);
struct afbc_payload afbc_meter_read(struct afbc_meter *meter, uint32_t index);
/*
 * Returns the compression ratio of the AFBC superblocks read so far: payload over raw size, 0 to 1.
 */
double afbc_meter_ratio(const struct afbc_meter *meter);

#endif
