/*
 * An example of the C API. It tests an ADF post of two layers, fixes the mistake that the driver
 * would reject, makes the post, and reads a pixel of the frame and the frame's memory traffic.
 */
#include <inttypes.h>
#include <malidp-sim/malidp-sim.h>
#include <stdio.h>
#include <stdlib.h>

/*
 * Allocates a buffer of one colour and returns its adf_buffer_config. The device owns the buffer.
 */
static struct adf_buffer_config solid_buffer(struct malidp_device *device, uint32_t engine,
					     uint32_t w, uint32_t h, uint32_t color)
{
	const int handle = malidp_buffer_alloc(device, (size_t)4 * w * h);
	uint32_t *pixels = malidp_buffer_map(device, handle, NULL);

	for (size_t i = 0; pixels && i < (size_t)w * h; i++)
		pixels[i] = color;
	return (struct adf_buffer_config){
		.overlay_engine = engine,
		.format = DRM_FORMAT_XRGB8888,
		.w = w,
		.h = h,
		.n_planes = 1,
		.fd = { handle },
		.pitch = { 4 * w },
	};
}

static void print_outcome(const struct malidp_device *device)
{
	const struct malidp_timing *timing = malidp_device_get_result(device)->timing;
	const struct malidp_image *frame = malidp_device_get_frame(device);
	const struct malidp_diagnostic *diagnostic;

	for (uint32_t i = 0; (diagnostic = malidp_device_get_diagnostic(device, i)); i++)
		printf("%s: %s\n  %s\n", diagnostic->rule, diagnostic->message, diagnostic->hint);
	if (!frame || !timing)
		return;

	const uint8_t *rgb = (const uint8_t *)frame->pixels + 240 * frame->stride + 3L * 400;

	printf("pixel 400,240 is %u,%u,%u; %" PRIu64 " bytes read\n", rgb[0], rgb[1], rgb[2],
	       timing->read_bytes);
}

int main(int argc, char **argv)
{
	const size_t size = MALIDP_CUSTOM_DATA_SIZE(2);
	struct malidp_custom_data *custom = calloc(1, size);
	struct malidp_device *device;

	if (!custom)
		return 1;
	if (malidp_device_create("DP550", &device) != 0) {
		free(custom);
		return 1;
	}
	/* If a file name is given, record the posts as a scene that `malidp-sim view` can open. */
	if (argc > 1) {
		if (malidp_device_record(device, argv[1]) != 0)
			fprintf(stderr, "%s\n", malidp_device_get_error(device));
	}

	const struct adf_buffer_config buffers[] = {
		solid_buffer(device, MALIDP_OVERLAY_VIDEO, 640, 480, 0x0000ff),
		solid_buffer(device, MALIDP_OVERLAY_GRAPHICS1, 320, 240, 0xff0000),
	};

	custom->n_malidp_buffer_configs = 2;
	custom->sizeof_malidp_buffer_config = sizeof(struct malidp_buffer_config);
	custom->buffers[0] = (struct malidp_buffer_config){
		.adf_buffer_index = 0,
		.adf_intf_id = MALIDP_INTERFACE_PRIMARY,
		.display_width = 640,
		.display_height = 480,
		.flags = MALIDP_FLAG_BUFFER_INPUT,
		.alpha_mode = MALIDP_ALPHA_MODE_NONE,
	};
	custom->buffers[1] = (struct malidp_buffer_config){
		.adf_buffer_index = 1,
		.adf_intf_id = MALIDP_INTERFACE_PRIMARY,
		.display_top = 120,
		.display_left = 400,
		.display_width = 320,
		.display_height = 240,
		.flags = MALIDP_FLAG_BUFFER_INPUT,
		.alpha_mode = MALIDP_ALPHA_MODE_LAYER,
		.layer_alpha = 128,
	};

	if (malidp_device_test(device, buffers, 2, custom, size) != 0) {
		print_outcome(device);
		custom->buffers[1].display_left = 320;
	}

	const int err = malidp_device_post(device, buffers, 2, custom, size);

	print_outcome(device);
	malidp_device_destroy(device);
	free(custom);
	return err != 0;
}
