/*
 * Plays a scene's posts on a device, through the ADF or KMS driver. A buffer has memory only from
 * the first post that uses it to the last, so a long scene needs no more memory than a short one.
 */
#ifndef REPLAY_REPLAY_H
#define REPLAY_REPLAY_H

#include "driver/queue.h"
#include "replay/submission.h"
#include "scene/scene.h"

/* How much work replay_step() does for a post. */
enum replay_depth {
	/* Only runs the driver's checks on the post. */
	REPLAY_VALIDATE,
	/*
	 * Runs the driver's checks, and checks that the buffers' PNG, y4m and gzip files can be
	 * read.
	 */
	REPLAY_CHECK,
	/* Plays the post's flip and write-back, but draws no frame and runs no timing model. */
	REPLAY_SKIM,
	/*
	 * Plays the post with the timing model, and reports all of its warnings, but draws no
	 * frame.
	 */
	REPLAY_TIME,
	/* Plays the post with the timing model, and draws its frame. */
	REPLAY_FULL,
};

/* The device state that earlier posts leave to the next post, apart from written-back memory. */
struct replay_clock {
	struct queue queue;
	int64_t now_ns;
	int64_t on_screen; /* The index of the post that is on screen, or -1 if none is. */
};

/* The state of one scene buffer in a replay. */
struct resident_buffer {
	/* The buffer's handle on the simulated device, or 0 while the buffer has no memory. */
	int32_t handle;
	/* Whether the file that holds the buffer's content is known to be readable. */
	bool checked;
	bool filled; /* Whether the buffer's content has been written to its memory. */
};

struct replay {
	const struct scene *scene;
	/*
	 * The replay's simulated device. The caller may set its thread count, its frames' bit
	 * depth, and whether it searches for timing headroom.
	 */
	struct malidp_device *device;
	/* The index of the scene post that the next replay_step() plays. */
	uint32_t next;
	/* The scene post that the replay played last, or NULL. */
	const struct scene_post *post;
	/*
	 * Owned storage for the current post, used only if the post is one repetition of a scene
	 * post that has a `repeat`.
	 */
	struct scene_post *expanded;
	/* The replay's state for each of the scene's buffers. */
	struct resident_buffer *resident;

	/* The current post's buffer list, with device handles in place of scene buffer indices. */
	struct adf_buffer_config *buffers;
	struct buffer_info *infos; /* The name and layout of each of the current post's buffers. */
	struct submission submission; /* The current post as the driver receives it. */
	struct outcome outcome;	      /* The outcome of the last post that was played. */

	/*
	 * Counts the times that any buffer was filled, so that each new content gets its own
	 * version number for the device's caches.
	 */
	uint64_t n_fills;
	/*
	 * Notes for the user that arose while playing the scene. The notes from loading it are in
	 * struct scene.
	 */
	struct notes notes;
};

/* Returns a replay that the caller destroys, or NULL on error. The scene must outlive it. */
struct replay *replay_create(const struct scene *scene, struct error *error);
void replay_destroy(struct replay *replay);

/*
 * Plays the scene's next post. A post that the driver rejects is not an error. The post's outcome
 * and buffers stay valid until the next step.
 */
bool replay_step(struct replay *replay, enum replay_depth depth, struct error *error);
/* Takes the replay back to before the first post, undoing all write-back. */
void replay_rewind(struct replay *replay);
/*
 * Makes `post` the next post to play. It must not be before `replay->next`. The posts that are
 * skipped write nothing back.
 */
void replay_skip_to(struct replay *replay, uint32_t post, const struct replay_clock *clock);

/*
 * Returns the memory of the scene buffer `index`, allocating and filling it first if need be. The
 * replay owns the memory. Returns NULL on error.
 */
uint8_t *replay_memory(struct replay *replay, int32_t index, struct error *error);

/* Returns the last post that the replay played. */
static inline const struct scene_post *replay_post(const struct replay *replay)
{
	return replay->post;
}

/*
 * Returns a scene buffer's description for the current post, since it can differ between the
 * repetitions of a post. `index` must refer to one of that post's buffers, or to a named buffer.
 */
static inline const struct scene_buffer *replay_buffer(const struct replay *replay, int32_t index)
{
	return replay->post ? scene_post_buffer(replay->scene, replay->post, index)
			    : &replay->scene->buffers[index];
}

#endif
