/* Copies of what write-back has made, so that a seek need not follow a chain from its start. */
#ifndef REPLAY_CHECKPOINT_H
#define REPLAY_CHECKPOINT_H

#include "replay/replay.h"

enum {
	CHECKPOINTS_MAX = 64,
	CHECKPOINTS_MAX_BYTES = 256 << 20,
};

struct checkpoint {
	uint32_t next; /* it stands just before this post */
	bool *played;  /* for each post before that */
	uint32_t n_buffers;
	int32_t *buffers; /* the scene's */
	uint8_t *bytes;	  /* theirs, one after another */
	uint64_t size;
};

/* Starts zeroed. They are in the order of their posts. */
struct checkpoints {
	struct checkpoint items[CHECKPOINTS_MAX];
	uint32_t count;
	uint64_t size;
};

/* Makes room by thinning out those far from the post `near`. Without memory it does nothing. */
void checkpoints_add(struct checkpoints *list, struct replay *replay, const bool *played,
		     uint32_t near);
void checkpoints_finish(struct checkpoints *list);
/* The replay has been rewound, and has skipped to the checkpoint's post. */
bool checkpoint_restore(const struct checkpoint *checkpoint, struct replay *replay,
			struct error *error);

#endif
