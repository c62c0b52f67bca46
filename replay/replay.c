#include "replay/replay.h"

#include <errno.h>
#include <stdlib.h>

#include "adf/post.h"
#include "driver/device.h"
#include "replay/afbc_note.h"
#include "replay/buffers.h"

struct replay *replay_create(const struct scene *scene, struct error *error)
{
	struct replay *replay = calloc(1, sizeof(*replay));
	uint32_t most = 1;

	for (uint32_t i = 0; i < scene->n_written; i++)
		most = MAX(most, scene->posts[i].n_buffers);
	if (replay) {
		replay->scene = scene;
		replay->device = scene_create_device(scene, error);
		replay->resident = calloc(scene->n_buffers + 1, sizeof(*replay->resident));
		replay->buffers = calloc(most, sizeof(*replay->buffers));
	}
	if (replay && replay->device && replay->resident && replay->buffers)
		return replay;
	replay_destroy(replay);
	fail_memory(error);
	return NULL;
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
	destroy_post(replay->made);
	free(replay->buffers);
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
	destroy_post(replay->made);
	replay->made = room;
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
		if (!scene->buffers[i].used &&
		    !scene_fill_buffer(scene, &scene->buffers[i], NULL, error))
			return false;
	}
	return true;
}

static void give_handles(const struct adf_buffer_config *memory, struct kms_fb *fb)
{
	memcpy(fb->handles, memory->fd, memory->n_planes * sizeof(*fb->handles));
}

static int submit_commit(const struct replay *replay, const struct scene_post *post, bool for_real)
{
	struct kms_commit commit = post->commit->commit;
	struct kms_fb writeback = post->commit->writeback;
	struct kms_plane planes[MAX_ENGINES];
	int64_t fence_ns = -1;

	for (uint32_t i = 0; i < commit.n_planes; i++) {
		planes[i] = commit.planes[i];
		give_handles(&replay->buffers[i], &planes[i].fb);
		fence_ns = MAX(fence_ns, post->fences_ns[i]);
	}
	commit.planes = planes;
	if (commit.writeback) {
		give_handles(&replay->buffers[commit.n_planes], &writeback);
		commit.writeback = &writeback;
	}
	return for_real ? kms_commit(replay->device, &commit, fence_ns)
			: kms_test(replay->device, &commit);
}

static int submit(const struct replay *replay, const struct scene_post *post, bool for_real)
{
	if (post->commit)
		return submit_commit(replay, post, for_real);
	return (for_real ? malidp_device_post : malidp_device_test)(
		replay->device, replay->buffers, post->n_buffers, post->custom,
		MALIDP_CUSTOM_DATA_SIZE(post->custom->n_malidp_buffer_configs));
}

static bool post_for_real(struct replay *replay, const struct scene_post *post,
			  enum replay_depth depth)
{
	struct malidp_device *device = replay->device;

	for (uint32_t i = 0; i < N_MEMORY_PARAMS; i++)
		malidp_device_set_param(device, FIRST_MEMORY_PARAM + i, post->memory[i]);
	malidp_device_set_param(device, MALIDP_PARAM_RENDER, depth == REPLAY_FULL);
	malidp_device_set_param(device, MALIDP_PARAM_TIMING, depth >= REPLAY_TIME);
	if (post->at_ns >= 0)
		malidp_device_set_time(device, post->at_ns);
	return submit(replay, post, true) != -ENOMEM;
}

const char *replay_buffer_name(const struct scene_buffer *buffer)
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

static void take_outcome(struct replay *replay, const struct scene_post *post)
{
	const struct scene *scene = replay->scene;
	struct outcome *outcome = &replay->outcome;

	*outcome = device_outcome(replay->device);
	outcome->index = replay->next - 1;
	outcome->name = scene_post(scene, outcome->index)->name;
	outcome->file = scene->path;
	outcome->listed = scene->posts_are_listed;
	for (uint32_t i = 0; outcome->state && i < outcome->state->n_layers; i++) {
		const uint32_t entry = outcome->state->layers[i].buffer_index;
		const int32_t index = post->buffers[entry].fd[0];
		const struct scene_buffer *buffer = replay_buffer(replay, index);

		/* Names are the scene's own, and so outlast a repetition. */
		outcome->origins[i].name = replay_buffer_name(&scene->buffers[index]);
		if (!buffer->shapeless && !buffer->storage.afbc && buffer->only_plane == ALL_PLANES)
			outcome->origins[i].whole = buffer->storage.surface;
	}
}

/* Whether the post that has just passed its test reads its buffers, at this depth. */
static bool needs_pixels(const struct malidp_device *device, enum replay_depth depth)
{
	for (uint32_t i = 0; depth == REPLAY_TIME && i < device->state.n_layers; i++) {
		if (device->state.layers[i].afbc.enabled)
			return true;
	}
	return depth == REPLAY_FULL ||
	       (depth >= REPLAY_SKIM && malidp_device_get_result(device)->writeback);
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
	const bool has_handles = replay_make_handles(replay, post);

	if (has_handles && checks_files && !replay_fill_afbc_files(replay, post, error))
		return false;

	const int verdict = has_handles ? submit(replay, post, false) : -ENOMEM;
	const bool pixels = verdict == 0 && needs_pixels(replay->device, depth);

	if ((pixels || checks_files) && verdict != -ENOMEM &&
	    !replay_fill_buffers(replay, post, pixels, error))
		return false;
	if (verdict != -ENOMEM && (depth <= REPLAY_CHECK || post_for_real(replay, post, depth))) {
		take_outcome(replay, post);
		if (note_afbc_placeholders(&replay->outcome, replay->device->model, &replay->notes))
			return true;
	}
	fail_memory(error);
	return fail_within(error, "%s: post %u", replay->scene->path, replay->next - 1);
}

struct rect replay_rect_of(const struct replay *replay, const struct diagnostic *diagnostic)
{
	const struct malidp_custom_data *custom = replay_post(replay)->custom;

	if (!custom)
		return kms_rect_at(&replay_post(replay)->commit->commit, diagnostic->location);

	const struct post post = { .configs = custom->buffers,
				   .n_configs = custom->n_malidp_buffer_configs };

	return post_rect_at(&post, diagnostic->location);
}
