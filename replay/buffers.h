/* The memory behind a replay's buffers: when it is made, filled and freed. For replay.c. */
#ifndef REPLAY_BUFFERS_H
#define REPLAY_BUFFERS_H

#include "replay/replay.h"

/* Copies a post's buffers into the replay's, with real handles. Fails only for lack of memory. */
bool replay_make_handles(struct replay *replay, const struct scene_post *post);
/* Without `pixels`, files are only checked. */
bool replay_fill_buffers(struct replay *replay, const struct scene_post *post, bool pixels,
			 struct error *error);
/* ADF's rule afbc-layout looks at the headers of raw files. */
bool replay_fill_afbc_files(struct replay *replay, const struct scene_post *post,
			    struct error *error);

void replay_release_buffer(struct replay *replay, size_t index);
/* Frees the last post's fences, and those of its buffers that no later post uses. */
void replay_leave_post(struct replay *replay);
/* Frees the slots of the last post that was played, but for those that `next` has unchanged. */
void replay_release_slots(struct replay *replay, const struct scene_post *next);

#endif
