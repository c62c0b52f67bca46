/*
 * A cache of decoded AFBC pictures. A picture is kept from frame to frame, within a memory budget,
 * if its buffer's content has a version number. Content with no such number may change at any time,
 * so it is decoded again for each frame.
 */
#ifndef SIM_PIXELS_DECODED_H
#define SIM_PIXELS_DECODED_H

#include "sim/state.h"

enum {
	/*
	 * Once the cache of decoded AFBC pictures exceeds this size, it keeps only those of the
	 * current frame.
	 */
	DECODED_BUDGET_BYTES = 256 << 20
};

struct decoded_picture {
	/*
	 * The AFBC layer that was decoded, kept as the cache key. Its memory pointers may dangle.
	 */
	struct hw_layer layer;
	struct rect area; /* The rectangle of AFBC superblocks that `words` has room for. */
	uint32_t *words;  /* The decoded pixels, or NULL if this cache entry is free. */
	/*
	 * For each AFBC superblock, its enum afbc_decode_result plus 1, or 0 if it is not yet
	 * decoded.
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
 * Decodes the hardware state's AFBC layers ahead of drawing wherever that saves work, and points
 * each layer's `afbc.words` at the decoded pixels. The cache owns those pixels, which stay valid
 * until the next call. Counts each AFBC layer's superblocks in `layer_stats`. Returns 0 or -ENOMEM.
 */
int decoded_prepare(struct decoded_cache *cache, struct hw_state *state, uint32_t n_threads,
		    struct afbc_stats layer_stats[MAX_LAYERS]);
/*
 * Tells the cache of decoded AFBC pictures that this version of a buffer's content is gone, so that
 * the next decoded_prepare() can reclaim its memory.
 */
void decoded_forget(struct decoded_cache *cache, uint64_t version);
void decoded_finish(struct decoded_cache *cache);

#endif
