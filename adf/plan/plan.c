/*
 * Plane assignment.
 *
 * The GPU composites into one buffer, so the layers that it draws must be one contiguous range of
 * the stack:
 *
 *     bottom   L0  L1 [ L2  L3  L4 ] L5  L6   top
 *              |   |       GPU       |   |
 *           VIDEO1 GRAPHICS1  VIDEO2  SMART1 (two rectangles)
 *
 * The hardware shows at most seven layers, so there are at most 29 ways to choose the range,
 * however tall the stack is. We try the ranges in order of the pixels that they leave to the GPU,
 * and the first for which plan_assign() finds engines is the best. Choosing the layer that gets the
 * scaler, and packing bars into the smart layer, need no code of their own: a range that wastes
 * either resource costs more pixels, or the ADF rules reject it.
 */
#include "adf/plan/plan.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

struct placement_slot {
	struct malidp_placement placement;
	char reason[320];
};

struct plan {
	struct malidp_plan public;
	struct plan_post post;
	struct malidp_custom_data *custom;
	size_t n_layers;
	struct placement_slot slots[];
};

struct planner {
	struct malidp_device *device;
	const struct adf_buffer_config *gpu_buffer;
	struct rect screen;
	struct plan *plan;
	uint32_t count; /* The number of layers that are at least partly on screen. */
	struct plan_item items[MALIDP_PLAN_MAX_LAYERS];
	struct placement_slot *slots[MALIDP_PLAN_MAX_LAYERS];
};

/* The layers that the GPU composites: from `first` up to, but not including, `end`. */
struct gpu_range {
	uint32_t first, end;
	uint64_t pixels;
};

static void set_reason(struct placement_slot *slot, const char *rule, const char *reason)
{
	slot->placement.rule = rule;
	snprintf(slot->reason, sizeof(slot->reason), "%s", reason);
}

static void add_layer(struct planner *planner, const struct malidp_plan_layer *layer,
		      struct placement_slot *slot)
{
	struct plan_item *item = &planner->items[planner->count];
	const bool exact = plan_clip(layer, planner->screen, item);
	const struct diagnostics *found = &planner->device->diagnostics;

	slot->placement = (struct malidp_placement){
		.kind = MALIDP_PLACED_NOWHERE, .buffer = -1, .rule = "", .reason = slot->reason
	};
	if (rect_empty(item->rect))
		return;

	planner->slots[planner->count++] = slot;
	if (layer->force_gpu) {
		set_reason(slot, "gpu-forced", "the caller says that only the GPU can draw it");
	} else if (!exact) {
		set_reason(slot, rule_table[RULE_SUBSAMPLING].name,
			   "the screen's edge clips it between two pixels that share chroma");
	} else {
		plan_find_engines(planner->device, item);
		if (!item->engines && found->count > 0)
			set_reason(slot, found->items[0].public.rule, found->items[0].message);
	}
}

/*
 * Returns the layer that shows the GPU's composition buffer, cropped to the bounding box of the
 * layers in `range` but no smaller than the hardware's minimum size.
 */
static struct plan_item gpu_item(const struct planner *planner, struct gpu_range range)
{
	const int32_t min_size = (int32_t)planner->device->info.min_size;
	const struct rect screen = planner->screen;
	struct rect box = { 0 };
	struct plan_item item;

	for (uint32_t i = range.first; i < range.end; i++)
		box = rect_union(box, planner->items[i].rect);
	box = (struct rect){ MIN(box.x, screen.w - min_size), MIN(box.y, screen.h - min_size),
			     MAX(box.w, min_size), MAX(box.h, min_size) };

	/*
	 * Crop the GPU's buffer to the bounding box of its layers: clip the buffer to an imaginary
	 * screen of the box's size, and then move the result to the box's position.
	 */
	const struct malidp_plan_layer whole = {
		.buffer = *planner->gpu_buffer,
		.config = { .flags = MALIDP_FLAG_BUFFER_INPUT,
			    .alpha_mode = MALIDP_ALPHA_MODE_PIXEL | MALIDP_ALPHA_MODE_PREMULT,
			    .layer_alpha = 255 },
		.x = -box.x,
		.y = -box.y,
		.w = screen.w,
		.h = screen.h,
	};

	plan_clip(&whole, (struct rect){ 0, 0, box.w, box.h }, &item);
	item.rect = box;
	item.config.display_left = (uint16_t)box.x;
	item.config.display_top = (uint16_t)box.y;
	plan_find_engines(planner->device, &item);
	return item;
}

static bool uses_gpu(const struct planner *planner, struct gpu_range range)
{
	return range.first < range.end || planner->count == 0;
}

/*
 * Returns the index of the plan_item that shows a layer. All the layers that the GPU composites
 * share one plan_item.
 */
static uint32_t item_of(struct gpu_range range, uint32_t layer)
{
	if (layer < range.first)
		return layer;
	if (layer < range.end)
		return range.first;
	return layer - (range.end - range.first) + (range.first < range.end);
}

