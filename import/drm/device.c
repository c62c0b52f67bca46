/* Turns a DRM device's planes and CRTCs into the layers of one screen. */
#include "import/drm/device.h"

#include <stdlib.h>

#include "io/text.h"

struct dump_plane *drm_find_plane(struct drm_device *device, uint32_t id)
{
	for (size_t i = 0; id != 0 && i < device->n_planes; i++) {
		if (device->planes[i].id == id)
			return &device->planes[i];
	}
	return NULL;
}

void drm_add_plane(struct dump *dump, struct drm_device *device, const struct dump_plane *plane)
{
	struct dump_plane *known = drm_find_plane(device, plane->id);

	if (known)
		*known = *plane;
	else if (device->n_planes < DRM_MAX_PLANES)
		device->planes[device->n_planes++] = *plane;
	else
		dump->too_many_layers |= !plane->off;
}

void drm_add_crtc(struct drm_device *device, const struct dump_crtc *crtc)
{
	size_t i = 0;

	while (i < device->n_crtcs && strcmp(device->crtcs[i].name.text, crtc->name.text) != 0)
		i++;
	if (i == DRM_MAX_CRTCS)
		return;
	/* An incomplete description of a CRTC does not replace an earlier one of the same CRTC. */
	if (i == device->n_crtcs || crtc->mode.w || crtc->inactive)
		device->crtcs[i] = *crtc;
	device->n_crtcs += i == device->n_crtcs;
}

bool drm_shows_something(const struct drm_device *device)
{
	for (size_t i = 0; i < device->n_planes; i++) {
		if (!device->planes[i].off && !rect_empty(device->planes[i].layer.frame))
			return true;
	}
	return false;
}

bool drm_next_device(struct dump *dump, struct drm_device *device, uint32_t line)
{
	if (drm_shows_something(device)) {
		dump_guess(dump, "another device starts at line %u; only the first is used", line);
		return false;
	}
	device->n_planes = device->n_crtcs = 0;
	device->other_driver = false;
	dump->product = NULL;
	return true;
}

/* Returns whether the named CRTC is inactive while another CRTC is active. */
static bool is_inactive(const struct drm_device *device, const char *name)
{
	bool inactive = false, any_active = false;

	for (size_t i = 0; i < device->n_crtcs; i++) {
		inactive |=
			device->crtcs[i].inactive && strcmp(device->crtcs[i].name.text, name) == 0;
		any_active |= device->crtcs[i].active;
	}
	return inactive && any_active;
}

/*
 * Infers a framebuffer's format from the bpp and depth that old kernels give in place of a fourcc.
 */
static uint32_t legacy_format(const struct dump_plane *plane)
{
	if (plane->bpp == 16)
		return plane->depth == 15 ? DRM_FORMAT_XRGB1555 : DRM_FORMAT_RGB565;
	if (plane->bpp == 24)
		return DRM_FORMAT_RGB888;
	if (plane->depth == 30)
		return DRM_FORMAT_XRGB2101010;
	if (plane->depth == 32 || plane->type == DRM_PLANE_TYPE_CURSOR)
		return DRM_FORMAT_ARGB8888;
	return DRM_FORMAT_XRGB8888;
}

/*
 * Converts DRM's `rotation` property to a Mali-DP transform. Both DRM and Mali-DP reflect first,
 * and then rotate counter-clockwise.
 */
static uint32_t transform_of(uint32_t rotation)
{
	const uint32_t flips = (rotation & DRM_MODE_REFLECT_X ? MALIDP_TRANSFORM_HFLIP : 0) |
			       (rotation & DRM_MODE_REFLECT_Y ? MALIDP_TRANSFORM_VFLIP : 0);

	if (rotation & DRM_MODE_ROTATE_90)
		return flips | MALIDP_TRANSFORM_R90;
	if (rotation & DRM_MODE_ROTATE_180)
		return flips | MALIDP_TRANSFORM_R180;
	if (rotation & DRM_MODE_ROTATE_270)
		return flips | MALIDP_TRANSFORM_R270;
	return flips;
}

/* A plane with no zpos is stacked by its type: the primary plane lowest, and the cursor highest. */
static int64_t default_zpos(uint32_t type)
{
	if (type == DRM_PLANE_TYPE_PRIMARY)
		return -1;
	return type == DRM_PLANE_TYPE_CURSOR ? INT64_MAX : 0;
}

static uint32_t alpha_mode_of_blend(int32_t blend)
{
	if (blend == KMS_BLEND_NONE)
		return MALIDP_ALPHA_MODE_NONE;
	if (blend == KMS_BLEND_COVERAGE)
		return MALIDP_ALPHA_MODE_PIXEL;
	return MALIDP_ALPHA_MODE_PIXEL | MALIDP_ALPHA_MODE_PREMULT;
}

