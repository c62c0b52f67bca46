/* Submitting an ADF post: importing its fds, checking it, and creating its fences. */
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
	struct captured_commit *captured = NULL;

	if (err == 0 || err == -ENOMEM)
		return err;
	if (scene_can_express_post(&outcome))
		captured = adf_capture(post, outcome.mode);
	screen_report_rejection(device->screen, captured);
	return err;
}

/* The result of call_take_fd() for each fd of an ADF buffer: a borrowed fd, or a negative errno. */
struct adf_buffer_fds {
	int planes[ADF_MAX_PLANES], fence;
};

/*
 * Asks the program for all of an ADF post's fds in one round trip. Returns false if any has yet to
 * arrive.
 */
static bool take_fds(struct call *call, const struct adf_request *request,
		     struct adf_buffer_fds *fds)
{
	bool all = true;

	for (uint32_t i = 0; i < request->n_buffers; i++) {
		const struct adf_buffer_config *buffer = &request->buffers[i];

		for (uint32_t plane = 0; plane < MIN(buffer->n_planes, ADF_MAX_PLANES); plane++) {
			fds[i].planes[plane] = call_take_fd(call, buffer->fd[plane]);
			all &= fds[i].planes[plane] != CALL_AGAIN;
		}
		if (buffer->acquire_fence >= 0)
			fds[i].fence = call_take_fd(call, buffer->acquire_fence);
		all &= fds[i].fence != CALL_AGAIN;
	}
	return all;
}

/*
 * Imports one plane of an ADF buffer. `fd` is the result of call_take_fd() for the program's fd
 * `number`. On -EBADF or -EINVAL a rejection has been started, which the caller must report.
 */
static int import_plane(struct adf_device *device, struct adf_post *post, int fd, int32_t number,
			struct location location)
{
	struct bo **bo = &post->bos[location.index][location.plane];
	int err = fd;

	if (fd >= 0)
		err = bo_import(&device->screen->pool, fd, bo);
	if (err == -EBADF || err == -EINVAL) {
		struct diagnostics *out = adf_begin_rejection(device);

		diagnose(out, RULE_BAD_HANDLE, location, "%d is %s", number,
			 err == -EBADF ? "not an open fd" : "an fd with no bytes to map");
		hint(out, "give a dma-buf, a memfd, or an fd from ADF_SIMPLE_BUFFER_ALLOC");
	}
	if (err)
		return err;
	post->entries[location.index].fd[location.plane] = (*bo)->handle;
	handles_buffer(&device->checker->handles, (*bo)->handle)->read_only = (*bo)->read_only;
	return 0;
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
	if (fd < 0)
		return -ENOMEM;
	post->acquire_fences[index] = fcntl(fd, F_DUPFD_CLOEXEC, 0);
	if (post->acquire_fences[index] < 0)
		return -ENOMEM;
	return 0;
}

static int import_buffer(struct adf_device *device, struct adf_post *post,
			 const struct adf_buffer_fds *fds, const struct adf_buffer_config *buffer)
{
	const uint32_t index = post->n_entries++;

	post->entries[index] = *buffer;
	memset(post->entries[index].fd, 0, sizeof(buffer->fd));
	post->entries[index].acquire_fence = -1;
	post->acquire_fences[index] = -1;
	if (buffer->n_planes > ADF_MAX_PLANES) {
		struct diagnostics *out = adf_begin_rejection(device);

		diagnose(out, RULE_PLANE_COUNT, at_entry(FIELD_N_PLANES, index, 0),
			 "n_planes is %u, more than %d", buffer->n_planes, ADF_MAX_PLANES);
		hint(out, "give as many as the format has");
		return -EINVAL;
	}
	for (uint32_t plane = 0; plane < buffer->n_planes; plane++) {
		const int err = import_plane(device, post, fds->planes[plane], buffer->fd[plane],
					     at_entry(FIELD_FD, index, plane));

		if (err)
			return err;
	}
	if (buffer->acquire_fence < 0)
		return 0;
	return import_fence(device, post, fds->fence, buffer->acquire_fence, index);
}

/*
 * Imports an ADF post's buffers and checks the post. The ADF core rejects a buffer's unknown
 * overlay engine before it imports that buffer's fds. If the driver's checks give the same errno,
 * they are left to report the unknown engine, so that the rejected post can be recorded.
 */
