/* Tests plane assignment against a brute-force search, and on stacks with known answers. */
#include <errno.h>
#include <malidp-sim/plan.h>

#include "tests/support/rig.h"
#include "tests/support/test.h"

enum {
	W = 64,
	H = 48,
	MAX_STACK_LAYERS = 8
};

struct stack {
	/* The test fixture, whose first buffer is the one that the GPU composites into. */
	struct rig rig;
	struct malidp_plan_layer layers[MAX_STACK_LAYERS];
	uint32_t count;
	struct malidp_plan *plan;
};

static void stack_init(struct stack *stack, const char *product)
{
	*stack = (struct stack){ .count = 0 };
	rig_init(&stack->rig, product, W, H);
	rig_layer(&stack->rig, 0, "ARGB8888", W, H)->alpha_mode = PREMULTIPLIED;
}

static void stack_finish(struct stack *stack)
{
	malidp_plan_destroy(stack->plan);
	rig_finish(&stack->rig);
}

static struct malidp_plan_layer *push(struct stack *stack, const char *format, uint32_t w,
				      uint32_t h, struct rect at, uint32_t transform)
{
	struct malidp_buffer_config *config = rig_layer(&stack->rig, 0, format, w, h);

	config->transform = transform;
	config->alpha_mode =
		format_has_alpha(format_from_name(format)) ? PREMULTIPLIED : MALIDP_ALPHA_MODE_NONE;
	rig_place(config, at);
	stack->layers[stack->count] = (struct malidp_plan_layer){
		stack->rig.buffers[config->adf_buffer_index], *config, at.x, at.y, at.w, at.h, 0
	};
	return &stack->layers[stack->count++];
}

/* Runs plane assignment on a stack and posts the result, asserting that both steps succeed. */
static void plan(struct stack *stack)
{
	assert_int_equal(malidp_plan_create(stack->rig.device, stack->layers, stack->count,
					    sizeof(*stack->layers), stack->rig.buffers,
					    &stack->plan),
			 0);
	assert_int_equal(malidp_device_post(stack->rig.device, stack->plan->buffers,
					    stack->plan->n_buffers, stack->plan->custom_data,
					    stack->plan->custom_data_size),
			 0);
}

static struct rect rect_of(const struct stack *stack, uint32_t layer)
{
	return config_rect(&stack->layers[layer].config);
}

static bool keeps_order(const struct stack *stack, const uint32_t *engines, uint32_t first,
			uint32_t end)
{
	for (uint32_t i = 0; i < stack->count * stack->count; i++) {
		const uint32_t below = i / stack->count, above = i % stack->count;

		if (below < above && !(below >= first && above < end) &&
		    rect_overlaps(rect_of(stack, below), rect_of(stack, above)) &&
		    engines[below] >= engines[above])
			return false;
	}
	return true;
}

static bool is_accepted(const struct stack *stack, const uint32_t *engines, uint32_t first,
			uint32_t end)
{
	struct rig post = { .device = stack->rig.device };
	struct rect box = { 0 };

	for (uint32_t i = first; i < end; i++)
		box = rect_union(box, rect_of(stack, i));
	/*
	 * Add the layers sorted by left and then by top edge, which is the order that the SMART
	 * plane requires of its rectangles.
	 */
	for (int32_t i = 0; i < W * H / 64 * (int32_t)stack->count; i++) {
		const uint32_t layer = i % stack->count, corner = i / stack->count;
		const bool gpu = layer >= first && layer < end;
		const struct rect rect = gpu ? box : rect_of(stack, layer);

		if ((gpu && layer != first) || rect.x / 8 * (H / 8) + rect.y / 8 != (int32_t)corner)
			continue;

		struct adf_buffer_config *buffer = &post.buffers[post.n_buffers++];
		struct malidp_buffer_config *config = &post.configs[post.n_configs];

		*buffer = stack->rig.buffers[gpu ? 0 : 1 + layer];
		*config = stack->rig.configs[gpu ? 0 : 1 + layer];
		buffer->overlay_engine = engines[layer];
		buffer->w = gpu ? (uint32_t)box.w : buffer->w;
		buffer->h = gpu ? (uint32_t)box.h : buffer->h;
		config->adf_buffer_index = post.n_configs++;
		rig_place(config, rect);
	}
	return rig_test(&post) == 0;
}

