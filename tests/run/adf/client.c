#include "tests/run/adf/client.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "run/adf/adf.h"

static uint32_t n_fds_at_start;

static uint32_t count_fds(void)
{
	uint32_t n = 0;

	for (int fd = 0; fd < 1024; fd++)
		n += fcntl(fd, F_GETFD) >= 0;
	return n;
}

void client_start(struct adf_client *client, const char *product)
{
	struct bench *bench = &client->bench;
	char engine[40];

	n_fds_at_start = count_fds();
	*client = (struct adf_client){ .config_size = sizeof(*client->configs) };
	bench_start(bench, product, "64x48", adf_backend_create);
	snprintf(engine, sizeof(engine), "/dev/adf-overlay-engine0.%zu",
		 bench->screen.backend->n_nodes - 4);
	assert_int_equal(bench_open(bench, "/dev/adf0", &client->device), 0);
	assert_int_equal(bench_open(bench, "/dev/adf-interface0.0", &client->display), 0);
	assert_int_equal(bench_open(bench, "/dev/adf-interface0.1", &client->memory), 0);
	assert_int_equal(bench_open(bench, engine, &client->engine), 0);
}

void client_finish(struct adf_client *client)
{
	client_clear(client);
	bench_close(&client->device);
	bench_close(&client->display);
	bench_close(&client->memory);
	bench_close(&client->engine);
	bench_finish(&client->bench);
	assert_int_equal(count_fds(), n_fds_at_start);
}

int client_blank(struct adf_client *client, uint32_t state)
{
	const int result = bench_begin(&client->display, ADF_BLANK, state);

	for (uint32_t i = 0; client->bench.n_parked && i < 1000; i++)
		bench_tick(&client->bench);
	return result == CALL_PARKED ? client->bench.late_result : result;
}

void client_paint(const struct adf_buffer_config *buffer, uint32_t color)
{
	for (uint32_t at = 0; at < buffer->pitch[0] * buffer->h; at += 4)
		assert_int_equal(pwrite(buffer->fd[0], &color, 4, at), 4);
}

struct malidp_buffer_config *client_layer(struct adf_client *client, uint32_t engine, uint16_t w,
					  uint16_t h, uint32_t color)
{
	struct adf_simple_buffer_alloc alloc = { .w = w, .h = h, .format = DRM_FORMAT_XRGB8888 };
	struct malidp_buffer_config *config = &client->configs[client->n_configs++];

	assert_int_equal(bench_ioctl(&client->display, ADF_SIMPLE_BUFFER_ALLOC, &alloc), 0);
	*config = (struct malidp_buffer_config){
		.adf_buffer_index = client->n_buffers,
		.display_width = w,
		.display_height = h,
		.flags = MALIDP_FLAG_BUFFER_INPUT,
		.alpha_mode = MALIDP_ALPHA_MODE_NONE,
	};
	client->buffers[client->n_buffers] = (struct adf_buffer_config){
		.overlay_engine = engine,
		.w = w,
		.h = h,
		.format = alloc.format,
		.fd = { alloc.fd },
		.pitch = { alloc.pitch },
		.n_planes = 1,
		.acquire_fence = -1,
	};
	client_paint(&client->buffers[client->n_buffers++], color);
	return config;
}

void client_clear(struct adf_client *client)
{
	while (client->n_buffers > 0)
		close(client->buffers[--client->n_buffers].fd[0]);
	client->n_configs = 0;
}

struct adf_post_config_v2 client_request(const struct adf_client *client, uint8_t fence_type)
{
	return (struct adf_post_config_v2){
		.n_bufs = client->n_buffers,
		.bufs = (uintptr_t)client->buffers,
		.custom_data_size = MALIDP_CUSTOM_DATA_SIZE(client->n_configs),
		.custom_data = (uintptr_t)&client->n_configs,
		.complete_fence_type = fence_type,
	};
}

int client_post(struct adf_client *client, uint8_t fence_type)
{
	struct adf_post_config_v2 request = client_request(client, fence_type);
	const int err = bench_ioctl(&client->device, ADF_POST_CONFIG_V2, &request);

	return err ? err : request.complete_fence;
}
