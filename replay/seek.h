/* Seeks to any post of a scene by playing only the earlier posts that the target depends on. */
#ifndef REPLAY_SEEK_H
#define REPLAY_SEEK_H

#include "replay/checkpoint.h"

#define NO_POST UINT32_MAX

/*
 * A seek index entry: what is known about a scene's post from the driver's checks, without drawing
 * its frame.
 */
struct index_entry {
	bool accepted;
	/*
	 * When the post flips on the viewer's timeline, where a rejected post also takes up one
	 * frame so that it can be seen.
	 */
	int64_t ns;
	/* The simulated device's clock and flip queue just before this post of the scene. */
	struct replay_clock before;

	/* Where the post's write-back goes. The format is NULL if the post writes nothing back. */
	struct index_output {
		const struct format *format;
		uint32_t w, h;
		int32_t buffers[ADF_MAX_PLANES];
		uint64_t offsets[FORMAT_MAX_PLANES], pitches[FORMAT_MAX_PLANES];
	} output;
	/* The index of the write-back buffer in the ADF post's buffer list. */
	uint32_t output_entry;
	/*
	 * The scene's previous post that writes back to the same buffer as this post, or NO_POST.
	 */
	uint32_t writer_before;
	/*
	 * The scene's next post whose write-back overwrites exactly the same bytes as this post's,
	 * or NO_POST.
	 */
	uint32_t overwritten_by;
};

/*
 * A playhead is a replay that may have skipped some posts, with a record of the posts that it
 * played.
 */
struct playhead {
	struct replay *replay;
	/*
	 * For each of the scene's posts, whether the replay has played it rather than skipped it.
	 */
	bool *played;
	uint32_t drawn; /* The post whose frame is on screen, or NO_POST. */
	/*
	 * Counts the posts that were played without drawing, so that seek checkpoints are taken at
	 * intervals.
	 */
	uint32_t skimmed;
};

/*
 * The data for seeking in a scene: an index of its posts, and checkpoints. One seeker can serve any
 * number of replays (playheads), one seek at a time.
 */
struct seeker {
	const struct scene *scene;
	/*
	 * The seek index: an entry for each post, and one for the end of the scene. The entries
	 * never change after seeker_init().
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
	 * For each scene buffer, the earliest post found so far that reads it and that the seek has
	 * to play, or NO_POST.
	 */
	uint32_t *read_at;
};

/*
 * Checks every post of a scene to build the seek index. The scene must have a post, and must
 * outlive the seeker. Call seeker_finish() even if this function fails.
 */
bool seeker_init(struct seeker *seeker, const struct scene *scene, struct error *error);
/*
 * Creates a seekable replay (a playhead) that stands before the first post of a scene, which must
 * outlive it. Call playhead_finish() even if this function fails.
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
