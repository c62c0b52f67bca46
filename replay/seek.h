/* Going to any post of a scene, by playing only the posts that it depends on. */
#ifndef REPLAY_SEEK_H
#define REPLAY_SEEK_H

#include "replay/checkpoint.h"

#define NO_POST UINT32_MAX

/* What is known of a post without drawing it. */
struct index_entry {
	bool accepted;
	int64_t ns; /* when it flips; a rejected post is given a frame of its own to be seen in */
	struct replay_clock before;

	/* Its write-back, if it has a format. */
	struct index_output {
		const struct format *format;
		uint32_t w, h;
		int32_t buffers[ADF_MAX_PLANES];
		uint64_t offsets[FORMAT_MAX_PLANES], pitches[FORMAT_MAX_PLANES];
	} output;
	uint32_t output_entry;	 /* among the post's buffers */
	uint32_t writer_before;	 /* the last post to write to the same buffer, or NO_POST */
	uint32_t overwritten_by; /* the next one to write the very same bytes, or NO_POST */
};

/* A replay that may have passed posts by. */
struct playhead {
	struct replay *replay;
	bool *played;	  /* for each post */
	uint32_t drawn;	  /* the post whose frame is on screen, or NO_POST */
	uint32_t skimmed; /* posts, since its last checkpoint */
};

/* It serves any number of playheads, one at a time. */
struct seeker {
	const struct scene *scene;
	struct index_entry
		*post_index; /* one for each post, and one for the end; they never change */
	struct checkpoints checkpoints;

	/* The seek under way. */
	uint32_t target, on_screen;
	uint32_t n_steps, n_done;
	bool *needed;	   /* for each post */
	uint32_t *read_at; /* for each buffer */
};

/* Each must be finished even if it fails. The scene has a post, and outlives them. */
bool seeker_init(struct seeker *seeker, const struct scene *scene, struct error *error);
bool playhead_init(struct playhead *head, const struct scene *scene, struct error *error);
void seeker_finish(struct seeker *seeker);
void playhead_finish(struct playhead *head);

/*
 * After seek_begin(), call seek_step() until `n_done` is `n_steps`. The replay's outcome is then
 * what playing every post in full would have given. A seek may be given up between steps.
 */
bool seek_begin(struct seeker *seeker, struct playhead *head, uint32_t post, struct error *error);
bool seek_step(struct seeker *seeker, struct playhead *head, struct error *error);

#endif
