/* Taking in a post: its fds, the ADF core's checks and the driver's, and its fences. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "adf/fields.h"
#include "driver/submit.h"
#include "run/adf/device.h"
#include "run/fence.h"
#include "scene/write/json.h"

void adf_post_destroy(struct adf_post *post)
{
	if (!post)
		return;
	for (uint32_t i = 0; i < post->n_entries; i++) {
		for (size_t plane = 0; plane < ADF_MAX_PLANES; plane++)
			bo_unref(post->bos[i][plane]);
		if (post->acquire_fences[i] >= 0)
			close(post->acquire_fences[i]);
	}
	fence_signal(post->output_fence);
	fence_signal(post->present_fence);
	fence_signal(post->release_fence);
	free(post->custom);
	free(post);
}

static struct location at_entry(enum field field, uint32_t index, uint32_t plane)
{
	return (struct location){
		.field = field, .index = index, .plane = plane, .buffer = (int32_t)index
	};
}

struct diagnostics *adf_begin_rejection(const struct adf_device *device)
{
	device_begin_check(device->checker, &adf_driver);
	return &device->checker->diagnostics;
}

int adf_reject(const struct adf_device *device, int err)
{
	device_end_check(device->checker);
	device->checker->published.result.error = err;
	screen_report_rejection(device->screen, NULL);
	return err;
}

static int test_post(const struct adf_device *device, const struct adf_post *post)
{
	return malidp_device_test(device->checker, post->entries, post->n_entries, post->custom,
				  post->custom_size);
}

int adf_post_check(const struct adf_device *device, const struct adf_post *post)
{
	const int err = test_post(device, post);
	const struct outcome outcome = device_outcome(device->checker);

	if (err && err != -ENOMEM)
		screen_report_rejection(device->screen, scene_can_express_post(&outcome)
								? adf_capture(post, outcome.mode)
								: NULL);
	return err;
}

/* Our copies of a buffer's fds, or the errno of taking each. */
struct taken {
	int planes[ADF_MAX_PLANES], fence;
};

/* Asks for every fd at once. Returns whether they have all been answered. */
static bool take_fds(struct call *call, const struct adf_request *request, struct taken *taken)
{
	bool all = true;

	for (uint32_t i = 0; i < request->n_buffers; i++) {
		const struct adf_buffer_config *buffer = &request->buffers[i];

		for (uint32_t plane = 0; plane < MIN(buffer->n_planes, ADF_MAX_PLANES); plane++) {
			taken[i].planes[plane] = call_take_fd(call, buffer->fd[plane]);
			all &= taken[i].planes[plane] != CALL_AGAIN;
		}
		if (buffer->acquire_fence >= 0)
			taken[i].fence = call_take_fd(call, buffer->acquire_fence);
		all &= taken[i].fence != CALL_AGAIN;
	}
	return all;
}

static int import_plane(struct adf_device *device, struct adf_post *post, int fd, int32_t number,
			struct location location)
{
	struct bo **bo = &post->bos[location.index][location.plane];
	const int err = fd < 0 ? fd : bo_import(&device->screen->pool, fd, bo);

	if (!err) {
		post->entries[location.index].fd[location.plane] = (*bo)->handle;
		handles_buffer(&device->checker->handles, (*bo)->handle)->read_only =
			(*bo)->read_only;
	}
	if (err != -EBADF && err != -EINVAL)
		return err;

	struct diagnostics *out = adf_begin_rejection(device);

	diagnose(out, RULE_BAD_HANDLE, location, "%d is %s", number,
		 err == -EBADF ? "not an open fd" : "an fd with no bytes to map");
	hint(out, "give a dma-buf, a memfd, or an fd from ADF_SIMPLE_BUFFER_ALLOC");
	return err;
}

static int import_fence(struct adf_device *device, struct adf_post *post, int fd, int32_t number,
			uint32_t index)
{
	if (fd == -EBADF) {
		struct diagnostics *out = adf_begin_rejection(device);

		diagnose(out, RULE_BAD_HANDLE, at_entry(FIELD_ACQUIRE_FENCE, index, 0),
			 "%d is not an open fd", number);
		hint(out, "give a fence, or -1 for none");
		return -EINVAL;
	}
	post->acquire_fences[index] = fd < 0 ? -1 : fcntl(fd, F_DUPFD_CLOEXEC, 0);
	return post->acquire_fences[index] < 0 ? -ENOMEM : 0;
}

