/*
 * A post depends on earlier posts in only two ways: through the clock, which seeker_init() works
 * out for every post, and through write-back. A seek therefore walks back from its target, and
 * needs each post whose output a needed post reads before the same bytes are written again:
 *
 *   post     0     1     2     3     4
 *   reads    -     -     A     -     B     the target, 4, needs 2, which needs 1
 *   writes   A     A     B     C     -
 *
 * The seek then resumes from the latest state in which no needed post was skipped. That state is
 * the playhead's own, a checkpoint, or the start of the scene.
 */
#include "replay/seek.h"

#include <assert.h>
#include <stdlib.h>

enum {
	/*
	 * When a post writes back, the seek index compares its output with this many earlier
	 * write-backs to the same buffer, to find those that it overwrites. A seek replays any
	 * older write-back even if it was overwritten.
	 */
	MAX_WRITERS_COMPARED = 64,
	SKIMS_PER_CHECKPOINT = 16,
};

static void index_writeback(struct seeker *seeker, const struct replay *replay,
			    uint32_t *last_writers)
{
	const struct scene_post *post = replay_post(replay);
	const struct hw_writeback *writeback = &replay->outcome.state->writeback;
	const uint32_t index = replay->outcome.index;
	struct index_entry *entry = &seeker->post_index[index];
	struct index_output *output = &entry->output;

	entry->output_entry = post->commit ? post->n_buffers - 1 : writeback->buffer_index;
	output->format = writeback->output.format;
	output->w = writeback->output.w;
	output->h = writeback->output.h;
	memcpy(output->buffers, post->buffers[entry->output_entry].fd, sizeof(output->buffers));
	for (uint32_t plane = 0; plane < output->format->n_planes; plane++) {
		output->offsets[plane] = writeback->output.planes[plane].offset;
		output->pitches[plane] = writeback->output.planes[plane].pitch;
	}

	uint32_t other = last_writers[output->buffers[0]];

	entry->writer_before = other;
	last_writers[output->buffers[0]] = index;
	for (uint32_t i = 0; i < MAX_WRITERS_COMPARED && other != NO_POST; i++) {
		if (memcmp(&seeker->post_index[other].output, output, sizeof(*output)) == 0) {
			seeker->post_index[other].overwritten_by = index;
			break;
		}
		other = seeker->post_index[other].writer_before;
	}
}

static void clear_reads(struct seeker *seeker)
{
	for (size_t i = 0; i < seeker->scene->n_buffers; i++)
		seeker->read_at[i] = NO_POST;
}

static bool index_posts(struct seeker *seeker, struct replay *replay, struct error *error)
{
	const struct scene *scene = seeker->scene;
	struct replay_clock clock = { .on_screen = -1 };
	struct queue timeline = { 0 };

	/*
	 * Until the first seek, the array `read_at` is unused, so it is borrowed to hold the last
	 * post that wrote back to each buffer.
	 */
	clear_reads(seeker);
	for (uint32_t i = 0; i < scene->n_posts; i++) {
		if (!replay_step(replay, REPLAY_VALIDATE, error))
			return false;

		const struct scene_post *post = replay_post(replay);
		struct index_entry *entry = &seeker->post_index[i];

		entry->before = clock;
		clock.now_ns = post->at_ns >= 0 ? post->at_ns : clock.now_ns;

		int64_t ready_ns = clock.now_ns;

		for (uint32_t buffer = 0; buffer < post->n_buffers; buffer++)
			ready_ns = MAX(ready_ns, post->fences_ns[buffer]);
		entry->ns = queue_flip(&timeline, &scene->mode, ready_ns);
		entry->accepted = replay->outcome.error == 0;
		entry->overwritten_by = NO_POST;
		if (entry->accepted) {
			queue_flip(&clock.queue, &scene->mode, ready_ns);
			clock.on_screen = i;
		}
		if (replay->outcome.writeback)
			index_writeback(seeker, replay, seeker->read_at);
	}
	seeker->post_index[scene->n_posts].ns = queue_flip(&timeline, &scene->mode, 0);
	return true;
}

bool seeker_init(struct seeker *seeker, const struct scene *scene, struct error *error)
{
	*seeker = (struct seeker){
		.scene = scene,
		.post_index = calloc(scene->n_posts + 1, sizeof(*seeker->post_index)),
		.needed = calloc(scene->n_posts, sizeof(*seeker->needed)),
		.read_at = calloc(scene->n_buffers + 1, sizeof(*seeker->read_at)),
	};
	if (!seeker->post_index || !seeker->needed || !seeker->read_at)
		return fail_memory(error);

	struct replay *replay = replay_create(scene, error);

	if (!replay)
		return false;

	const bool ok = index_posts(seeker, replay, error);

	replay_destroy(replay);
	return ok;
}

void seeker_finish(struct seeker *seeker)
{
	checkpoints_finish(&seeker->checkpoints);
	free(seeker->post_index);
	free(seeker->needed);
	free(seeker->read_at);
}