static int import_and_check(struct adf_device *device, const struct adf_buffer_fds *fds,
			    const struct adf_request *request, struct adf_post *post)
{
	const struct malidp_device_info *info = &device->checker->info;
	int32_t unknown_engine = -1;
	int err = 0;

	for (uint32_t i = 0; i < request->n_buffers && !err; i++) {
		const struct adf_buffer_config *buffer = &request->buffers[i];

		if (unknown_engine < 0 && buffer->n_planes <= ADF_MAX_PLANES &&
		    buffer->overlay_engine >= info->n_engines)
			unknown_engine = (int32_t)i;
		err = import_buffer(device, post, &fds[i], buffer);
	}
	if (unknown_engine >= 0 && (err || test_post(device, post) != -ENOENT)) {
		struct diagnostics *out = adf_begin_rejection(device);

		diagnose(out, RULE_OVERLAY_UNKNOWN, at_entry(FIELD_ENGINE, unknown_engine, 0),
			 "%s has no engine %u", info->product,
			 request->buffers[unknown_engine].overlay_engine);
		hint(out, "use 0 to %u, for an output too", info->n_engines - 1);
		return adf_reject(device, -ENOENT);
	}
	if (err == -EBADF || err == -EINVAL)
		return adf_reject(device, err);
	if (err)
		return err;
	return adf_post_check(device, post);
}

/* Creates the present or release fence that an ADF post asks for, and gives the program a copy. */
static int give_complete_fence(struct call *call, const struct adf_request *request,
			       struct adf_post *post)
{
	if (request->fence_type == ADF_COMPLETE_FENCE_NONE)
		return call_write(call, request->fence_address, &(int32_t){ -1 }, sizeof(int32_t));

	const int fence = fence_create();

	if (fence < 0)
		return fence;
	if (request->fence_type == ADF_COMPLETE_FENCE_PRESENT)
		post->present_fence = fence;
	else
		post->release_fence = fence;
	return call_give_fd(call, fence, request->fence_address, true);
}

/*
 * Creates an ADF post's complete fence and, if the post has write-back, its output fence. The
 * device keeps a copy of the output fence for MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE.
 */
static int create_fences(struct adf_device *device, struct call *call,
			 const struct adf_request *request, struct adf_post *post)
{
	if (!device->checker->published.result.writeback)
		return give_complete_fence(call, request, post);
	post->output_fence = fence_create();
	if (post->output_fence < 0)
		return -ENOMEM;

	const int copy = fcntl(post->output_fence, F_DUPFD_CLOEXEC, 0);

	if (copy < 0)
		return -ENOMEM;

	const int err = give_complete_fence(call, request, post);

	if (err) {
		close(copy);
		return err;
	}
	if (device->output_fence >= 0)
		close(device->output_fence);
	device->output_fence = copy;
	return 0;
}

/*
 * Returns a new ADF post that has only a copy of the ioctl's driver-specific custom data, or NULL
 * if out of memory.
 */
static struct adf_post *create_post(const struct adf_request *request)
{
	struct adf_post *post = calloc(1, sizeof(*post));

	if (!post)
		return NULL;
	post->custom = malloc(MAX(request->custom_size, 1));
	if (!post->custom) {
		free(post);
		return NULL;
	}
	memcpy(post->custom, request->custom, request->custom_size);
	post->custom_size = request->custom_size;
	post->present_fence = post->release_fence = post->output_fence = -1;
	post->awaited_fence = -1;
	return post;
}

int adf_submit(struct adf_device *device, struct call *call, const struct adf_request *request)
{
	struct adf_buffer_fds fds[CAPTURED_MAX_ENTRIES] = { 0 };

	if (request->fence_type > ADF_COMPLETE_FENCE_RELEASE)
		return -EINVAL;
	if (!take_fds(call, request, fds))
		return CALL_AGAIN;
	if (device->n_commands == ADF_MAX_COMMANDS)
		return -ENOMEM;

	struct adf_post *post = create_post(request);

	if (!post)
		return -ENOMEM;

	const struct adf_command command = { .kind = ADF_COMMAND_POST, .post = post };
	int err = import_and_check(device, fds, request, post);

	if (err)
		goto destroy_post;
	err = create_fences(device, call, request, post);
	if (err)
		goto destroy_post;
	return adf_queue_command(device, command, call);

destroy_post:
	adf_post_destroy(post);
	return err;
}
