#include "adf/submit.h"

#include "adf/rules/check.h"
#include "driver/submit.h"

/*
 * Begins checking an ADF post, and builds `post` from the caller's arrays. Returns false, with a
 * diagnostic, if the sizes of the arrays are invalid, so that nothing is read out of bounds.
 */
static bool parse_post(struct malidp_device *device, const struct adf_buffer_config *buffers,
		       size_t n_buffers, const struct malidp_custom_data *custom, size_t size,
		       struct post *post)
{
	struct diagnostics *out = &device->diagnostics;
	const struct location location = at_post(FIELD_MALIDP_BUFFERS);

	device_begin_check(device, &adf_driver);
	if (n_buffers > ADF_MAX_BUFFERS || (!buffers && n_buffers > 0)) {
		diagnose(out, RULE_CUSTOM_DATA, at_post(FIELD_ADF_BUFFERS),
			 "the list of %zu ADF buffers is NULL or longer than %d", n_buffers,
			 ADF_MAX_BUFFERS);
		return false;
	}
	if (!custom || size < sizeof(*custom)) {
		diagnose(out, RULE_CUSTOM_DATA, location,
			 "the custom data is NULL or shorter than its header of %zu bytes",
			 sizeof(*custom));
		return false;
	}
	if (custom->sizeof_malidp_buffer_config != sizeof(struct malidp_buffer_config)) {
		diagnose(out, RULE_CUSTOM_DATA, location, "sizeof_malidp_buffer_config is %u",
			 custom->sizeof_malidp_buffer_config);
		hint(out, "use %zu", sizeof(struct malidp_buffer_config));
		return false;
	}
	if (custom->n_malidp_buffer_configs > ADF_MAX_BUFFERS) {
		diagnose(out, RULE_CUSTOM_DATA, location, "there are %u configs, more than %d",
			 custom->n_malidp_buffer_configs, ADF_MAX_BUFFERS);
		return false;
	}
	if (size != MALIDP_CUSTOM_DATA_SIZE(custom->n_malidp_buffer_configs)) {
		diagnose(out, RULE_CUSTOM_DATA, location,
			 "the custom data has %zu bytes for %u configs", size,
			 custom->n_malidp_buffer_configs);
		hint(out, "use %zu", MALIDP_CUSTOM_DATA_SIZE(custom->n_malidp_buffer_configs));
		return false;
	}
	*post = (struct post){
		.buffers = buffers,
		.configs = custom->buffers,
		.n_buffers = (uint32_t)n_buffers,
		.n_configs = custom->n_malidp_buffer_configs,
	};
	return true;
}

int post_test(struct malidp_device *device, const struct post *post)
{
	device_begin_check(device, &adf_driver);
	check_post(post, &device->handles, &device->state, &device->diagnostics,
		   &device->rule_memory);
	return device_end_check(device);
}

int malidp_device_test(struct malidp_device *device, const struct adf_buffer_config *buffers,
		       size_t n_buffers, const struct malidp_custom_data *custom_data,
		       size_t custom_data_size)
{
	struct post post;

	if (!parse_post(device, buffers, n_buffers, custom_data, custom_data_size, &post))
		return device_end_check(device);
	return post_test(device, &post);
}

static int64_t last_acquire_fence(const struct malidp_device *device, const struct post *post)
{
	int64_t last = -1;

	for (uint32_t i = 0; i < post->n_buffers; i++) {
		const struct object *fence =
			handles_fence(&device->handles, post->buffers[i].acquire_fence);

		if (fence)
			last = MAX(last, fence->signal_ns);
	}
	return last;
}

static void begin_planes(const struct malidp_device *device, const struct adf_buffer_config *adf,
			 bool writing)
{
	for (int32_t plane = 0; plane < clamp(adf->n_planes, 1, ADF_MAX_PLANES); plane++)
		handles_begin_access(&device->handles, adf->fd[plane], writing);
}

/*
 * Starts CPU access to an ADF post's dma-bufs. Write-back buffers go first, because they need write
 * access.
 */
static void begin_access(const struct malidp_device *device, const struct post *post)
{
	for (uint32_t i = 0; i < post->n_configs; i++) {
		const struct malidp_buffer_config *config = &post->configs[i];

		if ((config->flags & MALIDP_FLAG_BUFFER_OUTPUT) &&
		    config->adf_buffer_index < post->n_buffers)
			begin_planes(device, &post->buffers[config->adf_buffer_index], true);
	}
	for (uint32_t i = 0; i < post->n_buffers; i++)
		begin_planes(device, &post->buffers[i], false);
}

static void end_access(const struct malidp_device *device, const struct post *post)
{
	for (uint32_t i = 0; i < post->n_buffers * ADF_MAX_PLANES; i++)
		handles_end_access(&device->handles,
				   post->buffers[i / ADF_MAX_PLANES].fd[i % ADF_MAX_PLANES]);
}

static void check_and_scan_out(struct malidp_device *device, const struct post *post)
{
	const struct post_observer *observer = (struct post_observer *)device->observer;

	begin_access(device, post);
	if (observer)
		observer->before_post(device->observer, post);
	if (post_test(device, post) == 0)
		device_scan_out(device, last_acquire_fence(device, post));
	if (observer)
		observer->after_post(device->observer);
	end_access(device, post);
}

int malidp_device_post(struct malidp_device *device, const struct adf_buffer_config *buffers,
		       size_t n_buffers, const struct malidp_custom_data *custom_data,
		       size_t custom_data_size)
{
	struct post post;

	if (parse_post(device, buffers, n_buffers, custom_data, custom_data_size, &post))
		check_and_scan_out(device, &post);
	else
		device_end_check(device);
	device->n_posts++;
	return device->published.result.error;
}
