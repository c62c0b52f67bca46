/*
 * Assigns an overlay engine to each layer of a stack by depth-first search, testing each partial
 * assignment against the real ADF rules. Adding a layer never fixes a rejected post, so a branch of
 * the search ends as soon as its partial post is rejected.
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
	/*
	 * Sort the layers by overlay engine, and then by left and top edge, which is the order that
	 * the SMART plane requires of its rectangles.
	 */
	for (uint32_t i = 0; i < count; i++) {
		uint32_t position = i;

		for (; position > 0 && goes_before(stack, i, post->item[position - 1]); position--)
			post->item[position] = post->item[position - 1];
		post->item[position] = i;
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

	/*
	 * Test the overlay engines from the top down, so that the device is left with the
	 * diagnostics for engine 0, which is the most capable.
	 */
	for (uint32_t id = device->info.n_engines; id-- > 0;) {
		alone.engine[0] = id;
		if (plan_test(device, &alone, 1, &post) == 0)
			item->engines |= 1U << id;
	}
}

/*
 * Returns whether layer i may use overlay engine `id`, given the engines of the layers below it.
 * This covers the stacking order and the engine's capacity, without running the ADF rules.
 */
static bool may_assign(const struct malidp_device *device, const struct plan_stack *stack,
		       uint32_t i, uint32_t id)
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

	if (i == stack->count)
		return true;
	for (uint32_t id = 0; id < device->info.n_engines; id++) {
		stack->engine[i] = id;
		if (!may_assign(device, stack, i, id))
			continue;
		if (plan_test(device, stack, i + 1, &post) != 0)
			continue;
		if (assign_from(device, stack, i + 1))
			return true;
	}
	return false;
}

bool plan_assign(struct malidp_device *device, struct plan_stack *stack)
{
	return assign_from(device, stack, 0);
}

struct failed_assignment {
	uint32_t n_errors;
	enum rule_id rule;
};

static void find_nearest_failure(struct malidp_device *device, struct plan_stack *stack, uint32_t i,
				 struct failed_assignment *nearest)
{
	const struct diagnostics *found = &device->diagnostics;
	struct plan_post post;

	if (i == stack->count) {
		const int err = plan_test(device, stack, i, &post);

		if (err && found->count > 0 && found->n_errors < nearest->n_errors)
			*nearest =
				(struct failed_assignment){ found->n_errors, found->items[0].rule };
		return;
	}
	for (uint32_t id = 0; id < device->info.n_engines; id++) {
		stack->engine[i] = id;
		if (may_assign(device, stack, i, id))
			find_nearest_failure(device, stack, i + 1, nearest);
	}
}

enum rule_id plan_blocking_rule(struct malidp_device *device, struct plan_stack *stack)
{
	struct failed_assignment nearest = { UINT32_MAX, RULE_OVERLAY_FULL };

	find_nearest_failure(device, stack, 0, &nearest);
	return nearest.rule;
}
