/*
 * The ioctls that describe the ADF device, its interfaces and its overlay engines, and that attach
 * engines to interfaces.
 */
#include <ctype.h>
#include <errno.h>

#include "run/adf/device.h"

#define MONITOR_GAMMA 2.2

/*
 * Writes as many of `n` items as fit in a program's array of `*count`, and sets `*count` to n. */
static void write_list(struct call *call, const void *address, size_t *count, const void *items,
		       size_t n, size_t item_size)
{
	call_write(call, (uintptr_t)address, items, MIN(*count, n) * item_size);
	*count = n;
}

static int write_arg_back(struct call *call)
{
	return call_write(call, call->argument, &call->arg, _IOC_SIZE(call->request));
}

static void set_name(char name[static ADF_NAME_LEN], const char *text)
{
	memset(name, 0, ADF_NAME_LEN);
	snprintf(name, ADF_NAME_LEN, "%s", text);
}

static void list_afbc_formats(const struct product *product,
			      struct malidp_adf_device_custom_data *custom)
{
	/*
	 * The AFBC formats are ordered so that DP550's bit mask of the formats that allow split
	 * blocks equals that of Arm's driver.
	 */
	static const uint32_t fourccs[] = {
		DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, DRM_FORMAT_RGBA1010102,
		DRM_FORMAT_BGRA1010102, DRM_FORMAT_ARGB8888,	DRM_FORMAT_ABGR8888,
		DRM_FORMAT_RGBA8888,	DRM_FORMAT_BGRA8888,	DRM_FORMAT_RGB888,
		DRM_FORMAT_BGR888,	DRM_FORMAT_RGBA5551,	DRM_FORMAT_ABGR1555,
		DRM_FORMAT_RGB565,	DRM_FORMAT_BGR565,	FORMAT_XYUV,
		DRM_FORMAT_YUYV,	DRM_FORMAT_UYVY,	FORMAT_NV12AFBC,
		FORMAT_VYU30,		FORMAT_NV16AFBC,	FORMAT_YUV10_420AFBC,
	};

	for (size_t i = 0; i < ARRAY_SIZE(fourccs); i++) {
		const struct format *format = format_from_fourcc(fourccs[i]);

		if (!product_takes_input(product, &product->engines[0], format))
			continue;
		if (product_takes_split_block(product, format))
			custom->supported_afbc_splitblk |= 1U << custom->n_supported_afbc_formats;
		custom->supported_afbc_formats[custom->n_supported_afbc_formats++] = fourccs[i];
	}
}

static struct malidp_adf_device_custom_data describe_device(const struct malidp_device *checker)
{
	const struct hw_config *config = &checker->state.config;
	const struct malidp_engine_info *video = &checker->engines[0];
	struct malidp_adf_device_custom_data custom = {
		.n_scalers = checker->info.n_scalers,
		.n_supported_mw_formats = checker->info.n_output_formats,
		.rotation_memory_size = config->rotation_memory,
		.rotation_memory_strategy = MALIDP_ROTMEM_PARTITION_FIXED,
		.min_width = checker->info.min_size,
		.min_height = checker->info.min_size,
		.max_width = config->max_line_size,
		.max_height = config->max_line_size,
	};

	list_afbc_formats(config->product, &custom);
	memcpy(custom.supported_mw_formats, checker->info.output_formats,
	       custom.n_supported_mw_formats * sizeof(uint32_t));
	for (uint32_t i = 0; i < video->n_formats; i++) {
		const struct format *format = format_from_fourcc(video->formats[i]);

		if (format_is_linear(format) && !format_transforms_when_linear(format))
			custom.xform_invalid_formats[custom.n_xform_invalid_formats++] =
				video->formats[i];
	}
	return custom;
}

int adf_get_device_data_ioctl(struct adf_file *file, struct call *call, void *arg)
{
	const struct adf_device *device = file->device;
	const struct malidp_adf_device_custom_data custom = describe_device(device->checker);
	const uint32_t n_allowed = device->checker->info.n_engines * ADF_N_INTERFACES;
	struct adf_attachment_config allowed[MAX_ENGINES * ADF_N_INTERFACES];
	struct adf_attachment_config attached[ARRAY_SIZE(allowed)];
	struct adf_device_data *data = arg;
	uint32_t n_attached = 0;

	if (MAX(data->n_attachments, data->n_allowed_attachments) > ADF_MAX_ATTACHMENTS)
		return -EINVAL;
	for (uint32_t i = 0; i < n_allowed; i++) {
		allowed[i] = (struct adf_attachment_config){ i / ADF_N_INTERFACES,
							     i % ADF_N_INTERFACES };
		if (device->attached[allowed[i].overlay_engine][allowed[i].interface])
			attached[n_attached++] = allowed[i];
	}
	set_name(data->name, "mali-dp");
	write_list(call, data->attachments, &data->n_attachments, attached, n_attached,
		   sizeof(*attached));
	write_list(call, data->allowed_attachments, &data->n_allowed_attachments, allowed,
		   n_allowed, sizeof(*allowed));
	write_list(call, data->custom_data, &data->custom_data_size, &custom, sizeof(custom), 1);
	return write_arg_back(call);
}

