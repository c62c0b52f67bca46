#include "replay/buffers.h"

#include "driver/device.h"

void replay_release_buffer(struct replay *replay, size_t index)
{
	if (replay->resident[index].handle)
		malidp_handle_release(replay->device, replay->resident[index].handle);
	replay->resident[index] = (struct resident_buffer){ 0 };
}

void replay_leave_post(struct replay *replay)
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

			/*
			 * Each repetition of a post writes back to fresh memory, unless the output
			 * buffer has a name.
			 */
			if (buffer->last_post < replay->next || (buffer->slot && buffer->written))
				replay_release_buffer(replay, index);
		}
	}
}

void replay_release_slots(struct replay *replay, const struct scene_post *next)
{
	const struct scene_post *last = replay->post;

	for (uint32_t i = 0; last && i < last->n_buffers * ADF_MAX_PLANES; i++) {
		const int32_t index = last->buffers[i / ADF_MAX_PLANES].fd[i % ADF_MAX_PLANES];
		const struct scene_buffer *buffer = replay_buffer(replay, index);

		if (buffer->slot &&
		    (next->first != last->first ||
		     !scene_buffers_match(buffer, scene_post_buffer(replay->scene, next, index))))
			replay_release_buffer(replay, index);
	}
}

/*
 * Returns a scene buffer's handle, or a negative errno. Allocating the buffer is cheap, because
 * untouched pages cost nothing.
 */
static int32_t get_or_alloc_handle(struct replay *replay, int32_t index)
{
	const struct scene_buffer *buffer = replay_buffer(replay, index);
	struct resident_buffer *resident = &replay->resident[index];

	if (resident->handle)
		return resident->handle;

	const int32_t handle = malidp_buffer_alloc(replay->device, buffer->size);

	if (handle < 0)
		return handle;
	handles_buffer(&replay->device->handles, handle)->origin =
		buffer->content == CONTENT_RAW ? ORIGIN_RAW_FILE : ORIGIN_SIMULATOR;
	resident->handle = handle;
	return handle;
}

bool replay_make_handles(struct replay *replay, const struct scene_post *post)
{
	for (uint32_t i = 0; i < post->n_buffers; i++) {
		struct adf_buffer_config *adf = &replay->buffers[i];

		*adf = post->buffers[i];
		adf->acquire_fence = -1;
		if (post->fences_ns[i] >= 0)
			adf->acquire_fence =
				malidp_fence_create(replay->device, post->fences_ns[i]);
		if (adf->acquire_fence < -1)
			return false;
		for (size_t plane = 0; plane < ADF_MAX_PLANES; plane++) {
			adf->fd[plane] = get_or_alloc_handle(replay, adf->fd[plane]);
			if (adf->fd[plane] < 0)
				return false;
		}
	}
	return true;
}

/*
 * Describes a buffer's content for the device's caches. A buffer that write-back may change gets no
 * content version number, so the device reads it again for each post.
 */
static struct hw_content content_of(const struct scene_buffer *buffer, uint64_t version)
{
	return (struct hw_content){
		.version = buffer->written ? 0 : version,
		.end = buffer->written || buffer->repack ? 0 : buffer->file_bytes,
		.afbc_ratio = buffer->afbc_ratio,
		.placeholder = !buffer->written && !buffer->file,
	};
}

/*
 * Writes a scene buffer's content into its memory, once. If `pixels` is false, the function only
 * checks that the buffer's PNG, y4m or gzip file can be read.
 */
static bool fill_buffer(struct replay *replay, int32_t index, bool pixels, struct error *error)
{
	const struct scene_buffer *buffer = replay_buffer(replay, index);
	struct resident_buffer *resident = &replay->resident[index];
	struct object *object = handles_buffer(&replay->device->handles, resident->handle);

	if (resident->filled || (resident->checked && !pixels))
		return true;
	if (!scene_fill_buffer(replay->scene, buffer, pixels ? object->memory : NULL, error))
		return false;
	resident->checked = true;
	resident->filled = pixels;
	if (pixels)
		object->content = content_of(buffer, ++replay->n_fills);
	return true;
}

uint8_t *replay_memory(struct replay *replay, int32_t index, struct error *error)
{
	const int32_t handle = get_or_alloc_handle(replay, index);

	if (handle < 0) {
		fail_memory(error);
		return NULL;
	}
	if (!fill_buffer(replay, index, true, error))
		return NULL;
	return handles_buffer(&replay->device->handles, handle)->memory;
}

bool replay_fill_buffers(struct replay *replay, const struct scene_post *post, bool pixels,
			 struct error *error)
{
	for (uint32_t i = 0; i < post->n_buffers * ADF_MAX_PLANES; i++) {
		if (!fill_buffer(replay, post->buffers[i / ADF_MAX_PLANES].fd[i % ADF_MAX_PLANES],
				 pixels, error))
			return false;
	}
	return true;
}

bool replay_fill_afbc_files(struct replay *replay, const struct scene_post *post,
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
