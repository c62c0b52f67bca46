/* Seeks to any post of a scene by playing only the earlier posts that the target depends on. */
#ifndef REPLAY_SEEK_H
#define REPLAY_SEEK_H

#include "replay/checkpoint.h"

#define NO_POST UINT32_MAX

/* What is known about a post from checking it, without drawing its frame. */
struct index_entry {
	bool accepted;
	/*
	 * When the post flips on the viewer's timeline, where a rejected post also takes up one
	 * frame so that it can be seen.
	 */
	int64_t ns;
	/* The device's clock and flip queue just before the post. */
	struct replay_clock before;

	/* Where the post's write-back goes. The format is NULL if the post writes nothing back. */
	struct index_output {
		const struct format *format;
		uint32_t w, h;
		int32_t buffers[ADF_MAX_PLANES];
		uint64_t offsets[FORMAT_MAX_PLANES], pitches[FORMAT_MAX_PLANES];
	} output;
	/* The index of the write-back buffer in the post's buffer list. */
	uint32_t output_entry;
	/* The previous post that writes back to the same buffer, or NO_POST. */
	uint32_t writer_before;
	/* The next post that writes back to exactly the same bytes, or NO_POST. */
	uint32_t overwritten_by;
};

/*
 * A playhead is a replay that may have skipped some posts, with a record of the posts that it
 * played.
 */
struct playhead {
	struct replay *replay;
	bool *played;	/* For each post, whether the replay has played it. */
	uint32_t drawn; /* The post whose frame is on screen, or NO_POST. */
	/* Counts the posts that were played without drawing, to space out the checkpoints. */
	uint32_t skimmed;
};

/*
 * A scene's post index and checkpoints. One seeker can serve any number of playheads, one seek at a
 * time.
 */
struct seeker {
	const struct scene *scene;
	/*
	 * An entry for each post, and one for the end of the scene. The entries never change after
	 * seeker_init().
	 */
	struct index_entry *post_index;
	struct checkpoints checkpoints;

	/*
	 * The target post of the seek in progress, and the post whose frame is on screen at the
	 * target.
	 */
	uint32_t target, on_screen;
	/* How many posts the seek has to play, and how many it has played. */
	uint32_t n_steps, n_done;
	bool *needed; /* For each post, whether the seek in progress has to play it. */
	/*
	 * For each scene buffer, the earliest needed post found so far that reads it, or NO_POST.
	 */
	uint32_t *read_at;
};

/*
 * Checks every post of a scene to build the index. The scene must have a post, and must outlive the
 * seeker. Call seeker_finish() even if this function fails.
 */
bool seeker_init(struct seeker *seeker, const struct scene *scene, struct error *error);
/*
 * Creates a playhead before the first post of a scene, which must outlive the playhead. Call
 * playhead_finish() even if this function fails.
 */
bool playhead_init(struct playhead *head, const struct scene *scene, struct error *error);
void seeker_finish(struct seeker *seeker);
void playhead_finish(struct playhead *head);

/*
 * Plans a seek to `post`. Then call seek_step() until `n_done` equals `n_steps`, when the replay's
 * outcome is what playing every post in full would have given. A seek may be abandoned between
 * steps.
 */
bool seek_begin(struct seeker *seeker, struct playhead *head, uint32_t post, struct error *error);
/* Plays the next post that the seek in progress needs. */
bool seek_step(struct seeker *seeker, struct playhead *head, struct error *error);

#endif
