/* The four ioctls that post, each read from the program into one kind of request. */
#include <errno.h>
#include <inttypes.h>

#include "adf/fields.h"
#include "run/adf/device.h"

static int check_count(const struct adf_device *device, enum field field, const char *name,
		       uint64_t count, uint32_t most)
{
	if (count <= most)
		return 0;
	diagnose(adf_begin_rejection(device), RULE_CUSTOM_DATA,
		 (struct location){ .field = field, .buffer = -1 }, "%s is %" PRIu64, name, count);
	hint(&device->checker->diagnostics, "ADF takes at most %u", most);
	return adf_reject(device, -EINVAL);
}

static int check_interfaces(const struct adf_device *device, const uint32_t *ids, size_t n)
{
	for (size_t i = 0; i < n; i++) {
		if (ids[i] < ADF_N_INTERFACES)
			continue;
		diagnose(adf_begin_rejection(device), RULE_INTERFACE_UNKNOWN,
			 (struct location){ .field = FIELD_MALIDP_BUFFERS, .buffer = -1 },
			 "the post's interfaces[%zu] is %u", i, ids[i]);
		hint(&device->checker->diagnostics, "list only PRIMARY (0) and MEMORY (1)");
		return adf_reject(device, -EINVAL);
	}
	return 0;
}

/* A post's lists, in the program's memory. */
struct lists {
	uint64_t n_interfaces, interfaces, n_buffers, buffers, custom_size, custom;
};

static int post_lists(struct adf_device *device, struct call *call, const struct lists *lists,
		      uint32_t fence_type)
{
	if (check_count(device, FIELD_MALIDP_BUFFERS, "n_interfaces", lists->n_interfaces,
			ADF_MAX_INTERFACES) ||
	    check_count(device, FIELD_ADF_BUFFERS, "n_bufs", lists->n_buffers,
			CAPTURED_MAX_ENTRIES) ||
	    check_count(device, FIELD_MALIDP_BUFFERS, "custom_data_size", lists->custom_size,
			ADF_MAX_CUSTOM_DATA_SIZE))
		return -EINVAL;

	struct adf_request request = {
		.n_buffers = (uint32_t)lists->n_buffers,
		.custom_size = (size_t)lists->custom_size,
		.fence_type = fence_type,
		.fence_address = call->argument + offsetof(struct adf_post_config, complete_fence),
	};
	uint32_t ids[ADF_MAX_INTERFACES] = { 0 };
	const int read_ids =
		call_read(call, lists->interfaces, ids, (size_t)lists->n_interfaces * sizeof(*ids));
	const int read_buffers = call_read(call, lists->buffers, request.buffers,
					   request.n_buffers * sizeof(*request.buffers));
	const int read_custom = call_read(call, lists->custom, request.custom, request.custom_size);

	if (read_ids == CALL_AGAIN || read_buffers == CALL_AGAIN || read_custom == CALL_AGAIN)
		return CALL_AGAIN;
	if (read_ids)
		return read_ids;
	if (check_interfaces(device, ids, (size_t)lists->n_interfaces))
		return -EINVAL;
	if (read_buffers || read_custom)
		return read_buffers ? read_buffers : read_custom;
	return adf_submit(device, call, &request);
}

int adf_post_v1(struct adf_file *file, struct call *call, void *arg)
{
	const struct adf_post_config *config = arg;
	const struct lists lists = {
		.n_interfaces = config->n_interfaces,
		.interfaces = (uintptr_t)config->interfaces,
		.n_buffers = config->n_bufs,
		.buffers = (uintptr_t)config->bufs,
		.custom_size = config->custom_data_size,
		.custom = (uintptr_t)config->custom_data,
	};

	return post_lists(file->device, call, &lists, ADF_COMPLETE_FENCE_RELEASE);
}

int adf_post_v2(struct adf_file *file, struct call *call, void *arg)
{
	const struct adf_post_config_v2 *config = arg;
	const struct lists lists = {
		.n_interfaces = config->n_interfaces,
		.interfaces = config->interfaces,
		.n_buffers = config->n_bufs,
		.buffers = config->bufs,
		.custom_size = config->custom_data_size,
		.custom = config->custom_data,
	};

	return post_lists(file->device, call, &lists, config->complete_fence_type);
}

static uint16_t centre(uint32_t size, uint32_t screen)
{
	return (uint16_t)((screen - MIN(size, screen)) / 2);
}

/* Both versions: the second only adds a field. */
int adf_simple_post(struct adf_file *file, struct call *call, void *arg)
{
	const struct adf_simple_post_config_v2 *simple = arg;
	const struct drm_mode_modeinfo *mode = &file->device->checker->state.mode;
	const struct malidp_buffer_config config = {
		.adf_intf_id = file->id,
		.display_left = centre(simple->buf.w, mode->hdisplay),
		.display_top = centre(simple->buf.h, mode->vdisplay),
		.display_width = (uint16_t)MIN(simple->buf.w, UINT16_MAX),
		.display_height = (uint16_t)MIN(simple->buf.h, UINT16_MAX),
		.flags = MALIDP_FLAG_BUFFER_INPUT,
		.alpha_mode = MALIDP_ALPHA_MODE_NONE,
		.layer_alpha = UINT8_MAX,
	};
	const struct malidp_custom_data header = { 1, sizeof(config) };
	struct adf_request request = {
		.buffers = { simple->buf },
		.n_buffers = 1,
		.custom_size = MALIDP_CUSTOM_DATA_SIZE(1),
		.fence_type = call->request == ADF_SIMPLE_POST_CONFIG ? ADF_COMPLETE_FENCE_RELEASE
								      : simple->complete_fence_type,
		.fence_address =
			call->argument + offsetof(struct adf_simple_post_config, complete_fence),
	};

	memcpy(request.custom, &header, sizeof(header));
	memcpy(request.custom + sizeof(header), &config, sizeof(config));
	return adf_submit(file->device, call, &request);
}