bool playhead_init(struct playhead *head, const struct scene *scene, struct error *error)
{
	*head = (struct playhead){
		.replay = replay_create(scene, error),
		.played = calloc(scene->n_posts, sizeof(*head->played)),
		.drawn = NO_POST,
	};
	if (!head->replay || !head->played)
		return fail_memory(error);
	return true;
}

void playhead_finish(struct playhead *head)
{
	replay_destroy(head->replay);
	free(head->played);
}

/*
 * Whether a post that the seek has to play reads this post's write-back output before the output is
 * overwritten. A post that reads and writes the same buffer reads it first.
 */
static bool output_is_read(const struct seeker *seeker, const struct index_entry *entry)
{
	for (uint32_t plane = 0; entry->output.format && plane < ADF_MAX_PLANES; plane++) {
		const uint32_t reader = seeker->read_at[entry->output.buffers[plane]];

		if (reader != NO_POST && reader <= entry->overwritten_by)
			return true;
	}
	return false;
}

static void mark_reads(struct seeker *seeker, uint32_t index)
{
	const struct scene_post *post = scene_post(seeker->scene, index);
	const struct index_entry *entry = &seeker->post_index[index];

	for (uint32_t i = 0; i < post->n_buffers; i++) {
		if (entry->output.format && i == entry->output_entry)
			continue;
		for (uint32_t plane = 0; plane < ADF_MAX_PLANES; plane++)
			seeker->read_at[post->buffers[i].fd[plane]] = index;
	}
}

static void find_needed(struct seeker *seeker)
{
	clear_reads(seeker);
	for (uint32_t post = seeker->target + 1; post-- > 0;) {
		seeker->needed[post] = post == seeker->target || post == seeker->on_screen ||
				       output_is_read(seeker, &seeker->post_index[post]);
		if (seeker->needed[post])
			mark_reads(seeker, post);
	}
}

/*
 * Whether a seek can continue from a replay that stands just before the post `next`, given which
 * posts that replay has played and which post's frame it has drawn.
 */
static bool can_resume(const struct seeker *seeker, const bool *played, uint32_t next,
		       uint32_t drawn)
{
	if (next > (drawn == seeker->on_screen ? seeker->target : seeker->on_screen))
		return false;
	for (uint32_t post = 0; post < next; post++) {
		if (seeker->needed[post] && !played[post])
			return false;
	}
	return true;
}

static void rewind_playhead(struct playhead *head)
{
	replay_rewind(head->replay);
	memset(head->played, 0, head->replay->scene->n_posts * sizeof(*head->played));
	head->drawn = NO_POST;
}

static bool choose_start(struct seeker *seeker, struct playhead *head, struct error *error)
{
	struct replay *replay = head->replay;
	const bool resumes = can_resume(seeker, head->played, replay->next, head->drawn);
	const struct checkpoint *best = NULL;

	for (uint32_t i = 0; i < seeker->checkpoints.count; i++) {
		const struct checkpoint *checkpoint = &seeker->checkpoints.items[i];

		if ((!resumes || checkpoint->next > replay->next) &&
		    can_resume(seeker, checkpoint->played, checkpoint->next, NO_POST))
			best = checkpoint;
	}
	if (resumes && !best)
		return true;

	rewind_playhead(head);
	head->skimmed = 0;
	if (!best)
		return true;

	replay_skip_to(replay, best->next, &seeker->post_index[best->next].before);
	if (!checkpoint_restore(best, replay, error)) {
		replay_rewind(replay);
		return false;
	}
	memcpy(head->played, best->played, best->next * sizeof(*head->played));
	return true;
}

bool seek_begin(struct seeker *seeker, struct playhead *head, uint32_t post, struct error *error)
{
	const struct index_entry *entry = &seeker->post_index[post];

	seeker->target = post;
	seeker->on_screen = entry->accepted || entry->before.on_screen < 0
				    ? post
				    : (uint32_t)entry->before.on_screen;
	seeker->n_steps = seeker->n_done = 0;
	find_needed(seeker);
	if (!choose_start(seeker, head, error))
		return false;
	for (uint32_t i = head->replay->next; i <= post; i++)
		seeker->n_steps += seeker->needed[i];
	return true;
}

bool seek_step(struct seeker *seeker, struct playhead *head, struct error *error)
{
	struct replay *replay = head->replay;
	uint32_t post = replay->next;

	assert(seeker->n_done < seeker->n_steps);
	while (!seeker->needed[post])
		post++;
	replay_skip_to(replay, post, &seeker->post_index[post].before);

	const bool full = post >= seeker->on_screen;

	if (!full)
		head->skimmed++;
	if (!full && head->skimmed % SKIMS_PER_CHECKPOINT == 0)
		checkpoints_add(&seeker->checkpoints, replay, head->played, seeker->target);
	if (seeker->post_index[post].accepted)
		head->drawn = NO_POST;
	if (!replay_step(replay, full ? REPLAY_FULL : REPLAY_SKIM, error)) {
		/*
		 * The post that failed to play may have written only part of its write-back buffer.
		 */
		rewind_playhead(head);
		return false;
	}
	if (full && seeker->post_index[post].accepted)
		head->drawn = post;
	head->played[post] = true;
	seeker->n_done++;
	return true;
}
