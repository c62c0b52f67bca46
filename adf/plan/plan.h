/* The internal steps of plane assignment, which malidp_plan_create() drives. */
#ifndef ADF_PLAN_PLAN_H
#define ADF_PLAN_PLAN_H

#include <malidp-sim/plan.h>

#include "adf/post.h"
#include "driver/device.h"

/* A layer, or the GPU's buffer, ready to go into a post once it has an engine. */
struct plan_item {
	struct adf_buffer_config buffer;
	struct malidp_buffer_config config;
	struct rect rect; /* The item's rectangle, clipped to the screen. */
	/* A bitmask of the engines that accept a post with only this item. */
	uint32_t engines;
};

/*
 * Clips a layer to the screen and crops its source to match. item->rect is empty if the layer is
 * entirely off screen. Returns false if chroma subsampling prevents an exact crop.
 */
bool plan_clip(const struct malidp_plan_layer *layer, struct rect screen, struct plan_item *item);

/* The items to show, bottom first, and the engine that the search has assigned to each. */
struct plan_stack {
	struct plan_item items[MAX_LAYERS];
	uint32_t count;
	/* For each item, a bitmask of the lower items that it overlaps. */
	uint8_t above[MAX_LAYERS];
	uint32_t engine[MAX_LAYERS];
};

/* The ADF post that shows a plan_stack. */
struct plan_post {
	struct adf_buffer_config buffers[MAX_LAYERS];
	struct malidp_buffer_config configs[MAX_LAYERS];
	/* For each buffer, the index of the stack item that it shows. */
	uint32_t item[MAX_LAYERS];
};

/*
 * Builds `post` from the first `count` items of a stack and tests it on the device. Returns 0 or
 * the negative errno of the rejection.
 */
int plan_test(struct malidp_device *device, const struct plan_stack *stack, uint32_t count,
	      struct plan_post *post);
/* Tests an item alone on each engine, and sets item->engines to those that accept it. */
void plan_find_engines(struct malidp_device *device, struct plan_item *item);
/* Fills in stack->engine with an assignment that the device accepts, or returns false. */
bool plan_assign(struct malidp_device *device, struct plan_stack *stack);
/*
 * Explains why plan_assign() failed: returns the first rule that is broken by the assignment with
 * the fewest errors.
 */
enum rule_id plan_blocking_rule(struct malidp_device *device, struct plan_stack *stack);

#endif
