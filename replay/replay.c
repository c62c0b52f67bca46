#include "replay/replay.h"

#include <errno.h>
#include <stdlib.h>

#include "driver/device.h"
#include "replay/afbc_note.h"
#include "replay/buffers.h"

struct replay *replay_create(const struct scene *scene, struct error *error)
{
	struct replay *replay = calloc(1, sizeof(*replay));
	uint32_t max_buffers = 1;

	if (!replay) {
		fail_memory(error);
		return NULL;
	}
	for (uint32_t i = 0; i < scene->n_written; i++)
		max_buffers = MAX(max_buffers, scene->posts[i].n_buffers);
	replay->scene = scene;
	replay->device = scene_create_device(scene, error);
	replay->resident = calloc(scene->n_buffers + 1, sizeof(*replay->resident));
	replay->buffers = calloc(max_buffers, sizeof(*replay->buffers));
	replay->infos = calloc(max_buffers, sizeof(*replay->infos));
	if (!replay->device || !replay->resident || !replay->buffers || !replay->infos) {
		replay_destroy(replay);
		fail_memory(error);
		return NULL;
	}
	replay->submission.device = replay->device;
	replay->submission.infos = replay->infos;
	return replay;
}

static void destroy_post(struct scene_post *post)
{
	if (post)
		scene_post_finish(post);
	free(post);
}

void replay_destroy(struct replay *replay)
{
	if (!replay)
		return;
	malidp_device_destroy(replay->device);
	notes_finish(&replay->notes);
	destroy_post(replay->expanded);
	free(replay->buffers);
	free(replay->infos);
	free(replay->resident);
	free(replay);
}

static bool enter_post(struct replay *replay, struct error *error)
{
	struct scene_post *room = malloc(sizeof(*room));

	if (!room)
		return fail_memory(error);

	const struct scene_post *post = scene_make_post(replay->scene, replay->next, room, error);

	if (!post) {
		destroy_post(room);
		return false;
	}
	replay_release_slots(replay, post);
	destroy_post(replay->expanded);
	replay->expanded = room;
	replay->post = post;
	replay->next++;
	return true;
}

void replay_rewind(struct replay *replay)
{
	replay_leave_post(replay);
	for (size_t i = 0; i < replay->scene->n_buffers; i++) {
		if (replay->scene->buffers[i].written)
			replay_release_buffer(replay, i);
	}
	device_rewind(replay->device);
	replay->next = 0;
	replay->outcome = (struct outcome){ 0 };
}

void replay_skip_to(struct replay *replay, uint32_t post, const struct replay_clock *clock)
{
	struct malidp_device *device = replay->device;

	replay_leave_post(replay);
	for (size_t i = 0; post != replay->next && i < replay->scene->n_buffers; i++) {
		const struct scene_buffer *buffer = &replay->scene->buffers[i];

		if (replay->resident[i].handle &&
		    (buffer->last_post < post || buffer->first_post > post))
			replay_release_buffer(replay, i);
	}
	device->queue = clock->queue;
	device->now_ns = clock->now_ns;
	device->post_on_screen = clock->on_screen;
	device->n_posts = replay->next = post;
}

static bool check_unused_files(const struct scene *scene, struct error *error)
{
	for (size_t i = 0; i < scene->n_buffers; i++) {
		if (scene->buffers[i].used)
			continue;
		if (!scene_fill_buffer(scene, &scene->buffers[i], NULL, error))
			return false;
	}
	return true;
}

/* Returns a buffer's name or, if it has none, its file's name or a word for its content. */
static const char *buffer_name(const struct scene_buffer *buffer)
{
	if (buffer->name)
		return buffer->name;
	if (buffer->path)
		return path_name(buffer->path);
	if (buffer->content == CONTENT_ZEROS)
		return "unnamed";
	return buffer->pattern.kind == PATTERN_SOLID ? "solid colour"
						     : pattern_names[buffer->pattern.kind];
}

static void describe_buffer(const struct replay *replay, int32_t index, struct buffer_info *info)
{
	const struct scene_buffer *buffer = replay_buffer(replay, index);

	/*
	 * The buffer's name is taken from the scene, because the copy of the buffer in one
	 * repetition of a post does not last as long.
	 */
	info->name = buffer_name(&replay->scene->buffers[index]);
	info->stored = buffer->storage;
	if (buffer->shapeless || buffer->only_plane != ALL_PLANES)
		info->stored.surface = (struct surface){ 0 };
}

