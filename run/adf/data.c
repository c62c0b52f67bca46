/* What the device, its interfaces and its engines say of themselves; and attachments. */
#include <ctype.h>
#include <errno.h>

#include "run/adf/device.h"

#define MONITOR_GAMMA 2.2

/* Copies as many items as there is room for, and tells the program how many there are. */
static void give_list(struct call *call, const void *address, size_t *count, const void *items,
		      size_t n, size_t item_size)
{
	call_write(call, (uintptr_t)address, items, MIN(*count, n) * item_size);
	*count = n;
}

static int give_back(struct call *call)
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
	/* An order that gives DP550 the split-block mask of Arm's driver. */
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

int adf_get_device_data(struct adf_file *file, struct call *call, void *arg)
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
	give_list(call, data->attachments, &data->n_attachments, attached, n_attached,
		  sizeof(*attached));
	give_list(call, data->allowed_attachments, &data->n_allowed_attachments, allowed, n_allowed,
		  sizeof(*allowed));
	give_list(call, data->custom_data, &data->custom_data_size, &custom, sizeof(custom), 1);
	return give_back(call);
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

int adf_get_interface_data(struct adf_file *file, struct call *call, void *arg)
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
	give_list(call, data->available_modes, &data->n_available_modes, monitor->modes,
		  display ? monitor->n_modes : 0, sizeof(*monitor->modes));
	if (display)
		give_list(call, data->custom_data, &data->custom_data_size, &custom, sizeof(custom),
			  1);
	return give_back(call);
}

/* Arm's driver calls VIDEO1 "Video-1". */
static void name_engine(char name[static ADF_NAME_LEN], const char *ours)
{
	const size_t n = strlen(ours) - 1;

	set_name(name, ours);
	for (size_t i = 1; i < n; i++)
		name[i] = (char)tolower(name[i]);
	name[n] = '-';
	name[n + 1] = ours[n];
}

int adf_get_engine_data(struct adf_file *file, struct call *call, void *arg)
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
	name_engine(data->name, engine->name);
	give_list(call, data->supported_formats, &data->n_supported_formats, engine->formats,
		  engine->n_formats, sizeof(*engine->formats));
	give_list(call, data->custom_data, &data->custom_data_size, &custom, sizeof(custom), 1);
	return give_back(call);
}

/* Detaching too. Posts take no notice of either. */
int adf_attach(struct adf_file *file, struct call *call, void *arg)
{
	const struct adf_attachment_config *pair = arg;
	const bool wanted = call->request == ADF_ATTACH;
	struct adf_device *device = file->device;

	if (pair->overlay_engine >= device->checker->info.n_engines ||
	    pair->interface >= ADF_N_INTERFACES)
		return -EINVAL;
	if (device->attached[pair->overlay_engine][pair->interface] == wanted)
		return wanted ? -EALREADY : -EINVAL;
	device->attached[pair->overlay_engine][pair->interface] = wanted;
	return 0;
}
