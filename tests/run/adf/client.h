/* A program's side of the ADF nodes, on the bench. The mode is 64x48. */
#ifndef TESTS_RUN_ADF_CLIENT_H
#define TESTS_RUN_ADF_CLIENT_H

#include <errno.h>
#include <malidp-sim/adf_ioctl.h>

#include "tests/run/bench.h"
#include "tests/support/test.h"

struct client {
	struct bench bench;
	struct bench_file device, display, memory, engine; /* the last is the top one */

	/* The post under construction. */
	struct adf_buffer_config buffers[3];
	uint32_t n_buffers;
	uint32_t n_configs, config_size; /* with the next, a struct malidp_custom_data */
	struct malidp_buffer_config configs[4];
};

void client_start(struct client *client, const char *product);
/* It checks that no fd of the device's is left open. The test's own fences must be closed. */
void client_finish(struct client *client);
int client_blank(struct client *client, uint32_t state);

/* Adds an XRGB8888 buffer of one colour, and a config that shows it at 0, 0. */
struct malidp_buffer_config *client_layer(struct client *client, uint32_t engine, uint16_t w,
					  uint16_t h, uint32_t color);
/* Closes its buffers, and starts another post. */
void client_clear(struct client *client);
void client_paint(const struct adf_buffer_config *buffer, uint32_t color);
/* What ADF_POST_CONFIG_V2 takes for the post. */
struct adf_post_config_v2 client_request(const struct client *client, uint8_t fence_type);
/* Returns the fence, which is -1 for NONE; or, as less than that, the errno. */
int client_post(struct client *client, uint8_t fence_type);

#endif
