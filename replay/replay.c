#include "replay/replay.h"

#include <errno.h>
#include <stdlib.h>

#include "adf/post.h"
#include "driver/device.h"
#include "replay/afbc_note.h"

struct replay *replay_create(const struct scene *scene, struct error *error)
{
	struct replay *replay = calloc(1, sizeof(*replay));
	uint32_t most = 1;

	for (uint32_t i = 0; i < scene->n_written; i++)
		most = MAX(most, scene->posts[i].n_buffers);
	if (replay) {
		replay->scene = scene;
		replay->device = scene_create_device(scene, error);
		replay->live = calloc(scene->n_buffers + 1, sizeof(*replay->live));
		replay->buffers = calloc(most, sizeof(*replay->buffers));
	}
	if (replay && replay->device && replay->live && replay->buffers)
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
	free(replay->live);
	free(replay);
}

static void release(struct replay *replay, size_t index)
{
	if (replay->live[index].handle)
		malidp_handle_release(replay->device, replay->live[index].handle);
	replay->live[index] = (struct live_buffer){ 0 };
}

/* Frees the last post's fences, and those of its buffers that no later post uses. */
static void leave_post(struct replay *replay)
{
	const struct scene_post *post =
		replay->next ? scene_post(replay->scene, replay->next - 1) : NULL;

	for (uint32_t i = 0; post && i < post->n_buffers; i++) {
		if (replay->buffers[i].acquire_fence > 0)
			malidp_handle_release(replay->device, replay->buffers[i].acquire_fence);
		replay->buffers[i].acquire_fence = -1;
		for (size_t plane = 0; plane < ADF_MAX_PLANES; plane++) {
			const int32_t index = post->buffers[i].fd[plane];
			const struct scene_buffer *buffer = &replay->scene->buffers[index];

			/* Each repetition writes to fresh memory, unless that has a name. */
			if (buffer->last_post < replay->next || (buffer->slot && buffer->written))
				release(replay, index);
		}
	}
}

/* Frees the slots of the last post that was played, but for those that `next` has unchanged. */
static void release_slots(struct replay *replay, const struct scene_post *next)
{
	const struct scene_post *last = replay->post;

	for (uint32_t i = 0; last && i < last->n_buffers * ADF_MAX_PLANES; i++) {
		const int32_t index = last->buffers[i / ADF_MAX_PLANES].fd[i % ADF_MAX_PLANES];
		const struct scene_buffer *buffer = replay_buffer(replay, index);

		if (buffer->slot &&
		    (next->first != last->first ||
		     !scene_buffers_match(buffer, scene_post_buffer(replay->scene, next, index))))
			release(replay, index);
	}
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
	release_slots(replay, post);
	destroy_post(replay->made);
	replay->made = room;
	replay->post = post;
	replay->next++;
	return true;
}

void replay_rewind(struct replay *replay)
{
	leave_post(replay);
	for (size_t i = 0; i < replay->scene->n_buffers; i++) {
		if (replay->scene->buffers[i].written)
			release(replay, i);
	}
	device_rewind(replay->device);
	replay->next = 0;
	replay->outcome = (struct outcome){ 0 };
}

void replay_skip_to(struct replay *replay, uint32_t post, const struct replay_clock *clock)
{
	struct malidp_device *device = replay->device;

	leave_post(replay);
	for (size_t i = 0; post != replay->next && i < replay->scene->n_buffers; i++) {
		const struct scene_buffer *buffer = &replay->scene->buffers[i];

		if (replay->live[i].handle &&
		    (buffer->last_post < post || buffer->first_post > post))
			release(replay, i);
	}
	device->queue = clock->queue;
	device->now_ns = clock->now_ns;
	device->post_on_screen = clock->on_screen;
	device->n_posts = replay->next = post;
}

/* Fresh memory costs nothing until it is touched. */
static int32_t handle_of(struct replay *replay, int32_t index)
{
	const struct scene_buffer *buffer = replay_buffer(replay, index);
	struct live_buffer *live = &replay->live[index];

	if (live->handle)
		return live->handle;

	const int32_t handle = malidp_buffer_alloc(replay->device, buffer->size);

	if (handle < 0)
		return handle;
	handles_buffer(&replay->device->handles, handle)->origin =
		buffer->content == CONTENT_RAW ? ORIGIN_RAW_FILE : ORIGIN_SIMULATOR;
	live->handle = handle;
	return handle;
}

