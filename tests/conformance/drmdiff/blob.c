#include "tests/conformance/drmdiff/blob.h"

#include <string.h>

#include "tests/conformance/drmdiff/card.h"

const struct drm_mode_modeinfo vga_mode = {
	.clock = 25175,
	.hdisplay = 640,
	.hsync_start = 656,
	.hsync_end = 752,
	.htotal = 800,
	.vdisplay = 480,
	.vsync_start = 490,
	.vsync_end = 492,
	.vtotal = 525,
	.vrefresh = 60,
	.flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC,
	.type = DRM_MODE_TYPE_DRIVER,
	.name = "640x480",
};

const struct drm_mode_modeinfo svga_mode = {
	.clock = 40000,
	.hdisplay = 800,
	.hsync_start = 840,
	.hsync_end = 968,
	.htotal = 1056,
	.vdisplay = 600,
	.vsync_start = 601,
	.vsync_end = 605,
	.vtotal = 628,
	.vrefresh = 60,
	.flags = DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_PVSYNC,
	.type = DRM_MODE_TYPE_DRIVER,
	.name = "800x600",
};

uint32_t create_blob(const void *data, uint32_t size)
{
	struct drm_mode_create_blob create = { .data = user_ptr(data), .length = size };

	if (card_ioctl(DRM_IOCTL_MODE_CREATEPROPBLOB, &create) != 0)
		return 0;
	return name_object(create.blob_id, "blob");
}

uint32_t create_mode_blob(const struct drm_mode_modeinfo *mode)
{
	return create_blob(mode, sizeof(*mode));
}

uint32_t create_lut_blob(uint32_t size, uint32_t step, uint32_t blue_offset)
{
	static struct drm_color_lut lut[LUT_SIZE];

	for (uint32_t i = 0; i < size; i++) {
		lut[i].red = (uint16_t)(i * step);
		lut[i].green = (uint16_t)(i * step);
		lut[i].blue = (uint16_t)(i * step + blue_offset);
	}
	return create_blob(lut, (uint32_t)(size * sizeof(lut[0])));
}

uint32_t create_ctm_blob(uint64_t diagonal)
{
	const struct drm_color_ctm ctm = { { [0] = diagonal, [4] = diagonal, [8] = diagonal } };

	return create_blob(&ctm, sizeof(ctm));
}

uint32_t read_blob(uint32_t id, void *data)
{
	struct drm_mode_get_blob get = { .blob_id = id, .data = user_ptr(data) };

	/* The first GETPROPBLOB returns the blob's length, and the second one copies the data. */
	if (card_ioctl(DRM_IOCTL_MODE_GETPROPBLOB, &get) != 0)
		return 0;
	if (card_ioctl(DRM_IOCTL_MODE_GETPROPBLOB, &get) != 0)
		return 0;
	return get.length;
}

const char *mode_text(const struct drm_mode_modeinfo *mode)
{
	if (memcmp(mode, &vga_mode, sizeof(*mode)) == 0)
		return vga_mode.name;
	if (memcmp(mode, &svga_mode, sizeof(*mode)) == 0)
		return svga_mode.name;
	return format_text("[%.32s %u %u,%u,%u,%u,%u %u,%u,%u,%u,%u %uHz flags=%#x type=%#x]",
			   mode->name, mode->clock, mode->hdisplay, mode->hsync_start,
			   mode->hsync_end, mode->htotal, mode->hskew, mode->vdisplay,
			   mode->vsync_start, mode->vsync_end, mode->vtotal, mode->vscan,
			   mode->vrefresh, mode->flags, mode->type);
}

static uint32_t fnv1a_hash(const uint8_t *bytes, uint32_t size)
{
	uint32_t hash = 2166136261;

	for (uint32_t i = 0; i < size; i++)
		hash = (hash ^ bytes[i]) * 16777619;
	return hash;
}

const char *blob_text(uint32_t id)
{
	static union {
		uint8_t bytes[1 << 16];
		struct drm_mode_modeinfo mode;
	} data;

	if (!id)
		return "0";

	const uint32_t size = read_blob(id, &data);

	if (size == sizeof(data.mode))
		return mode_text(&data.mode);
	return format_text("blob(%u,%08x)", size, fnv1a_hash(data.bytes, size));
}
