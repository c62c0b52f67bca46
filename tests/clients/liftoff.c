/*
 * A client that has libliftoff assign coloured rectangles to KMS planes, makes one atomic commit,
 * and prints the id of each rectangle's plane, or 0 for a rectangle that got no plane.
 *
 * Each argument is a layer, bottom first: RRGGBB:WxH+X+Y, followed by *N to enlarge it N times.
 */
#include <drm_fourcc.h>
#include <libliftoff.h>
#include <stdio.h>
#include <stdlib.h>
#include <xf86drm.h>

#include "tests/clients/dumb.h"

enum {
	MAX_LAYERS = 8
};

/* Parses the number at `*text`, and advances `*text` past the number and one separator. */
static uint32_t next_number(char **text, int base)
{
	const uint32_t value = (uint32_t)strtoul(*text, text, base);

	if (**text != '\0')
		(*text)++;
	return value;
}

static struct liftoff_layer *add_layer(int card, struct liftoff_output *output, char *text,
				       int zpos)
{
	const uint32_t color = next_number(&text, 16);
	const uint32_t width = next_number(&text, 10);
	const uint32_t height = next_number(&text, 10);
	const uint32_t x = next_number(&text, 10);
	const uint32_t y = next_number(&text, 10);
	uint64_t scale = 1;

	if (*text != '\0')
		scale = next_number(&text, 10);

	const struct dumb dumb = dumb_create(card, width, height);
	struct liftoff_layer *layer = liftoff_layer_create(output);
	uint32_t fb;

	for (size_t i = 0; i < (size_t)dumb.pitch / 4 * height; i++)
		dumb.pixels[i] = color;
	if (drmModeAddFB2(card, width, height, DRM_FORMAT_XRGB8888, (uint32_t[4]){ dumb.handle },
			  (uint32_t[4]){ dumb.pitch }, (uint32_t[4]){ 0 }, &fb, 0) != 0)
		give_up("ADDFB2");
	liftoff_layer_set_property(layer, "FB_ID", fb);
	liftoff_layer_set_property(layer, "CRTC_X", x);
	liftoff_layer_set_property(layer, "CRTC_Y", y);
	liftoff_layer_set_property(layer, "CRTC_W", width * scale);
	liftoff_layer_set_property(layer, "CRTC_H", height * scale);
	liftoff_layer_set_property(layer, "SRC_X", 0);
	liftoff_layer_set_property(layer, "SRC_Y", 0);
	liftoff_layer_set_property(layer, "SRC_W", (uint64_t)width << 16);
	liftoff_layer_set_property(layer, "SRC_H", (uint64_t)height << 16);
	liftoff_layer_set_property(layer, "zpos", (uint64_t)zpos);
	return layer;
}

int main(int argc, char **argv)
{
	const int card = open_card(), count = argc - 1;
	struct liftoff_layer *layers[MAX_LAYERS];

	if (count > MAX_LAYERS) {
		fprintf(stderr, "liftoff: there can be at most %d layers\n", MAX_LAYERS);
		return 1;
	}
	if (drmSetClientCap(card, DRM_CLIENT_CAP_ATOMIC, 1) != 0)
		give_up("SET_CLIENT_CAP");

	drmModeRes *resources = drmModeGetResources(card);

	if (!resources)
		give_up("GETRESOURCES");

	struct liftoff_device *device = liftoff_device_create(card);

	if (!device)
		give_up("liftoff_device_create");
	if (liftoff_device_register_all_planes(device) != 0)
		give_up("liftoff_device_register_all_planes");

	struct liftoff_output *output = liftoff_output_create(device, resources->crtcs[0]);
	drmModeAtomicReq *request = drmModeAtomicAlloc();

	for (int i = 0; i < count; i++)
		layers[i] = add_layer(card, output, argv[1 + i], i);
	if (liftoff_output_apply(output, request, 0) != 0)
		give_up("liftoff_output_apply");
	if (drmModeAtomicCommit(card, request, 0, NULL) != 0)
		give_up("ATOMIC");
	for (int i = 0; i < count; i++) {
		struct liftoff_plane *plane = liftoff_layer_get_plane(layers[i]);

		printf("%u\n", plane ? liftoff_plane_get_id(plane) : 0);
		liftoff_layer_destroy(layers[i]);
	}
	drmModeAtomicFree(request);
	liftoff_output_destroy(output);
	liftoff_device_destroy(device);
	drmModeFreeResources(resources);
	return 0;
}
