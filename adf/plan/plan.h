/* The internal steps of plane assignment, which malidp_plan_create() drives. */
#ifndef ADF_PLAN_PLAN_H
#define ADF_PLAN_PLAN_H

#include <malidp-sim/plan.h>

#include "adf/post.h"
#include "driver/device.h"

/*
 * A layer, or the buffer that the GPU composites into, ready to go into an ADF post once it has an
 * overlay engine.
 */
struct plan_item {
	struct adf_buffer_config buffer;
	struct malidp_buffer_config config;
	struct rect rect; /* The layer's rectangle, clipped to the screen. */
	/*
	 * A bitmask of the overlay engines that can show this layer when it is alone in an ADF
	 * post.
	 */
	uint32_t engines;
};

/*
 * Clips a layer to the screen and crops its source to match. item->rect is empty if the layer is
 * entirely off screen. Returns false if chroma subsampling prevents an exact crop.
 */
bool plan_clip(const struct malidp_plan_layer *layer, struct rect screen, struct plan_item *item);

/*
 * The layers to show, bottom first, and the overlay engine that plane assignment has chosen for
 * each. The GPU's composition buffer counts as one layer.
 */
struct plan_stack {
	struct plan_item items[MAX_LAYERS];
	uint32_t count;
	/* For each layer in the stack, a bitmask of the lower layers that it overlaps. */
	uint8_t above[MAX_LAYERS];
	uint32_t engine[MAX_LAYERS];
};

/* The ADF post that is built from a plan_stack's layers and their assigned overlay engines. */
struct plan_post {
	struct adf_buffer_config buffers[MAX_LAYERS];
	struct malidp_buffer_config configs[MAX_LAYERS];
	/* For each ADF buffer, the index of the plan_item that it shows. */
	uint32_t item[MAX_LAYERS];
};

/*
 * Builds an ADF post in `post` from the first `count` layers of a stack, and tests it on the
 * device. Returns 0 or the negative errno of the rejection.
 */
int plan_test(struct malidp_device *device, const struct plan_stack *stack, uint32_t count,
	      struct plan_post *post);
/*
 * Tests a layer alone on each overlay engine, and sets item->engines to the engines that accept it.
 */
void plan_find_engines(struct malidp_device *device, struct plan_item *item);
/*
 * Fills in stack->engine with an overlay engine for each layer, such that the device accepts the
 * ADF post. Returns false if there is no such assignment.
 */
bool plan_assign(struct malidp_device *device, struct plan_stack *stack);
/*
 * Explains why plan_assign() failed: finds the assignment of overlay engines with the fewest
 * errors, and returns the first rule that it breaks.
 */
enum rule_id plan_blocking_rule(struct malidp_device *device, struct plan_stack *stack);

#endif
