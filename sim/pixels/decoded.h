/*
 * Decoded AFBC pictures. Those whose content has a version are kept from frame to frame, within a
 * budget. Any other may change unannounced, so it is decoded for each frame.
 */
#ifndef SIM_PIXELS_DECODED_H
#define SIM_PIXELS_DECODED_H

#include "sim/state.h"

enum {
	/* Beyond this, only the pictures of the present frame are kept. */
	DECODED_BUDGET_BYTES = 256 << 20
};

struct decoded_picture {
	struct hw_layer layer; /* its memory may be gone */
	struct rect area;      /* the superblocks that there is room for */
	uint32_t *words;       /* NULL if the entry is free */
	uint8_t *verdicts; /* for each superblock: its enum afbc_decode_result plus 1, once decoded
			    */
	uint64_t last_frame;
};

struct decoded_cache {
	struct decoded_picture pictures[32];
	uint64_t frame;
	uint64_t blocks_decoded;
};

/*
 * Gives the state's AFBC layers their `words` wherever that saves work; they last until the next
 * call. Fills in a census of each AFBC layer's superblocks. Returns 0 or -ENOMEM.
 */
int decoded_prepare(struct decoded_cache *cache, struct hw_state *state, uint32_t n_threads,
		    struct afbc_stats layer_stats[MAX_LAYERS]);
/* Lets the next decoded_prepare() take back the memory of content that is gone. */
void decoded_forget(struct decoded_cache *cache, uint64_t version);
void decoded_finish(struct decoded_cache *cache);

#endif
