/*
 * Gives each of a few items an engine, depth first, with the real validator as the judge. Adding a
 * layer never mends a post, so a branch ends as soon as the part so far is refused.
 */
#include "adf/plan/plan.h"
#include "adf/submit.h"

static bool goes_before(const struct plan_stack *stack, uint32_t a, uint32_t b)
{
	const struct rect first = stack->items[a].rect, second = stack->items[b].rect;

	if (stack->engine[a] != stack->engine[b])
		return stack->engine[a] < stack->engine[b];
	return first.x < second.x || (first.x == second.x && first.y < second.y);
}

int plan_test(struct malidp_device *device, const struct plan_stack *stack, uint32_t count,
	      struct plan_post *post)
{
	/* By engine, and smart rectangles in the order that they must have. */
	for (uint32_t i = 0; i < count; i++) {
		uint32_t place = i;

		for (; place > 0 && goes_before(stack, i, post->item[place - 1]); place--)
			post->item[place] = post->item[place - 1];
		post->item[place] = i;
	}
	for (uint32_t i = 0; i < count; i++) {
		post->buffers[i] = stack->items[post->item[i]].buffer;
		post->buffers[i].overlay_engine = stack->engine[post->item[i]];
		post->configs[i] = stack->items[post->item[i]].config;
		post->configs[i].adf_buffer_index = i;
	}
	return post_test(device,
			 &(const struct post){ post->buffers, post->configs, count, count });
}

void plan_find_engines(struct malidp_device *device, struct plan_item *item)
{
	struct plan_stack alone = { .items = { *item }, .count = 1 };
	struct plan_post post;

	/* Downward, so that the device is left with the verdict of the engine that can do most. */
	for (uint32_t id = device->info.n_engines; id-- > 0;) {
		alone.engine[0] = id;
		item->engines |= (uint32_t)(plan_test(device, &alone, 1, &post) == 0) << id;
	}
}

/* Whether item i can have an engine, given those before it, as far as needs no validator. */
static bool may_take(const struct malidp_device *device, const struct plan_stack *stack, uint32_t i,
		     uint32_t id)
{
	uint32_t sharing = 0;

	for (uint32_t earlier = 0; earlier < i; earlier++) {
		if ((stack->above[i] >> earlier & 1) && stack->engine[earlier] >= id)
			return false;
		sharing += stack->engine[earlier] == id;
	}
	return (stack->items[i].engines >> id & 1) &&
	       sharing < device->engines[id].n_supported_layers;
}

static bool assign_from(struct malidp_device *device, struct plan_stack *stack, uint32_t i)
{
	struct plan_post post;

	for (uint32_t id = 0; i < stack->count && id < device->info.n_engines; id++) {
		stack->engine[i] = id;
		if (may_take(device, stack, i, id) && plan_test(device, stack, i + 1, &post) == 0 &&
		    assign_from(device, stack, i + 1))
			return true;
	}
	return i == stack->count;
}

bool plan_assign(struct malidp_device *device, struct plan_stack *stack)
{
	return assign_from(device, stack, 0);
}

struct miss {
	uint32_t n_errors;
	enum rule_id rule;
};

static void find_misses(struct malidp_device *device, struct plan_stack *stack, uint32_t i,
			struct miss *nearest)
{
	const struct diagnostics *found = &device->diagnostics;
	struct plan_post post;

	if (i == stack->count && plan_test(device, stack, i, &post) && found->count > 0 &&
	    found->n_errors < nearest->n_errors)
		*nearest = (struct miss){ found->n_errors, found->items[0].rule };
	for (uint32_t id = 0; i < stack->count && id < device->info.n_engines; id++) {
		stack->engine[i] = id;
		if (may_take(device, stack, i, id))
			find_misses(device, stack, i + 1, nearest);
	}
}

enum rule_id plan_nearest_miss(struct malidp_device *device, struct plan_stack *stack)
{
	struct miss nearest = { UINT32_MAX, RULE_OVERLAY_FULL };

	find_misses(device, stack, 0, &nearest);
	return nearest.rule;
}