/*
 * Returns the fewest pixels that the GPU must composite, by trying every range of layers on the GPU
 * with every choice of overlay engines for the rest.
 */
static uint64_t fewest_gpu_pixels(const struct stack *stack)
{
	const uint32_t n = stack->count;
	uint64_t best = UINT64_MAX;

	for (uint32_t range = 0; range < (n + 1) * (n + 1); range++) {
		const uint32_t first = range / (n + 1), end = range % (n + 1);
		uint64_t pixels = 0;

		for (uint32_t i = first; i < end; i++)
			pixels += (uint64_t)rect_of(stack, i).w * rect_of(stack, i).h;
		for (uint32_t code = 0; first <= end && pixels < best && code < 1U << (2 * n);
		     code++) {
			uint32_t engines[MAX_STACK_LAYERS];
			bool repeat = false;

			for (uint32_t i = 0; i < n; i++) {
				engines[i] = code >> (2 * i) & 3;
				repeat |= i > first && i < end && engines[i] != engines[first];
			}
			if (!repeat && keeps_order(stack, engines, first, end) &&
			    is_accepted(stack, engines, first, end))
				best = pixels;
		}
	}
	return best;
}

static void push_random(struct stack *stack, struct rng *rng)
{
	static const char *const formats[] = { "ARGB8888", "ARGB8888", "ARGB8888",
					       "ARGB8888", "ARGB8888", "XRGB8888",
					       "NV12",	   "RGB565",   "NV21" };
	const uint32_t transform = rng_one_in(rng, 6) ? MALIDP_TRANSFORM_R180 : 0,
		       factor = rng_one_in(rng, 5) ? 2 : 1;
	struct rect at = { .w = 8 * (int32_t)rng_range(rng, 1, 6),
			   .h = 8 * (int32_t)rng_range(rng, 1, 4) };

	at.x = 8 * (int32_t)rng_range(rng, 0, (W - at.w) / 8);
	at.y = 8 * (int32_t)rng_range(rng, 0, (H - at.h) / 8);
	push(stack, formats[rng_range(rng, 0, ARRAY_SIZE(formats) - 1)], at.w / factor, at.h, at,
	     transform);
}

TEST(no_assignment_leaves_the_gpu_fewer_pixels)
{
	uint32_t n_with_gpu = 0;

	for (uint64_t seed = 0; seed < 300; seed++) {
		uint32_t engines[MAX_STACK_LAYERS], first = 0, end = 0;
		struct rng rng = { seed };
		struct stack stack;

		stack_init(&stack, product_table[seed % N_PRODUCTS].name);
		malidp_device_set_param(stack.rig.device, MALIDP_PARAM_ROTATION_MEMORY, 2048);
		for (uint32_t n = rng_range(&rng, 1, 6); n > 0; n--)
			push_random(&stack, &rng);
		plan(&stack);
		for (uint32_t i = 0; i < stack.count; i++) {
			const struct malidp_placement *placement =
				malidp_plan_get_placement(stack.plan, i);

			engines[i] = placement->overlay_engine;
			assert_int_equal(stack.plan->buffers[placement->buffer].overlay_engine,
					 engines[i]);
			assert_int_equal(placement->kind == MALIDP_PLACED_GPU,
					 *placement->rule && *placement->reason);
			if (placement->kind != MALIDP_PLACED_GPU)
				continue;
			assert_true(end == 0 || end == i);
			first = end ? first : i;
			end = i + 1;
		}
		assert_true(keeps_order(&stack, engines, first, end));
		assert_int_equal(stack.plan->gpu_pixels, fewest_gpu_pixels(&stack));
		n_with_gpu += end > 0;
		stack_finish(&stack);
	}
	assert_uint_in_range(n_with_gpu, 100, 250);
}