static void copy_handles(struct kms_fb *fb, const struct adf_buffer_config *from)
{
	memcpy(fb->handles, from->fd, from->n_planes * sizeof(*fb->handles));
}

/*
 * Builds the ADF post or KMS commit for a scene's post, once replay_make_handles() has given its
 * buffers device handles.
 */
static void prepare_submission(struct replay *replay, const struct scene_post *post)
{
	struct submission *submission = &replay->submission;

	for (uint32_t i = 0; i < post->n_buffers; i++)
		describe_buffer(replay, post->buffers[i].fd[0], &replay->infos[i]);
	if (!post->commit) {
		submission_set_post(submission, replay->buffers, post->n_buffers, post->custom);
		return;
	}

	const struct kms_commit *commit = &post->commit->commit;

	submission_set_commit(submission, commit);
	for (uint32_t i = 0; i < commit->n_planes; i++) {
		copy_handles(&submission->kms.planes[i].fb, &replay->buffers[i]);
		submission->kms.fence_ns = MAX(submission->kms.fence_ns, post->fences_ns[i]);
	}
	if (commit->writeback)
		copy_handles(&submission->kms.writeback, &replay->buffers[commit->n_planes]);
}

static int play_post(struct replay *replay, const struct scene_post *post, enum replay_depth depth)
{
	struct malidp_device *device = replay->device;

	for (uint32_t i = 0; i < N_MEMORY_PARAMS; i++)
		malidp_device_set_param(device, FIRST_MEMORY_PARAM + i, post->memory[i]);
	malidp_device_set_param(device, MALIDP_PARAM_RENDER, depth == REPLAY_FULL);
	malidp_device_set_param(device, MALIDP_PARAM_TIMING, depth >= REPLAY_TIME);
	if (post->at_ns >= 0)
		malidp_device_set_time(device, post->at_ns);
	return submission_play(&replay->submission);
}

static void take_outcome(struct replay *replay)
{
	const struct scene *scene = replay->scene;
	struct outcome *outcome = &replay->outcome;

	*outcome = submission_outcome(&replay->submission);
	outcome->index = replay->next - 1;
	outcome->name = scene_post(scene, outcome->index)->name;
	outcome->file = scene->path;
	outcome->listed = scene->posts_are_listed;
}

/*
 * Whether playing a post that the driver has just accepted reads any of its buffers' pixels, when
 * replay_step() does the amount of work that `depth` selects.
 */
static bool needs_pixels(const struct malidp_device *device, enum replay_depth depth)
{
	for (uint32_t i = 0; depth == REPLAY_TIME && i < device->state.n_layers; i++) {
		if (device->state.layers[i].afbc.enabled)
			return true;
	}
	return depth == REPLAY_FULL ||
	       (depth >= REPLAY_SKIM && malidp_device_get_result(device)->writeback);
}

static bool fail_post_memory(const struct replay *replay, struct error *error)
{
	fail_memory(error);
	return fail_within(error, "%s: post %u", replay->scene->path, replay->next - 1);
}

bool replay_step(struct replay *replay, enum replay_depth depth, struct error *error)
{
	const bool checks_files = depth == REPLAY_CHECK || depth >= REPLAY_TIME;

	replay_leave_post(replay);
	if (replay->next == 0 && checks_files && !check_unused_files(replay->scene, error))
		return false;
	if (!enter_post(replay, error))
		return false;

	const struct scene_post *post = replay_post(replay);

	if (!replay_make_handles(replay, post))
		return fail_post_memory(replay, error);
	if (checks_files && !replay_fill_afbc_files(replay, post, error))
		return false;
	prepare_submission(replay, post);

	const int result = submission_check(&replay->submission);

	if (result == -ENOMEM)
		return fail_post_memory(replay, error);

	const bool pixels = result == 0 && needs_pixels(replay->device, depth);

	if ((pixels || checks_files) && !replay_fill_buffers(replay, post, pixels, error))
		return false;
	if (depth > REPLAY_CHECK && play_post(replay, post, depth) == -ENOMEM)
		return fail_post_memory(replay, error);
	take_outcome(replay);
	if (!note_afbc_placeholders(&replay->outcome, replay->device->model, &replay->notes))
		return fail_post_memory(replay, error);
	return true;
}
