/*
 * Allocates, fills and frees the memory behind a replay's buffers. This header is internal to
 * replay/.
 */
#ifndef REPLAY_BUFFERS_H
#define REPLAY_BUFFERS_H

#include "replay/replay.h"

/*
 * Copies a post's buffer list into `replay->buffers`, with device handles for its memory and
 * fences. Returns false only if out of memory.
 */
bool replay_make_handles(struct replay *replay, const struct scene_post *post);
/*
 * Writes the content of a post's buffers into their memory. If `pixels` is false, the function only
 * checks that the buffers' files can be read.
 */
bool replay_fill_buffers(struct replay *replay, const struct scene_post *post, bool pixels,
			 struct error *error);
/*
 * Fills the AFBC buffers of an ADF post that come from raw files. They must be filled before the
 * post is checked, because the rule afbc-layout reads their headers.
 */
bool replay_fill_afbc_files(struct replay *replay, const struct scene_post *post,
			    struct error *error);

/* Frees the memory of the scene buffer `index`, if the buffer has any. */
void replay_release_buffer(struct replay *replay, size_t index);
/* Frees the last played post's fences, and each of its buffers that no later post uses. */
void replay_leave_post(struct replay *replay);
/*
 * Frees the buffers that belong to the repetition of a repeated post that was just played, except
 * those that the post `next` uses with the same content.
 */
void replay_release_slots(struct replay *replay, const struct scene_post *next);

#endif