static void complete_plane(struct dump *dump, struct dump_plane *plane, const char *name)
{
	struct dump_layer *layer = &plane->layer;
	const struct plane_properties *set = &layer->plane;

	if (plane->crop_known != KNOWN_ALL) {
		dump_guess(dump, "%s: it has no source rectangle, so its whole buffer is shown",
			   name);
		layer->crop_x = layer->crop_y = 0;
		layer->crop_w = layer->buffer_w ? layer->buffer_w : (uint32_t)layer->frame.w;
		layer->crop_h = layer->buffer_h ? layer->buffer_h : (uint32_t)layer->frame.h;
	}
	if (!*layer->format_text) {
		plane_set_fourcc(plane, legacy_format(plane));
		dump_guess(dump, "%s: it has no format, and is taken as %s", name,
			   layer->format_text);
	}
	if (!plane->has_z) {
		layer->z = default_zpos(plane->type);
		if (dump->n_layers > 0)
			dump_guess(dump,
				   "planes with no zpos are stacked in the order of the dump, "
				   "between any primary and cursor");
	}
	if (set->blend < 0 && layer->format && format_has_alpha(layer->format))
		dump_guess(dump, "the dump gives no blend mode: a format with alpha is taken as "
				 "premultiplied, DRM's default");
	layer->transform = transform_of(set->rotation);
	layer->yuv = yuv_encoding_of(set->encoding != KMS_BT601, set->full_range);
	layer->layer_alpha = set->alpha < 0 ? 255 : (uint8_t)(set->alpha >> 8);
	layer->alpha_mode = alpha_mode_of_blend(set->blend);
}

/*
 * Returns whether a plane is shown on the `chosen` CRTC, which is the CRTC of the first enabled
 * plane.
 */
static bool is_shown(struct dump *dump, const struct drm_device *device,
		     const struct dump_plane *plane, const char *name, struct crtc_name *chosen)
{
	const char *crtc = plane->crtc.text;

	if (plane->off)
		return false;
	if (plane->frame_known != KNOWN_ALL) {
		if (plane->id || plane->fb || plane->frame_known || plane->crop_known)
			notes_add(&dump->notes, at_line(plane->layer.line).text,
				  "%s is left out: its place on the screen is missing or cannot be "
				  "read",
				  name);
		return false;
	}
	if (rect_empty(plane->layer.frame))
		return false;
	if (is_inactive(device, crtc)) {
		dump_guess(dump, "%s is not active, and its planes are left out", crtc);
		return false;
	}
	/* A plane whose description was pasted only in part may not name its CRTC. */
	if (!*chosen->text)
		*chosen = plane->crtc;
	if (!*crtc || strcmp(chosen->text, crtc) == 0)
		return true;
	dump_guess(dump, "only %s is used, and the planes of %s are left out", chosen->text, crtc);
	return false;
}

/* Orders layers by zpos. Like the kernel, it orders planes of equal zpos by their object ids. */
static int compare_zpos(const void *first, const void *second)
{
	const struct dump_layer *a = first, *b = second;

	if (a->z != b->z)
		return a->z < b->z ? -1 : 1;
	if (a->plane.id != b->plane.id)
		return a->plane.id < b->plane.id ? -1 : 1;
	return (a->line > b->line) - (a->line < b->line);
}

/*
 * Returns whether the dump could be from a Mali-DP, which has one CRTC and at most four planes,
 * stacked by number. Unless the dump names the driver, it must also list the planes from plane 0
 * on, as a complete atomic state does.
 */
static bool could_be_mali_dp(const struct dump *dump, const struct drm_device *device)
{
	uint32_t listed = 0;

	for (size_t i = 0; i < device->n_planes; i++) {
		const int32_t index = device->planes[i].layer.plane.index;

		if (index >= MAX_ENGINES)
			return false;
		listed |= index >= 0 ? 1U << index : 0;
	}
	for (size_t i = 0; i < dump->n_layers; i++) {
		if (dump->layers[i].plane.index <= (i > 0 ? dump->layers[i - 1].plane.index : -1))
			return false;
	}
	return !device->other_driver && device->n_crtcs <= 1 &&
	       (dump->names_mali_dp || (listed & (listed + 1)) == 0);
}

void drm_make_layers(struct dump *dump, struct drm_device *device)
{
	struct crtc_name chosen = { "" };

	for (size_t i = 0; i < device->n_planes; i++) {
		struct dump_plane *plane = &device->planes[i];
		const int32_t index = plane->layer.plane.index;
		char numbered[24] = "plane";

		if (index >= 0)
			text_append(numbered, sizeof(numbered), "-%d", index);

		const char *name = plane->name ? plane->name : numbered;

		if (!is_shown(dump, device, plane, name, &chosen))
			continue;
		complete_plane(dump, plane, name);
		plane->layer.plane.id = plane->id;
		dump_add_layer(dump, &plane->layer,
			       plane->owner ? text_format("%s (%s)", name, plane->owner)
					    : strdup(name));
	}
	qsort(dump->layers, dump->n_layers, sizeof(*dump->layers), compare_zpos);
	dump->keeps_plane_numbers = could_be_mali_dp(dump, device);

	for (size_t i = 0; i < device->n_crtcs && !dump->mode.w; i++) {
		const char *name = device->crtcs[i].name.text;

		if (!*chosen.text || !*name || strcmp(name, chosen.text) == 0)
			dump->mode = device->crtcs[i].mode;
	}
}