/*
 * Builds the stack of layers that results from replacing a range of layers with the GPU's
 * composition buffer. Returns false if the stack has more layers than the hardware can show.
 */
static bool build_stack(const struct planner *planner, struct gpu_range range,
			struct plan_stack *stack)
{
	*stack = (struct plan_stack){ .count = planner->count - (range.end - range.first) +
					       uses_gpu(planner, range) };
	if (stack->count > MAX_LAYERS)
		return false;

	/*
	 * The GPU's composition buffer is transparent between the layers that are drawn into it, so
	 * only those layers' own rectangles constrain the stacking order.
	 */
	for (uint32_t i = 0; i < planner->count; i++) {
		const uint32_t item = item_of(range, i);

		stack->items[item] = planner->items[i];
		for (uint32_t below = 0; below < i && item_of(range, below) < item; below++) {
			if (rect_overlaps(planner->items[below].rect, planner->items[i].rect))
				stack->above[item] |= (uint8_t)(1U << item_of(range, below));
		}
	}
	if (uses_gpu(planner, range))
		stack->items[range.first] = gpu_item(planner, range);
	return true;
}

static int compare_ranges(const void *first, const void *second)
{
	const struct gpu_range *a = first, *b = second;

	if (a->pixels != b->pixels)
		return a->pixels < b->pixels ? -1 : 1;
	if (a->end - a->first != b->end - b->first)
		return a->end - a->first < b->end - b->first ? -1 : 1;
	return (int)a->first - (int)b->first;
}

static bool find_best(const struct planner *planner, struct gpu_range *best,
		      struct plan_stack *stack)
{
	struct gpu_range ranges[MAX_LAYERS * (MAX_LAYERS + 1) / 2 + 1] = { { 0 } };
	size_t n = 1;

	for (uint32_t below = 0; below < MAX_LAYERS; below++) {
		for (uint32_t above = 0; below + above < MIN(MAX_LAYERS, planner->count);
		     above++, n++) {
			ranges[n] = (struct gpu_range){ below, planner->count - above, 0 };
			for (uint32_t i = below; i < ranges[n].end; i++)
				ranges[n].pixels += (uint64_t)planner->items[i].rect.w *
						    planner->items[i].rect.h;
		}
	}
	qsort(ranges, n, sizeof(*ranges), compare_ranges);
	for (size_t i = 0; i < n; i++) {
		*best = ranges[i];
		if (!build_stack(planner, *best, stack))
			continue;
		if (plan_assign(planner->device, stack))
			return true;
	}
	return false;
}

static const char *reason_for(enum rule_id rule)
{
	switch (rule) {
	case RULE_OVERLAY_FULL:
		return "no engine that takes it is left at its place in the stacking order";
	case RULE_SCALER_COUNT:
		return "it needs the one scaler, which another layer needs too";
	case RULE_ROTATION_MEMORY:
		return "the rotation memory is too small to share with the other rotated or AFBC "
		       "layers";
	case RULE_SMART_UNIFORM:
		return "only the smart layer is left, and its rectangles must have one format and "
		       "alpha mode";
	case RULE_SMART_OVERLAP:
		return "only the smart layer is left, where it would overlap the GPU's buffer";
	default:
		return rule_table[rule].when;
	}
}

static bool all_placeable(const struct planner *planner, uint32_t first, uint32_t end)
{
	for (uint32_t i = first; i < end; i++) {
		if (!planner->items[i].engines)
			return false;
	}
	return true;
}

/*
 * Records why a layer fell back to GPU composition although an overlay engine supports it. The
 * GPU's layers must be contiguous in the stack, so this layer could move to an overlay engine only
 * if all the GPU's layers above it, or all those below it, moved too.
 */
static void explain_gpu_layer(const struct planner *planner, struct gpu_range range, uint32_t layer)
{
	const bool downward = all_placeable(planner, range.first, layer),
		   upward = all_placeable(planner, layer, range.end);
	const bool nearer_bottom = layer - range.first <= range.end - 1 - layer;
	const struct gpu_range without = downward && (nearer_bottom || !upward)
						 ? (struct gpu_range){ layer + 1, range.end, 0 }
						 : (struct gpu_range){ range.first, layer, 0 };
	struct plan_stack stack;

	if (!downward && !upward) {
		set_reason(planner->slots[layer], "gpu-range",
			   "it lies between layers that need the GPU, whose buffer holds one "
			   "unbroken range");
		return;
	}

	enum rule_id rule = RULE_OVERLAY_FULL;

	if (build_stack(planner, without, &stack))
		rule = plan_blocking_rule(planner->device, &stack);
	set_reason(planner->slots[layer], rule_table[rule].name, reason_for(rule));
}

