/* The parts of plane assignment. */
#ifndef ADF_PLAN_PLAN_H
#define ADF_PLAN_PLAN_H

#include <malidp-sim/plan.h>

#include "adf/post.h"
#include "driver/device.h"

/* A layer, or the GPU's buffer, ready to go into a post once it has an engine. */
struct plan_item {
	struct adf_buffer_config buffer;
	struct malidp_buffer_config config;
	struct rect rect; /* on screen, clipped */
	uint32_t engines; /* a bit for each one that takes it on its own */
};

/*
 * Cuts a layer to the screen, and its source to match. Its rect is empty if nothing is left.
 * Returns false if the source cannot be cut there, which only subsampled chroma prevents.
 */
bool plan_clip(const struct malidp_plan_layer *layer, struct rect screen, struct plan_item *item);

/* Items in stacking order, and what the search has found for them. */
struct plan_stack {
	struct plan_item items[MAX_LAYERS];
	uint32_t count;
	uint8_t above[MAX_LAYERS]; /* for each item, a bit for each earlier one that it overlaps */
	uint32_t engine[MAX_LAYERS];
};

/* A stack as a post. */
struct plan_post {
	struct adf_buffer_config buffers[MAX_LAYERS];
	struct malidp_buffer_config configs[MAX_LAYERS];
	uint32_t item[MAX_LAYERS]; /* that each buffer comes from */
};

/* Tests the first `count` items on their engines. Returns what the device does. */
int plan_test(struct malidp_device *device, const struct plan_stack *stack, uint32_t count,
	      struct plan_post *post);
/* Sets an item's `engines`. */
void plan_find_engines(struct malidp_device *device, struct plan_item *item);
/* Finds engines that the device accepts. */
bool plan_assign(struct malidp_device *device, struct plan_stack *stack);
/* Says why plan_assign() fails: the rule that the nearest miss breaks. */
enum rule_id plan_nearest_miss(struct malidp_device *device, struct plan_stack *stack);

#endif