static bool make_handles(struct replay *replay, const struct scene_post *post)
{
	for (uint32_t i = 0; i < post->n_buffers; i++) {
		struct adf_buffer_config *adf = &replay->buffers[i];

		*adf = post->buffers[i];
		adf->acquire_fence =
			post->fences_ns[i] < 0
				? -1
				: malidp_fence_create(replay->device, post->fences_ns[i]);
		for (size_t plane = 0; plane < ADF_MAX_PLANES; plane++) {
			adf->fd[plane] = handle_of(replay, adf->fd[plane]);
			if (adf->fd[plane] < 0 || adf->acquire_fence < -1)
				return false;
		}
	}
	return true;
}

/* A buffer that write-back may change gets no version, and so is looked at anew for each post. */
static struct hw_content content_of(const struct scene_buffer *buffer, uint64_t version)
{
	return (struct hw_content){
		.version = buffer->written ? 0 : version,
		.end = buffer->written || buffer->repack ? 0 : buffer->file_bytes,
		.afbc_ratio = buffer->afbc_ratio,
		.placeholder = !buffer->written && !buffer->file,
	};
}

/* Without `pixels`, a PNG or y4m file is only checked. */
static bool fill_buffer(struct replay *replay, int32_t index, bool pixels, struct error *error)
{
	const struct scene_buffer *buffer = replay_buffer(replay, index);
	struct live_buffer *live = &replay->live[index];
	struct object *object = handles_buffer(&replay->device->handles, live->handle);

	if (live->filled || (live->checked && !pixels))
		return true;
	if (!scene_fill_buffer(replay->scene, buffer, pixels ? object->memory : NULL, error))
		return false;
	live->checked = true;
	live->filled = pixels;
	if (pixels)
		object->content = content_of(buffer, ++replay->n_fills);
	return true;
}

uint8_t *replay_memory(struct replay *replay, int32_t index, struct error *error)
{
	const int32_t handle = handle_of(replay, index);

	if (handle < 0 ? fail_memory(error) : fill_buffer(replay, index, true, error))
		return handles_buffer(&replay->device->handles, handle)->memory;
	return NULL;
}

static bool fill_buffers(struct replay *replay, const struct scene_post *post, bool pixels,
			 struct error *error)
{
	for (uint32_t i = 0; i < post->n_buffers * ADF_MAX_PLANES; i++) {
		if (!fill_buffer(replay, post->buffers[i / ADF_MAX_PLANES].fd[i % ADF_MAX_PLANES],
				 pixels, error))
			return false;
	}
	return true;
}

/* ADF's rule afbc-layout looks at the headers of raw files. */
static bool fill_afbc_files(struct replay *replay, const struct scene_post *post,
			    struct error *error)
{
	for (uint32_t i = 0; post->custom && i < post->custom->n_malidp_buffer_configs; i++) {
		const struct malidp_buffer_config *config = &post->custom->buffers[i];

		if (!(config->flags & MALIDP_FLAG_AFBC) ||
		    config->adf_buffer_index >= post->n_buffers)
			continue;

		const int32_t index = post->buffers[config->adf_buffer_index].fd[0];

		if (replay->scene->buffers[index].content == CONTENT_RAW &&
		    !fill_buffer(replay, index, true, error))
			return false;
	}
	return true;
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

	leave_post(replay);
	if (replay->next == 0 && checks_files && !check_unused_files(replay->scene, error))
		return false;
	if (!enter_post(replay, error))
		return false;

	const struct scene_post *post = replay_post(replay);
	const bool has_handles = make_handles(replay, post);

	if (has_handles && checks_files && !fill_afbc_files(replay, post, error))
		return false;

	const int verdict = has_handles ? submit(replay, post, false) : -ENOMEM;
	const bool pixels = verdict == 0 && needs_pixels(replay->device, depth);

	if ((pixels || checks_files) && verdict != -ENOMEM &&
	    !fill_buffers(replay, post, pixels, error))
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
		return kms_rect_at(&replay_post(replay)->commit->commit, diagnostic->place);

	const struct post post = { .configs = custom->buffers,
				   .n_configs = custom->n_malidp_buffer_configs };

	return post_rect_at(&post, diagnostic->place);
}