static int import_buffer(struct adf_device *device, struct adf_post *post,
			 const struct taken *taken, const struct adf_buffer_config *buffer)
{
	const uint32_t index = post->n_entries++;
	int err = 0;

	post->entries[index] = *buffer;
	memset(post->entries[index].fd, 0, sizeof(buffer->fd));
	post->entries[index].acquire_fence = post->acquire_fences[index] = -1;
	if (buffer->n_planes > ADF_MAX_PLANES) {
		struct diagnostics *out = adf_begin_rejection(device);

		diagnose(out, RULE_PLANE_COUNT, at_entry(FIELD_N_PLANES, index, 0),
			 "n_planes is %u, more than %d", buffer->n_planes, ADF_MAX_PLANES);
		hint(out, "give as many as the format has");
		return -EINVAL;
	}
	for (uint32_t plane = 0; plane < buffer->n_planes && !err; plane++)
		err = import_plane(device, post, taken->planes[plane], buffer->fd[plane],
				   at_entry(FIELD_FD, index, plane));
	return err || buffer->acquire_fence < 0
		       ? err
		       : import_fence(device, post, taken->fence, buffer->acquire_fence, index);
}

/*
 * Imports the buffers, and has the post judged. The core meets an unknown engine before that
 * buffer's fds. It is left to the driver's rules where they agree, so that it can be recorded.
 */
static int admit(struct adf_device *device, const struct taken *taken,
		 const struct adf_request *request, struct adf_post *post)
{
	const struct malidp_device_info *info = &device->checker->info;
	int32_t stray = -1;
	int err = 0;

	for (uint32_t i = 0; i < request->n_buffers && !err; i++) {
		const struct adf_buffer_config *buffer = &request->buffers[i];

		if (stray < 0 && buffer->n_planes <= ADF_MAX_PLANES &&
		    buffer->overlay_engine >= info->n_engines)
			stray = (int32_t)i;
		err = import_buffer(device, post, &taken[i], buffer);
	}
	if (stray >= 0 && (err || test_post(device, post) != -ENOENT)) {
		struct diagnostics *out = adf_begin_rejection(device);

		diagnose(out, RULE_OVERLAY_UNKNOWN, at_entry(FIELD_ENGINE, stray, 0),
			 "%s has no engine %u", info->product,
			 request->buffers[stray].overlay_engine);
		hint(out, "use 0 to %u, for an output too", info->n_engines - 1);
		return adf_reject(device, -ENOENT);
	}
	if (err == -EBADF || err == -EINVAL)
		return adf_reject(device, err);
	return err ? err : adf_post_check(device, post);
}

static int give_complete_fence(struct call *call, const struct adf_request *request,
			       struct adf_post *post)
{
	int *fence = request->fence_type == ADF_COMPLETE_FENCE_PRESENT ? &post->present_fence
								       : &post->release_fence;

	if (request->fence_type == ADF_COMPLETE_FENCE_NONE)
		return call_write(call, request->fence_address, &(int32_t){ -1 }, sizeof(int32_t));
	*fence = fence_create();
	return *fence < 0 ? *fence : call_give_fd(call, *fence, request->fence_address, true);
}

static int make_fences(struct adf_device *device, struct call *call,
		       const struct adf_request *request, struct adf_post *post)
{
	if (!device->checker->published.result.writeback)
		return give_complete_fence(call, request, post);
	post->output_fence = fence_create();

	const int kept = fcntl(post->output_fence, F_DUPFD_CLOEXEC, 0);
	const int err = kept < 0 ? -ENOMEM : give_complete_fence(call, request, post);
	const int spare = err ? kept : device->output_fence;

	if (spare >= 0)
		close(spare);
	if (!err)
		device->output_fence = kept;
	return err;
}

int adf_submit(struct adf_device *device, struct call *call, const struct adf_request *request)
{
	struct taken taken[CAPTURED_MAX_ENTRIES] = { 0 };

	if (request->fence_type > ADF_COMPLETE_FENCE_RELEASE)
		return -EINVAL;
	if (!take_fds(call, request, taken))
		return CALL_AGAIN;

	struct adf_post *post = device->n_steps < ADF_MAX_STEPS ? calloc(1, sizeof(*post)) : NULL;

	if (!post)
		return -ENOMEM;
	post->present_fence = post->release_fence = post->output_fence = -1;
	post->waits_for = -1;
	post->custom_size = request->custom_size;
	post->custom = malloc(MAX(request->custom_size, 1));
	if (post->custom)
		memcpy(post->custom, request->custom, request->custom_size);

	int err = post->custom ? admit(device, taken, request, post) : -ENOMEM;

	if (!err)
		err = make_fences(device, call, request, post);
	if (!err)
		return adf_queue(device, (struct adf_step){ .kind = STEP_POST, .post = post },
				 call);
	adf_post_destroy(post);
	return err;
}