static void write_plan(const struct planner *planner, struct gpu_range range,
		       const struct plan_stack *stack)
{
	struct plan *plan = planner->plan;
	int32_t buffer_of[MAX_LAYERS] = { 0 };

	for (uint32_t i = range.first; i < range.end; i++) {
		if (planner->items[i].engines)
			explain_gpu_layer(planner, range, i);
	}
	plan_test(planner->device, stack, stack->count, &plan->post);
	for (uint32_t i = 0; i < stack->count; i++) {
		buffer_of[plan->post.item[i]] = (int32_t)i;
		plan->custom->buffers[i] = plan->post.configs[i];
	}
	for (uint32_t i = 0; i < planner->count; i++) {
		struct malidp_placement *placement = &planner->slots[i]->placement;

		placement->kind = i >= range.first && i < range.end ? MALIDP_PLACED_GPU
								    : MALIDP_PLACED_ENGINE;
		placement->overlay_engine = stack->engine[item_of(range, i)];
		placement->buffer = buffer_of[item_of(range, i)];
	}
	plan->custom->n_malidp_buffer_configs = stack->count;
	plan->custom->sizeof_malidp_buffer_config = sizeof(struct malidp_buffer_config);
	plan->public = (struct malidp_plan){
		.buffers = plan->post.buffers,
		.n_buffers = stack->count,
		.custom_data = plan->custom,
		.custom_data_size = MALIDP_CUSTOM_DATA_SIZE(stack->count),
		.gpu_pixels = range.pixels,
		.gpu_buffer = uses_gpu(planner, range) ? buffer_of[range.first] : -1,
	};
}

static int make_plan(struct planner *planner, const uint8_t *layers, size_t layer_size)
{
	struct plan_stack stack;
	struct gpu_range range;

	for (size_t i = 0; i < planner->plan->n_layers; i++) {
		struct malidp_plan_layer layer = { 0 };

		memcpy(&layer, layers + i * layer_size, MIN(layer_size, sizeof(layer)));
		add_layer(planner, &layer, &planner->plan->slots[i]);
	}
	if (find_best(planner, &range, &stack)) {
		write_plan(planner, range, &stack);
		return 0;
	}

	/*
	 * Compositing every layer on the GPU would have worked, unless the device rejects the GPU's
	 * buffer itself. Test that buffer again to get the error message.
	 */
	char why[sizeof(planner->device->error)];

	gpu_item(planner, (struct gpu_range){ 0, planner->count, 0 });
	memcpy(why, planner->device->error, sizeof(why));
	return device_fail(planner->device, EINVAL, "the GPU's buffer is rejected: %s", why);
}

static struct plan *plan_alloc(size_t n_layers)
{
	struct plan *plan = calloc(1, sizeof(*plan) + n_layers * sizeof(struct placement_slot));

	if (!plan)
		return NULL;
	plan->n_layers = n_layers;
	plan->custom = calloc(1, MALIDP_CUSTOM_DATA_SIZE(MAX_LAYERS));
	if (!plan->custom) {
		free(plan);
		return NULL;
	}
	return plan;
}

int malidp_plan_create(struct malidp_device *device, const struct malidp_plan_layer *layers,
		       size_t n_layers, size_t layer_size,
		       const struct adf_buffer_config *gpu_buffer, struct malidp_plan **created)
{
	const struct drm_mode_modeinfo *mode = &device->state.mode;

	if (!created || !gpu_buffer || (!layers && n_layers > 0) ||
	    n_layers > MALIDP_PLAN_MAX_LAYERS ||
	    layer_size < offsetof(struct malidp_plan_layer, force_gpu) + sizeof(uint32_t))
		return device_fail(device, EINVAL,
				   "an argument is NULL, layer_size is too small, or there are "
				   "more than %d layers",
				   MALIDP_PLAN_MAX_LAYERS);
	*created = NULL;
	if (gpu_buffer->w != mode->hdisplay || gpu_buffer->h != mode->vdisplay)
		return device_fail(device, EINVAL,
				   "the GPU's buffer is %ux%u, but the mode is %ux%u",
				   gpu_buffer->w, gpu_buffer->h, mode->hdisplay, mode->vdisplay);

	struct plan *plan = plan_alloc(n_layers);
	struct planner *planner = calloc(1, sizeof(*planner));

	if (!plan || !planner) {
		malidp_plan_destroy((struct malidp_plan *)plan);
		free(planner);
		return device_fail(device, ENOMEM, "out of memory");
	}
	planner->device = device;
	planner->gpu_buffer = gpu_buffer;
	planner->screen = (struct rect){ 0, 0, mode->hdisplay, mode->vdisplay };
	planner->plan = plan;

	const int err = make_plan(planner, (const uint8_t *)layers, layer_size);

	free(planner);
	if (err) {
		malidp_plan_destroy(&plan->public);
		return err;
	}
	*created = &plan->public;
	return 0;
}

void malidp_plan_destroy(struct malidp_plan *public)
{
	struct plan *plan = (struct plan *)public;

	if (plan)
		free(plan->custom);
	free(plan);
}

const struct malidp_placement *malidp_plan_get_placement(const struct malidp_plan *public,
							 size_t layer)
{
	const struct plan *plan = (const struct plan *)public;

	return layer < plan->n_layers ? &plan->slots[layer].placement : NULL;
}
