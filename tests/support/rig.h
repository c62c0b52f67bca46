/* A device and a post under construction, for tests and fuzzers. It aborts if memory runs out. */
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

/* The mode has a 25 MHz clock and short blanking. */
void rig_init(struct rig *rig, const char *product, uint32_t w, uint32_t h);
void rig_finish(struct rig *rig);
/* Starts another post, and releases the buffers of the last. */
void rig_clear(struct rig *rig);

/* Each adds a zeroed buffer of exactly the size that it needs, and a config with the defaults. */
struct malidp_buffer_config *rig_layer(struct rig *rig, uint32_t engine, const char *format,
				       uint32_t w, uint32_t h);
/* The crop is left, top, w and h within the coded picture. */
struct malidp_buffer_config *rig_afbc_layer(struct rig *rig, uint32_t engine, const char *format,
					    uint32_t w, uint32_t h, struct rect crop);
struct malidp_buffer_config *rig_output(struct rig *rig, const char *format, uint32_t w,
					uint32_t h);
/* Adds a copy of a config that targets MEMORY. */
struct malidp_buffer_config *rig_twin(struct rig *rig, const struct malidp_buffer_config *config);

/* Sets a config's rectangle as it is on screen. */
void rig_place(struct malidp_buffer_config *config, struct rect rect);
uint8_t *rig_memory(const struct rig *rig, uint32_t buffer, size_t *size);
/* The same, for bytes that are to count as a caller's and not as the simulator's own. */
uint8_t *rig_foreign_memory(const struct rig *rig, uint32_t buffer, size_t *size);
/* All of the buffer behind a config. */
struct storage rig_storage(const struct rig *rig, const struct malidp_buffer_config *config);
/* Random bytes, or with AFBC a random picture. */
void rig_fill(const struct rig *rig, const struct malidp_buffer_config *config, struct rng *rng);

int rig_test(struct rig *rig);
int rig_post(struct rig *rig);
bool rig_reports(const struct rig *rig, const char *rule);
struct image rig_frame(const struct rig *rig);
/* As 0xRRGGBB. */
uint32_t rig_pixel(const struct rig *rig, uint32_t x, uint32_t y);

enum random_features {
	WITH_AFBC = 1 << 0,
	WITH_SCALING = 1 << 1,
	WITH_WRITEBACK = 1 << 2,
	WITH_EVERYTHING = 7,
};

/* Replaces the post with a random one that is accepted. */
void rig_random_post(struct rig *rig, struct rng *rng, uint32_t features);
/* Sets one field of the post, as a hint or a fuzzer would. */
void rig_set(struct rig *rig, struct location location, uint64_t value);
/* Changes a random field to a value that is often near a limit. */
void rig_mutate(struct rig *rig, struct rng *rng);

#endif
