/*
 * An ADF client that posts two layers through the raw ioctls, and reads their composition back from
 * the write-back buffer. It is Example 2 of Arm's description of the API. Run the client with
 *
 *     malidp-sim run --driver adf --mode 640x480@60 -- ./adf_client
 */
#include <fcntl.h>
#include <malidp-sim/adf_ioctl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum {
	W = 640,
	H = 480,
	N_CONFIGS = 5,
};

/* Returns the result of a system call if the call succeeded, and otherwise exits with a message. */
static int check_call(int result, const char *what)
{
	if (result >= 0)
		return result;
	perror(what);
	exit(1);
}

/* Allocates memory for `buffer`, whose format and size must be set, and returns the mapping. */
static uint8_t *allocate_buffer(int display, struct adf_buffer_config *buffer)
{
	struct adf_simple_buffer_alloc alloc = { .w = (uint16_t)buffer->w,
						 .h = (uint16_t)buffer->h,
						 .format = buffer->format };

	check_call(ioctl(display, ADF_SIMPLE_BUFFER_ALLOC, &alloc), "ADF_SIMPLE_BUFFER_ALLOC");
	buffer->n_planes = 1;
	buffer->fd[0] = alloc.fd;
	buffer->offset[0] = alloc.offset;
	buffer->pitch[0] = alloc.pitch;
	/* Only a negative acquire_fence means that there is no fence, because 0 is a valid fd. */
	buffer->acquire_fence = -1;

	uint8_t *bytes = mmap(NULL, (size_t)alloc.pitch * alloc.h, PROT_READ | PROT_WRITE,
			      MAP_SHARED, alloc.fd, alloc.offset);

	check_call(bytes == MAP_FAILED ? -1 : 0, "mmap");
	return bytes;
}

/* Draws a red ramp from left to right and a green ramp downwards. RGB888 stores B, G and then R. */
static void draw_ramps(uint8_t *bytes, size_t pitch)
{
	for (size_t y = 0; y < H; y++) {
		for (size_t x = 0; x < W; x++) {
			bytes[y * pitch + 3 * x + 1] = (uint8_t)(y / 2);
			bytes[y * pitch + 3 * x + 2] = (uint8_t)(x / 4);
		}
	}
}

static void draw_blue(uint8_t *bytes, size_t pitch)
{
	for (size_t y = 0; y < H / 2; y++) {
		for (size_t x = 0; x < W / 2; x++)
			bytes[y * pitch + 2 * x] = 0x1f;
	}
}

/*
 * Each input buffer gets two malidp_buffer_configs that differ only in their ADF interface: one for
 * the display and one for write-back to memory. The output buffer gets only one.
 */
static void fill_custom_data(struct malidp_custom_data *custom)
{
	const struct malidp_buffer_config below = {
		.adf_buffer_index = 0,
		.display_width = W,
		.display_height = H,
		.flags = MALIDP_FLAG_BUFFER_INPUT,
		.alpha_mode = MALIDP_ALPHA_MODE_NONE,
	};
	const struct malidp_buffer_config above = {
		.adf_buffer_index = 1,
		.display_left = W / 4,
		.display_top = H / 4,
		.display_width = W / 2,
		.display_height = H / 2,
		.flags = MALIDP_FLAG_BUFFER_INPUT,
		.alpha_mode = MALIDP_ALPHA_MODE_LAYER,
		.layer_alpha = 128,
	};

	custom->n_malidp_buffer_configs = N_CONFIGS;
	custom->sizeof_malidp_buffer_config = sizeof(struct malidp_buffer_config);
	for (uint32_t i = 0; i < 4; i++) {
		custom->buffers[i] = i < 2 ? below : above;
		custom->buffers[i].adf_intf_id =
			i % 2 ? MALIDP_INTERFACE_MEMORY : MALIDP_INTERFACE_PRIMARY;
	}
	custom->buffers[4] = (struct malidp_buffer_config){
		.adf_buffer_index = 2,
		.adf_intf_id = MALIDP_INTERFACE_MEMORY,
		.display_width = W,
		.display_height = H,
		.flags = MALIDP_FLAG_BUFFER_OUTPUT,
		.alpha_mode = MALIDP_ALPHA_MODE_NONE,
	};
}

static void print_pixel(const uint8_t *bytes, size_t pitch, size_t x, size_t y)
{
	const uint8_t *bgrx = bytes + y * pitch + 4 * x;

	printf("pixel %zu,%zu is %u,%u,%u\n", x, y, bgrx[2], bgrx[1], bgrx[0]);
}

int main(void)
{
	const int device = check_call(open("/dev/adf0", O_RDWR), "/dev/adf0");
	const int display = check_call(open("/dev/adf-interface0.0", O_RDWR), "the display");
	const int memory =
		check_call(open("/dev/adf-interface0.1", O_RDWR), "the memory interface");
	struct adf_buffer_config buffers[] = {
		{ .overlay_engine = MALIDP_OVERLAY_VIDEO,
		  .format = DRM_FORMAT_RGB888,
		  .w = W,
		  .h = H },
		{ .overlay_engine = MALIDP_OVERLAY_GRAPHICS1,
		  .format = DRM_FORMAT_RGB565,
		  .w = W / 2,
		  .h = H / 2 },
		{ .format = DRM_FORMAT_XRGB8888, .w = W, .h = H },
	};
	uint8_t *below = allocate_buffer(display, &buffers[0]),
		*above = allocate_buffer(display, &buffers[1]);
	const uint8_t *output = allocate_buffer(display, &buffers[2]);
	uint32_t interfaces[] = { MALIDP_INTERFACE_PRIMARY, MALIDP_INTERFACE_MEMORY };
	struct adf_post_config post = {
		.n_interfaces = 2,
		.interfaces = interfaces,
		.n_bufs = 3,
		.bufs = buffers,
		.custom_data_size = MALIDP_CUSTOM_DATA_SIZE(N_CONFIGS),
		.custom_data = malloc(MALIDP_CUSTOM_DATA_SIZE(N_CONFIGS)),
	};
	struct pollfd written = { .events = POLLIN };

	check_call(post.custom_data ? 0 : -1, "malloc");
	draw_ramps(below, buffers[0].pitch[0]);
	draw_blue(above, buffers[1].pitch[0]);
	fill_custom_data(post.custom_data);
	check_call(ioctl(display, ADF_BLANK, DRM_MODE_DPMS_ON), "ADF_BLANK");
	check_call(ioctl(device, ADF_POST_CONFIG, &post), "ADF_POST_CONFIG");
	free(post.custom_data);

	check_call(ioctl(memory, MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE, &written.fd),
		   "the output fence");
	check_call(poll(&written, 1, -1), "poll");
	print_pixel(output, buffers[2].pitch[0], 80, 60);
	print_pixel(output, buffers[2].pitch[0], 400, 240);
	return 0;
}