TEST(bars_share_the_smart_layer_and_the_scaler_goes_to_the_largest)
{
	struct stack stack;

	stack_init(&stack, "DP550");
	push(&stack, "NV12", 32, 24, (struct rect){ 0, 0, W, H }, 0);
	push(&stack, "ARGB8888", W, H, (struct rect){ 0, 0, W, H }, 0);
	push(&stack, "ARGB8888", 8, 8, (struct rect){ 0, 0, 16, H }, 0);
	push(&stack, "ARGB8888", W, 4, (struct rect){ 0, H - 4, W, 4 }, 0);
	push(&stack, "ARGB8888", W, 4, (struct rect){ 0, 0, W, 4 }, 0);
	plan(&stack);
	assert_int_equal(stack.plan->gpu_pixels, 16 * H);
	assert_string_equal(malidp_plan_get_placement(stack.plan, 2)->rule, "scaler-count");
	assert_int_equal(malidp_plan_get_placement(stack.plan, 3)->overlay_engine, SMART1);
	assert_int_equal(malidp_plan_get_placement(stack.plan, 4)->overlay_engine, SMART1);
	assert_null(malidp_plan_get_placement(stack.plan, 5));
	stack_finish(&stack);
}

TEST(each_gpu_layer_says_what_sent_it_there)
{
	static const char *const rules[] = { "", "overlay-format", "gpu-range", "gpu-forced", "" };
	struct stack stack;

	stack_init(&stack, "DP550");
	push(&stack, "XRGB8888", W, H, (struct rect){ 0, 0, W, H }, 0);
	push(&stack, "NV21", 16, 16, (struct rect){ 0, 0, 16, 16 }, 0);
	push(&stack, "ARGB8888", 16, 16, (struct rect){ 8, 8, 16, 16 }, 0);
	push(&stack, "ARGB8888", 16, 16, (struct rect){ 16, 16, 16, 16 }, 0)->force_gpu = 1;
	push(&stack, "NV21", 16, 16, (struct rect){ W, 0, 16, 16 }, 0);
	plan(&stack);
	for (size_t i = 0; i < ARRAY_SIZE(rules); i++)
		assert_string_equal(malidp_plan_get_placement(stack.plan, i)->rule, rules[i]);
	assert_int_equal(malidp_plan_get_placement(stack.plan, 4)->kind, MALIDP_PLACED_NOWHERE);
	assert_int_equal(stack.plan->buffers[stack.plan->gpu_buffer].w, 32);

	struct malidp_plan *none;

	stack.rig.buffers[0].pitch[0] = 1;
	assert_int_equal(malidp_plan_create(stack.rig.device, stack.layers, stack.count,
					    sizeof(*stack.layers), stack.rig.buffers, &none),
			 -EINVAL);
	assert_non_null(strstr(malidp_device_get_error(stack.rig.device), "pitch-short"));
	stack_finish(&stack);
}

TEST(a_clipped_layer_shows_what_a_larger_screen_would)
{
	for (uint32_t i = 0; i < 32; i++) {
		const uint32_t transform = i % 16, w = transform & 1 ? 64 : 96,
			       h = transform & 1 ? 96 : 64;
		struct stack stack;
		struct rig large;

		rig_init(&large, "DP550", 96, 64);

		struct malidp_buffer_config *config =
			i < 16 ? rig_layer(&large, VIDEO1, "NV12", w, h)
			       : rig_afbc_layer(&large, VIDEO1, "RGB565", w, h,
						(struct rect){ 0, 0, (int32_t)w, (int32_t)h });
		size_t size;
		uint8_t *memory = rig_memory(&large, 0, &size);

		config->transform = transform;
		rig_fill(&large, config, &(struct rng){ i });
		assert_int_equal(rig_post(&large), 0);

		stack_init(&stack, "DP550");
		stack.layers[stack.count++] =
			(struct malidp_plan_layer){ large.buffers[0], *config, -8, -16, 96, 64, 0 };
		stack.layers[0].buffer.fd[0] = stack.layers[0].buffer.fd[1] =
			malidp_buffer_import(stack.rig.device, memory, size);
		plan(&stack);
		assert_int_equal(stack.plan->gpu_pixels, 0);
		for (uint32_t p = 0; p < W * H; p++)
			assert_int_equal(rig_pixel(&stack.rig, p % W, p / W),
					 rig_pixel(&large, 8 + p % W, 16 + p / W));
		stack_finish(&stack);
		rig_finish(&large);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_assignment_leaves_the_gpu_fewer_pixels),
		cmocka_unit_test(bars_share_the_smart_layer_and_the_scaler_goes_to_the_largest),
		cmocka_unit_test(each_gpu_layer_says_what_sent_it_there),
		cmocka_unit_test(a_clipped_layer_shows_what_a_larger_screen_would),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
