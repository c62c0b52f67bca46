/*
 * A checkpoint is a copy of the buffers that write-back has changed. With checkpoints, a seek need
 * not replay a long chain of write-backs from its start.
 */
#ifndef REPLAY_CHECKPOINT_H
#define REPLAY_CHECKPOINT_H

#include "replay/replay.h"

enum {
	CHECKPOINTS_MAX = 64,
	CHECKPOINTS_MAX_BYTES = 256 << 20,
};

struct checkpoint {
	/* The checkpoint holds a replay's state just before the scene post with this index. */
	uint32_t next;
	/*
	 * For each post before `next`, whether the checkpointed replay played the post or skipped
	 * it.
	 */
	bool *played;
	uint32_t n_buffers;
	/* The indices of the scene buffers that were copied into the checkpoint. */
	int32_t *buffers;
	uint8_t *bytes; /* The contents of the checkpoint's buffers, one after another. */
	uint64_t size;
};

/* A list of checkpoints for seeking in a scene, sorted by post. A zeroed list is empty. */
struct checkpoints {
	struct checkpoint items[CHECKPOINTS_MAX];
	uint32_t count;
	uint64_t size;
};

/*
 * Adds a checkpoint of a replay's current state. If the list is full, checkpoints are evicted
 * first, mostly those far from the post `near`. If memory runs out, no checkpoint is added.
 */
void checkpoints_add(struct checkpoints *list, struct replay *replay, const bool *played,
		     uint32_t near);
void checkpoints_finish(struct checkpoints *list);
/*
 * Copies a checkpoint's buffers into a replay. The caller must already have rewound the replay and
 * skipped to the checkpoint's post.
 */
bool checkpoint_restore(const struct checkpoint *checkpoint, struct replay *replay,
			struct error *error);

#endif
