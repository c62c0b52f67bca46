/* A small ADF client for unit tests. It runs in the test's own process, in a 64x48 mode. */
#ifndef TESTS_RUN_ADF_CLIENT_H
#define TESTS_RUN_ADF_CLIENT_H

#include <errno.h>
#include <malidp-sim/adf_ioctl.h>

#include "tests/run/bench.h"
#include "tests/support/test.h"

struct adf_client {
	struct bench bench;
	/* The open files of the ADF device, its two interfaces and its last overlay engine. */
	struct bench_file device, display, memory, engine;

	/* The buffers of the client's next ADF post. */
	struct adf_buffer_config buffers[3];
	uint32_t n_buffers;
	/*
	 * The fields `n_configs`, `config_size` and `configs` are laid out as a struct
	 * malidp_custom_data, the driver's data in an ADF post.
	 */
	uint32_t n_configs, config_size;
	struct malidp_buffer_config configs[4];
};

void client_start(struct adf_client *client, const char *product);
/* Frees the client, and checks that no fd has leaked. A test must first close its own fences. */
void client_finish(struct adf_client *client);
/*
 * Sets the display's DPMS state with ADF_BLANK, and generates vblanks until that ioctl returns.
 * Returns the ioctl's result.
 */
int client_blank(struct adf_client *client, uint32_t state);

/*
 * Adds a one-colour XRGB8888 buffer at (0, 0) to the next ADF post, and returns the buffer's
 * malidp_buffer_config.
 */
struct malidp_buffer_config *client_layer(struct adf_client *client, uint32_t engine, uint16_t w,
					  uint16_t h, uint32_t color);
/* Closes the buffers of the client's next ADF post, and leaves that post empty. */
void client_clear(struct adf_client *client);
void client_paint(const struct adf_buffer_config *buffer, uint32_t color);
/* Returns the argument of ADF_POST_CONFIG_V2 for the next post, which points into `client`. */
struct adf_post_config_v2 client_request(const struct adf_client *client, uint8_t fence_type);
/*
 * Submits the client's ADF post. Returns the fd of its complete fence, which the caller must close,
 * or -1 for ADF_COMPLETE_FENCE_NONE. Any lower value is a negative errno.
 */
int client_post(struct adf_client *client, uint8_t fence_type);

#endif
