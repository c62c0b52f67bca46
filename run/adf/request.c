/* The four ADF ioctls that post. Each copies its arguments into a struct adf_request. */
#include <errno.h>
#include <inttypes.h>

#include "adf/fields.h"
#include "run/adf/device.h"

/* Rejects an ADF post with -EINVAL if one of its counts is above the ADF core's limit. */
static int check_count(const struct adf_device *device, enum field field, const char *name,
		       uint64_t count, uint32_t max)
{
	if (count <= max)
		return 0;
	diagnose(adf_begin_rejection(device), RULE_CUSTOM_DATA,
		 (struct location){ .field = field, .buffer = -1 }, "%s is %" PRIu64, name, count);
	hint(&device->checker->diagnostics, "ADF takes at most %u", max);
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

/* The lengths of an ADF post's arrays, and their addresses in the program's memory. */
struct adf_post_arrays {
	uint64_t n_interfaces, interfaces, n_buffers, buffers, custom_size, custom;
};

static int check_counts(const struct adf_device *device, const struct adf_post_arrays *arrays)
{
	int err = check_count(device, FIELD_MALIDP_BUFFERS, "n_interfaces", arrays->n_interfaces,
			      ADF_MAX_INTERFACES);

	if (err)
		return err;
	err = check_count(device, FIELD_ADF_BUFFERS, "n_bufs", arrays->n_buffers,
			  CAPTURED_MAX_ENTRIES);
	if (err)
		return err;
	return check_count(device, FIELD_MALIDP_BUFFERS, "custom_data_size", arrays->custom_size,
			   ADF_MAX_CUSTOM_DATA_SIZE);
}

/*
 * Reads and submits the post of either version of ADF_POST_CONFIG. The three arrays are fetched in
 * one round trip, but their errors are returned in the order in which the kernel would find them.
 */
static int post_config(struct adf_device *device, struct call *call,
		       const struct adf_post_arrays *arrays, uint32_t fence_type)
{
	int err = check_counts(device, arrays);

	if (err)
		return err;

	struct adf_request request = {
		.n_buffers = (uint32_t)arrays->n_buffers,
		.custom_size = (size_t)arrays->custom_size,
		.fence_type = fence_type,
		.fence_address = call->argument + offsetof(struct adf_post_config, complete_fence),
	};
	uint32_t ids[ADF_MAX_INTERFACES] = { 0 };
	const int ids_err = call_read(call, arrays->interfaces, ids,
				      (size_t)arrays->n_interfaces * sizeof(*ids));
	const int buffers_err = call_read(call, arrays->buffers, request.buffers,
					  request.n_buffers * sizeof(*request.buffers));
	const int custom_err = call_read(call, arrays->custom, request.custom, request.custom_size);

	if (ids_err == CALL_AGAIN || buffers_err == CALL_AGAIN || custom_err == CALL_AGAIN)
		return CALL_AGAIN;
	if (ids_err)
		return ids_err;
	err = check_interfaces(device, ids, (size_t)arrays->n_interfaces);
	if (err)
		return err;
	if (buffers_err)
		return buffers_err;
	if (custom_err)
		return custom_err;
	return adf_submit(device, call, &request);
}

int adf_post_config_ioctl(struct adf_file *file, struct call *call, void *arg)
{
	const struct adf_post_config *config = arg;
	const struct adf_post_arrays arrays = {
		.n_interfaces = config->n_interfaces,
		.interfaces = (uintptr_t)config->interfaces,
		.n_buffers = config->n_bufs,
		.buffers = (uintptr_t)config->bufs,
		.custom_size = config->custom_data_size,
		.custom = (uintptr_t)config->custom_data,
	};

	return post_config(file->device, call, &arrays, ADF_COMPLETE_FENCE_RELEASE);
}

int adf_post_config_v2_ioctl(struct adf_file *file, struct call *call, void *arg)
{
	const struct adf_post_config_v2 *config = arg;
	const struct adf_post_arrays arrays = {
		.n_interfaces = config->n_interfaces,
		.interfaces = config->interfaces,
		.n_buffers = config->n_bufs,
		.buffers = config->bufs,
		.custom_size = config->custom_data_size,
		.custom = config->custom_data,
	};

	return post_config(file->device, call, &arrays, config->complete_fence_type);
}

static uint16_t centred_offset(uint32_t size, uint32_t screen)
{
	return (uint16_t)((screen - MIN(size, screen)) / 2);
}

/*
 * Submits an ADF post of one buffer, unscaled and centred, on the interface whose node a file has
 * open.
 */
static int simple_post(struct adf_file *file, struct call *call,
		       const struct adf_buffer_config *buffer, uint32_t fence_type)
{
	const struct drm_mode_modeinfo *mode = &file->device->checker->state.mode;
	const struct malidp_buffer_config config = {
		.adf_intf_id = file->id,
		.display_left = centred_offset(buffer->w, mode->hdisplay),
		.display_top = centred_offset(buffer->h, mode->vdisplay),
		.display_width = (uint16_t)MIN(buffer->w, UINT16_MAX),
		.display_height = (uint16_t)MIN(buffer->h, UINT16_MAX),
		.flags = MALIDP_FLAG_BUFFER_INPUT,
		.alpha_mode = MALIDP_ALPHA_MODE_NONE,
		.layer_alpha = UINT8_MAX,
	};
	const struct malidp_custom_data header = { 1, sizeof(config) };
	struct adf_request request = {
		.buffers = { *buffer },
		.n_buffers = 1,
		.custom_size = MALIDP_CUSTOM_DATA_SIZE(1),
		.fence_type = fence_type,
		.fence_address =
			call->argument + offsetof(struct adf_simple_post_config, complete_fence),
	};

	memcpy(request.custom, &header, sizeof(header));
	memcpy(request.custom + sizeof(header), &config, sizeof(config));
	return adf_submit(file->device, call, &request);
}

int adf_simple_post_config_ioctl(struct adf_file *file, struct call *call, void *arg)
{
	const struct adf_simple_post_config *config = arg;

	return simple_post(file, call, &config->buf, ADF_COMPLETE_FENCE_RELEASE);
}

int adf_simple_post_config_v2_ioctl(struct adf_file *file, struct call *call, void *arg)
{
	const struct adf_simple_post_config_v2 *config = arg;

	return simple_post(file, call, &config->buf, config->complete_fence_type);
}
