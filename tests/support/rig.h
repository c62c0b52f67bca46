/*
 * A test fixture for ADF: a device and a post that tests and fuzzers build up layer by layer. The
 * fixture's functions abort if memory runs out.
 */
#ifndef TESTS_SUPPORT_RIG_H
#define TESTS_SUPPORT_RIG_H

#include "adf/rules/check.h"
#include "driver/device.h"
#include "driver/outcome.h"
#include "sim/pixels/codec.h"
#include "tests/support/random.h"

enum {
	VIDEO1 = MALIDP_OVERLAY_VIDEO1,
	GRAPHICS1 = MALIDP_OVERLAY_GRAPHICS1,
	VIDEO2 = MALIDP_OVERLAY_VIDEO2,
	SMART1 = MALIDP_OVERLAY_SMART1,
	PIXEL = MALIDP_ALPHA_MODE_PIXEL,
	PREMULTIPLIED = MALIDP_ALPHA_MODE_PIXEL | MALIDP_ALPHA_MODE_PREMULT,
};

struct rig {
	struct malidp_device *device;
	struct adf_buffer_config buffers[12];
	struct malidp_buffer_config configs[24];
	uint32_t n_buffers, n_configs;
};

/* Creates the fixture's device, with a w x h mode that has a 25 MHz clock and short blanking. */
void rig_init(struct rig *rig, const char *product, uint32_t w, uint32_t h);
void rig_finish(struct rig *rig);
/* Empties the test fixture's ADF post and releases its buffers. */
void rig_clear(struct rig *rig);

/*
 * Adds an input layer with a zeroed buffer of exactly the size that it needs. Returns the layer's
 * malidp_buffer_config, which has default values and belongs to the fixture.
 */
struct malidp_buffer_config *rig_layer(struct rig *rig, uint32_t engine, const char *format,
				       uint32_t w, uint32_t h);
/* Adds an AFBC input layer whose coded picture is w x h. `crop` is the part that is shown. */
struct malidp_buffer_config *rig_afbc_layer(struct rig *rig, uint32_t engine, const char *format,
					    uint32_t w, uint32_t h, struct rect crop);
/* Adds a zeroed write-back buffer to the ADF post, and returns its malidp_buffer_config. */
struct malidp_buffer_config *rig_output(struct rig *rig, const char *format, uint32_t w,
					uint32_t h);
/*
 * Adds a copy of a layer's malidp_buffer_config on the MEMORY interface, so that the layer is also
 * written back.
 */
struct malidp_buffer_config *rig_add_memory_config(struct rig *rig,
						   const struct malidp_buffer_config *config);

/*
 * Sets the destination of a malidp_buffer_config from a rectangle on screen, that is, after
 * rotation.
 */
void rig_place(struct malidp_buffer_config *config, struct rect rect);
uint8_t *rig_memory(const struct rig *rig, uint32_t buffer, size_t *size);
/*
 * Returns a buffer's memory as rig_memory() does, and records that the library's caller, not the
 * simulator, wrote the contents.
 */
uint8_t *rig_foreign_memory(const struct rig *rig, uint32_t buffer, size_t *size);
/*
 * Returns the whole buffer that a malidp_buffer_config refers to, including any edges that the AFBC
 * crop removes.
 */
struct storage rig_storage(const struct rig *rig, const struct malidp_buffer_config *config);
/*
 * Fills the buffer of a malidp_buffer_config with random bytes or, for AFBC, with an encoded random
 * picture.
 */
void rig_fill(const struct rig *rig, const struct malidp_buffer_config *config, struct rng *rng);

int rig_test(struct rig *rig);
int rig_post(struct rig *rig);
bool rig_reports(const struct rig *rig, const char *rule);
struct image rig_frame(const struct rig *rig);
/* Returns one pixel of the frame on screen as 0xRRGGBB. */
uint32_t rig_pixel(const struct rig *rig, uint32_t x, uint32_t y);

enum random_features {
	WITH_AFBC = 1 << 0,
	WITH_SCALING = 1 << 1,
	WITH_WRITEBACK = 1 << 2,
	WITH_EVERYTHING = 7,
};

/* Replaces the test fixture's ADF post with a random one that the device accepts. */
void rig_random_post(struct rig *rig, struct rng *rng, uint32_t features);
/*
 * Sets one field of the test fixture's ADF post, to apply a value that a diagnostic suggests or a
 * fuzzer's mutation.
 */
void rig_set(struct rig *rig, struct location location, uint64_t value);
/* Changes a random field of the test fixture's ADF post, often to a value near a limit. */
void rig_mutate(struct rig *rig, struct rng *rng);

#endif
