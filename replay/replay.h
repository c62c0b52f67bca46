/*
 * Plays a scene's posts on a device, through its driver. A buffer has memory only from its
 * first post to its last, so a long scene needs no more than a short one.
 */
#ifndef REPLAY_REPLAY_H
#define REPLAY_REPLAY_H

#include "driver/outcome.h"
#include "driver/queue.h"
#include "scene/scene.h"

enum replay_depth {
	REPLAY_VALIDATE, /* only validates */
	REPLAY_CHECK,	 /* also sees that the PNG, y4m and gzip files can be read */
	REPLAY_SKIM,	 /* posts, with its flip and write-back, but makes no frame and no timing */
	REPLAY_TIME,	 /* posts, with its timing and every warning, but makes no frame */
	REPLAY_FULL,
};

/* What the posts before one leave behind, besides their write-back. */
struct replay_clock {
	struct queue queue;
	int64_t now_ns;
	int64_t on_screen; /* a post, or -1 */
};

struct replay {
	const struct scene *scene;
	struct malidp_device *device;  /* set its threads, depth and headroom as you like */
	uint32_t next;		       /* the post that the next step plays */
	const struct scene_post *post; /* the last that was played, or NULL */
	struct scene_post *made;       /* it, if it had to be made; or NULL */
	struct resident_buffer {
		int32_t handle; /* 0 while it has no memory */
		bool checked, filled;
	} * resident;
	struct adf_buffer_config *buffers; /* of the last post, with real handles */
	uint64_t n_fills;		   /* numbers the contents that buffers have had */
	struct outcome outcome;		   /* of the last post */
	struct notes notes; /* found while playing; the scene has those from loading */
};

/* The scene must outlive the replay. */
struct replay *replay_create(const struct scene *scene, struct error *error);
void replay_destroy(struct replay *replay);

/*
 * Plays the next post; a rejected one is no error. Its outcome and its buffers stay valid until
 * the next step.
 */
bool replay_step(struct replay *replay, enum replay_depth depth, struct error *error);
/* Goes back to before the first post, undoing all write-back. */
void replay_rewind(struct replay *replay);
/* Makes `post`, which is not before it, the next. Those passed by write nothing back. */
void replay_skip_to(struct replay *replay, uint32_t post, const struct replay_clock *clock);

/* The bytes of such a buffer, which are filled in first if need be. NULL on error. */
uint8_t *replay_memory(struct replay *replay, int32_t index, struct error *error);
/* Its name, its file's, or what it holds. */
const char *replay_buffer_name(const struct scene_buffer *buffer);

/* The last post that was played. */
static inline const struct scene_post *replay_post(const struct replay *replay)
{
	return replay->post;
}

/* One of its buffers, or a named one. */
static inline const struct scene_buffer *replay_buffer(const struct replay *replay, int32_t index)
{
	return replay->post ? scene_post_buffer(replay->scene, replay->post, index)
			    : &replay->scene->buffers[index];
}

/* The rectangle on screen that one of its diagnostics is about; empty if it has none. */
struct rect replay_rect_of(const struct replay *replay, const struct diagnostic *diagnostic);

#endif
