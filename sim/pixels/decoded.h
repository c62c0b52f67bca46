/*
 * A cache of decoded AFBC pictures. A picture whose content has a version is kept from frame to
 * frame, within a memory budget. Content with no version may change at any time, so it is decoded
 * again for each frame.
 */
#ifndef SIM_PIXELS_DECODED_H
#define SIM_PIXELS_DECODED_H

#include "sim/state.h"

enum {
	/* Once the cache exceeds this size, it keeps only the pictures of the current frame. */
	DECODED_BUDGET_BYTES = 256 << 20
};

struct decoded_picture {
	/* The layer that was decoded, kept as a key. Its memory pointers may dangle. */
	struct hw_layer layer;
	struct rect area; /* The rectangle of superblocks that `words` has room for. */
	uint32_t *words;  /* The decoded pixels, or NULL if this cache entry is free. */
	/*
	 * For each superblock, its enum afbc_decode_result plus 1, or 0 if it is not yet decoded.
	 */
	uint8_t *results;
	uint64_t last_frame;
};

struct decoded_cache {
	struct decoded_picture pictures[32];
	uint64_t frame;
	uint64_t blocks_decoded;
};

/*
 * Decodes the state's AFBC layers wherever that saves work, and points each layer's `afbc.words` at
 * the result. The cache owns those words, which stay valid until the next call. Counts each AFBC
 * layer's superblocks in `layer_stats`. Returns 0 or -ENOMEM.
 */
int decoded_prepare(struct decoded_cache *cache, struct hw_state *state, uint32_t n_threads,
		    struct afbc_stats layer_stats[MAX_LAYERS]);
/* Marks a content version as gone, so that the next decoded_prepare() can reclaim its memory. */
void decoded_forget(struct decoded_cache *cache, uint64_t version);
void decoded_finish(struct decoded_cache *cache);

#endif