static uint32_t downscaling_threshold(const struct hw_state *state)
{
	const uint64_t mclk = state->config.mclk_khz, clock = state->mode.clock,
		       htotal = state->mode.htotal;

	if (state->config.product->id != PRODUCT_DP500)
		return (uint32_t)MIN((mclk * (htotal - 2) << 16) / clock, UINT32_MAX);
	if (2 * mclk < 3 * clock)
		return 0;
	return (uint32_t)MIN((2 * mclk * htotal << 16) / (3 * clock), UINT32_MAX);
}

int adf_get_interface_data_ioctl(struct adf_file *file, struct call *call, void *arg)
{
	const struct adf_device *device = file->device;
	const struct monitor *monitor = &device->screen->monitor;
	const bool display = file->kind == ADF_ON_DISPLAY;
	const struct malidp_adf_intf_custom_data custom = {
		.gamma = (uint32_t)(MONITOR_GAMMA * 65536 + 0.5),
		.downscaling_threshold = downscaling_threshold(&device->checker->state),
	};
	struct adf_interface_data *data = arg;

	set_name(data->name, display ? "HDMI" : "Memory");
	data->type = display ? ADF_INTF_HDMI : MALIDP_INTF_MEMORY;
	data->id = 0;
	data->flags = display ? ADF_INTF_FLAG_PRIMARY : ADF_INTF_FLAG_EXTERNAL;
	data->dpms_state = display ? device->dpms : DRM_MODE_DPMS_OFF;
	data->hotplug_detect = display && monitor->connected;
	data->width_mm = (uint16_t)(display ? monitor->width_mm : 0);
	data->height_mm = (uint16_t)(display ? monitor->height_mm : 0);
	data->current_mode =
		display ? device->checker->state.mode : (struct drm_mode_modeinfo){ 0 };
	write_list(call, data->available_modes, &data->n_available_modes, monitor->modes,
		   display ? monitor->n_modes : 0, sizeof(*monitor->modes));
	if (display)
		write_list(call, data->custom_data, &data->custom_data_size, &custom,
			   sizeof(custom), 1);
	return write_arg_back(call);
}

/*
 * Converts an overlay engine's name to the form that Arm's driver uses, such as VIDEO1 to
 * "Video-1".
 */
static void set_engine_name(char name[static ADF_NAME_LEN], const char *engine_name)
{
	const size_t n = strlen(engine_name) - 1;

	set_name(name, engine_name);
	for (size_t i = 1; i < n; i++)
		name[i] = (char)tolower(name[i]);
	name[n] = '-';
	name[n + 1] = engine_name[n];
}

int adf_get_overlay_engine_data_ioctl(struct adf_file *file, struct call *call, void *arg)
{
	const struct malidp_engine_info *engine = &file->device->checker->engines[file->id];
	const struct malidp_adf_overlay_custom_data custom = {
		.supports_scaling = engine->supports_scaling,
		.features = engine->features,
		.n_supported_layers = engine->n_supported_layers,
	};
	struct adf_overlay_engine_data *data = arg;

	if (data->n_supported_formats > ADF_MAX_SUPPORTED_FORMATS)
		return -EINVAL;
	set_engine_name(data->name, engine->name);
	write_list(call, data->supported_formats, &data->n_supported_formats, engine->formats,
		   engine->n_formats, sizeof(*engine->formats));
	write_list(call, data->custom_data, &data->custom_data_size, &custom, sizeof(custom), 1);
	return write_arg_back(call);
}

/*
 * Returns the flag for whether an overlay engine is attached to an ADF interface, or NULL for a bad
 * id.
 */
static bool *find_attachment(struct adf_device *device, const struct adf_attachment_config *pair)
{
	if (pair->overlay_engine >= device->checker->info.n_engines ||
	    pair->interface >= ADF_N_INTERFACES)
		return NULL;
	return &device->attached[pair->overlay_engine][pair->interface];
}

/*
 * ADF_GET_DEVICE_DATA lists which overlay engines are attached to which interfaces, but attaching
 * has no effect on ADF posts.
 */
int adf_attach_ioctl(struct adf_file *file, struct call *call UNUSED, void *arg)
{
	bool *attached = find_attachment(file->device, arg);

	if (!attached)
		return -EINVAL;
	if (*attached)
		return -EALREADY;
	*attached = true;
	return 0;
}

int adf_detach_ioctl(struct adf_file *file, struct call *call UNUSED, void *arg)
{
	bool *attached = find_attachment(file->device, arg);

	if (!attached || !*attached)
		return -EINVAL;
	*attached = false;
	return 0;
}
