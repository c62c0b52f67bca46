#include "tests/support/rig.h"

#include <stdlib.h>

void rig_init(struct rig *rig, const char *product, uint32_t w, uint32_t h)
{
	const struct drm_mode_modeinfo mode = {
		.clock = 25000,
		.hdisplay = (uint16_t)w,
		.hsync_start = (uint16_t)(w + 4),
		.hsync_end = (uint16_t)(w + 12),
		.htotal = (uint16_t)(w + 24),
		.vdisplay = (uint16_t)h,
		.vsync_start = (uint16_t)(h + 1),
		.vsync_end = (uint16_t)(h + 3),
		.vtotal = (uint16_t)(h + 8),
	};

	*rig = (struct rig){ 0 };
	if (malidp_device_create(product, &rig->device))
		abort();
	if (malidp_device_set_mode(rig->device, &mode))
		abort();
}

void rig_finish(struct rig *rig)
{
	malidp_device_destroy(rig->device);
}

void rig_clear(struct rig *rig)
{
	for (uint32_t i = 0; i < rig->n_buffers; i++)
		malidp_handle_release(rig->device, rig->buffers[i].fd[0]);
	rig->n_buffers = rig->n_configs = 0;
}

static void attach_memory(struct rig *rig, struct adf_buffer_config *adf, uint64_t size)
{
	const int handle = malidp_buffer_alloc(rig->device, size);

	if (handle < 0)
		abort();
	for (size_t plane = 0; plane < ADF_MAX_PLANES; plane++)
		adf->fd[plane] = handle;
}

struct malidp_buffer_config *rig_layer(struct rig *rig, uint32_t engine, const char *format,
				       uint32_t w, uint32_t h)
{
	struct surface surface = { .format = format_from_name(format), .w = w, .h = h };
	const uint32_t n_planes = surface.format->n_planes;
	struct adf_buffer_config *adf = &rig->buffers[rig->n_buffers];
	struct malidp_buffer_config *config = &rig->configs[rig->n_configs++];

	if (format_is_linear(surface.format))
		surface_lay_out(&surface, 64);
	*adf = (struct adf_buffer_config){ engine, w, h, format_fourcc(surface.format),
					   .n_planes = (uint8_t)n_planes };
	for (uint32_t plane = 0; plane < n_planes; plane++) {
		adf->offset[plane] = (uint32_t)surface.planes[plane].offset;
		adf->pitch[plane] = (uint32_t)surface.planes[plane].pitch;
	}
	attach_memory(rig, adf, surface_plane_end(&surface, n_planes - 1));
	*config = (struct malidp_buffer_config){
		.adf_buffer_index = rig->n_buffers++,
		.display_width = (uint16_t)w,
		.display_height = (uint16_t)h,
		.flags = MALIDP_FLAG_BUFFER_INPUT,
		.alpha_mode = MALIDP_ALPHA_MODE_NONE,
		.layer_alpha = 255,
	};
	return config;
}

struct malidp_buffer_config *rig_afbc_layer(struct rig *rig, uint32_t engine, const char *format,
					    uint32_t w, uint32_t h, struct rect crop)
{
	struct malidp_buffer_config *config = rig_layer(rig, engine, format, crop.w, crop.h);
	struct adf_buffer_config *adf = &rig->buffers[config->adf_buffer_index];
	const uint64_t coded = afbc_buffer_bytes(format_from_name(format), afbc_blocks_for(w, h));
	size_t linear;

	rig_memory(rig, config->adf_buffer_index, &linear);
	malidp_handle_release(rig->device, adf->fd[0]);
	attach_memory(rig, adf, MAX(coded, linear));
	config->flags |= MALIDP_FLAG_AFBC;
	config->afbc_crop_l = (uint16_t)crop.x;
	config->afbc_crop_t = (uint16_t)crop.y;
	config->afbc_crop_r = (uint16_t)(w - crop.x - crop.w);
	config->afbc_crop_b = (uint16_t)(h - crop.y - crop.h);
	handles_buffer(&rig->device->handles, adf->fd[0])->origin = ORIGIN_SIMULATOR;
	return config;
}

struct malidp_buffer_config *rig_output(struct rig *rig, const char *format, uint32_t w, uint32_t h)
{
	struct malidp_buffer_config *config = rig_layer(rig, VIDEO1, format, w, h);

	config->flags = MALIDP_FLAG_BUFFER_OUTPUT;
	config->adf_intf_id = MALIDP_INTERFACE_MEMORY;
	return config;
}

struct malidp_buffer_config *rig_add_memory_config(struct rig *rig,
						   const struct malidp_buffer_config *config)
{
	struct malidp_buffer_config *copy = &rig->configs[rig->n_configs++];

	*copy = *config;
	copy->adf_intf_id = MALIDP_INTERFACE_MEMORY;
	return copy;
}

void rig_place(struct malidp_buffer_config *config, struct rect rect)
{
	const bool swap = config->transform & 1;

	config->display_left = (uint16_t)rect.x;
	config->display_top = (uint16_t)rect.y;
	config->display_width = (uint16_t)(swap ? rect.h : rect.w);
	config->display_height = (uint16_t)(swap ? rect.w : rect.h);
}

uint8_t *rig_memory(const struct rig *rig, uint32_t buffer, size_t *size)
{
	return malidp_buffer_map(rig->device, rig->buffers[buffer].fd[0], size);
}

uint8_t *rig_foreign_memory(const struct rig *rig, uint32_t buffer, size_t *size)
{
	handles_buffer(&rig->device->handles, rig->buffers[buffer].fd[0])->origin = ORIGIN_CALLER;
	return rig_memory(rig, buffer, size);
}

struct storage rig_storage(const struct rig *rig, const struct malidp_buffer_config *config)
{
	const struct adf_buffer_config *adf = &rig->buffers[config->adf_buffer_index];
	struct storage storage = { adf_surface(adf, format_from_fourcc(adf->format)),
				   .afbc = config->flags & MALIDP_FLAG_AFBC };
	size_t size;
	uint8_t *memory = rig_memory(rig, config->adf_buffer_index, &size);

	surface_attach(&storage.surface, memory, size);
	storage.afbc_options.ytr = config->flags & MALIDP_FLAG_AFBC_YTR;
	storage.afbc_options.split = config->flags & MALIDP_FLAG_AFBC_SPLITBLK;
	storage.surface.w += config->afbc_crop_l + config->afbc_crop_r;
	storage.surface.h += config->afbc_crop_t + config->afbc_crop_b;
	return storage;
}

void rig_fill(const struct rig *rig, const struct malidp_buffer_config *config, struct rng *rng)
{
	const struct storage storage = rig_storage(rig, config);
	struct image picture = { 0 };

	if (!storage.afbc) {
		rng_fill(rng, storage.surface.planes[0].memory, storage.surface.planes[0].size);
		return;
	}
	if (image_reshape(&picture, storage.surface.w, storage.surface.h, 4, 16))
		abort();
	/*
	 * The picture's bottom quarter stays one colour, so that AFBC stores each subblock there as
	 * a copy of the previous one.
	 */
	rng_fill(rng, picture.data, image_stride(&picture) * picture.h * 3 / 4);
	if (codec_encode(&storage, rows_of_image, &picture))
		abort();
	image_finish(&picture);
}

static int submit(struct rig *rig, bool scan_out)
{
	const size_t size = MALIDP_CUSTOM_DATA_SIZE(rig->n_configs);
	struct malidp_custom_data *custom = malloc(size);

	if (!custom)
		abort();
	custom->n_malidp_buffer_configs = rig->n_configs;
	custom->sizeof_malidp_buffer_config = sizeof(*rig->configs);
	memcpy(custom->buffers, rig->configs, rig->n_configs * sizeof(*rig->configs));

	const int err = (scan_out ? malidp_device_post : malidp_device_test)(
		rig->device, rig->buffers, rig->n_buffers, custom, size);

	free(custom);
	return err;
}

int rig_test(struct rig *rig)
{
	return submit(rig, false);
}

int rig_post(struct rig *rig)
{
	return submit(rig, true);
}

bool rig_reports(const struct rig *rig, const char *rule)
{
	const struct malidp_diagnostic *diagnostic;

	for (uint32_t i = 0; (diagnostic = malidp_device_get_diagnostic(rig->device, i)); i++) {
		if (strcmp(diagnostic->rule, rule) == 0)
			return true;
	}
	return false;
}

struct image rig_frame(const struct rig *rig)
{
	return image_view(malidp_device_get_frame(rig->device));
}

uint32_t rig_pixel(const struct rig *rig, uint32_t x, uint32_t y)
{
	const struct image frame = rig_frame(rig);

	return image_get_rgba8(&frame, x, y) >> 8;
}
