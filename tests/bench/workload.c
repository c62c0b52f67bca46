#include "tests/bench/workload.h"

#include <stdlib.h>

#include "io/text.h"
#include "tests/kms/rig.h"

static char *scene_text(uint32_t w, uint32_t h, const struct layer_spec *layers, uint32_t n)
{
	char entries[2048] = "", configs[2048] = "";

	for (uint32_t i = 0; i < n; i++) {
		text_append(entries, sizeof(entries),
			    "{\"overlay_engine\": %u, \"fd\": {\"format\": \"%s\", \"w\": %u, "
			    "\"h\": %u, \"afbc\": %s}},",
			    i, layers[i].format, layers[i].w, layers[i].h,
			    layers[i].afbc ? "true" : "false");
		text_append(configs, sizeof(configs), "{\"adf_buffer_index\": %u, %s},", i,
			    layers[i].config);
	}
	return text_format("{\"mode\": \"%ux%u\", \"adf_buffers\": [%s], \"malidp_buffers\": [%s]}",
			   w, h, entries, configs);
}

static struct scene *parse(const struct workload *workload)
{
	char *text = strdup(workload->text);
	struct error error = { .text = "out of memory" };
	struct scene *scene = text ? scene_parse(text, "bench", NULL, &error) : NULL;

	require(scene, error.text);
	free(text);
	return scene;
}

static size_t custom_size(const struct scene_post *post)
{
	return MALIDP_CUSTOM_DATA_SIZE(post->custom->n_malidp_buffer_configs);
}

static void fill_set(struct workload *workload, uint32_t set, struct rng *rng)
{
	const struct scene_post *post = workload->scene->posts;

	for (uint32_t i = 0; i < post->n_buffers; i++) {
		struct scene_buffer buffer = workload->scene->buffers[post->buffers[i].fd[0]];
		uint8_t *memory = picture_alloc(buffer.size);
		struct error error;

		require(memory, "out of memory");
		rng_fill(rng, memory, buffer.size);
		buffer.content = CONTENT_PATTERN;
		buffer.pattern.kind = PATTERN_NOISE;
		buffer.pattern.variant = set;
		if (buffer.storage.afbc)
			require(scene_fill_buffer(workload->scene, &buffer, memory, &error),
				error.text);
		workload->memory[set][i] = memory;
		workload->buffers[set][i] = post->buffers[i];
		workload->buffers[set][i].fd[0] = workload->buffers[set][i].fd[1] =
			malidp_buffer_import(workload->device, memory, buffer.size);
	}
	require(malidp_device_test(workload->device, workload->buffers[set], post->n_buffers,
				   post->custom, custom_size(post)) == 0,
		malidp_device_get_error(workload->device));
	workload->states[set] = workload->device->state;
}

struct workload *workload_create(uint32_t w, uint32_t h, const struct layer_spec *layers,
				 uint32_t n_layers)
{
	struct workload *workload = calloc(1, sizeof(*workload));
	struct rng rng = { 1 };
	struct error error;

	require(workload, "out of memory");
	workload->text = scene_text(w, h, layers, n_layers);
	workload->scene = parse(workload);
	workload->device = scene_create_device(workload->scene, &error);
	workload->timing = timing_create();
	workload->n_threads = 1;
	require(workload->device && workload->timing, "out of memory");
	for (uint32_t set = 0; set < N_SETS; set++)
		fill_set(workload, set, &rng);
	return workload;
}

void workload_destroy(struct workload *workload)
{
	for (size_t i = 0; i < (size_t)N_SETS * MAX_ENGINES; i++)
		free(workload->memory[i / MAX_ENGINES][i % MAX_ENGINES]);
	image_finish(&workload->frame);
	timing_destroy(workload->timing);
	malidp_device_destroy(workload->device);
	scene_destroy(workload->scene);
	free(workload->text);
	free(workload);
}

void run_pixels(void *context, uint32_t set)
{
	struct workload *workload = context;
	const struct render_target target = { .rgb8 = &workload->frame };

	require(render_frame(&workload->device->renderer, &workload->states[set],
			     workload->n_threads, &target) == 0,
		"out of memory");
}

void run_whole_post(void *context, uint32_t set)
{
	const struct workload *workload = context;
	struct scene *scene = parse(workload);
	const struct scene_post *post = scene->posts;

	require(malidp_device_post(workload->device, workload->buffers[set], post->n_buffers,
				   post->custom, custom_size(post)) == 0,
		malidp_device_get_error(workload->device));
	scene_destroy(scene);
}

void run_new_geometry(void *context, uint32_t set)
{
	struct workload *workload = context;
	struct hw_state state = workload->states[set];
	struct timing_report report;

	for (uint32_t i = 1; i < state.n_layers; i++) {
		struct hw_layer *layer = &state.layers[i];

		layer->dst.x = (int32_t)rng_range(&workload->rng, 0, 31);
		layer->dst.y = (int32_t)rng_range(&workload->rng, 0, 7);
		layer->source.w = layer->dst.w -= layer->dst.x;
		layer->source.h = layer->dst.h -= layer->dst.y;
	}
	require(timing_run(workload->timing, &state, &report) == 0, "out of memory");
}

static void read_layer(void *context, uint32_t thread, size_t index)
{
	const struct hw_state *state = context;
	const struct surface_plane *plane = &state->layers[index].source.planes[0];

	(void)thread;
	for (size_t i = 0; i < plane->size; i += 64) {
		prefetch(plane->memory + i, 8192);
		(void)*(volatile const uint8_t *)(plane->memory + i);
	}
}

void run_reading(void *context, uint32_t set)
{
	struct workload *workload = context;

	parallel_run(workload->n_threads, workload->states[set].n_layers, read_layer,
		     &workload->states[set]);
}

void run_validations(void *context, uint32_t set)
{
	const struct workload *workload = context;
	const struct scene_post *post = workload->scene->posts;

	for (size_t i = 0; i < VALIDATIONS; i++)
		malidp_device_test(workload->device, workload->buffers[set], post->n_buffers,
				   post->custom, custom_size(post));
}

struct kms_rig *four_planes_create(void)
{
	struct kms_rig *rig = malloc(sizeof(*rig));

	require(rig, "out of memory");
	kms_rig_init(rig, "DP550", 1920, 1080);
	for (uint32_t id = 0; id < MAX_ENGINES; id++)
		kms_rig_plane(rig, id, "ARGB8888", 1920, 1080);
	require(kms_rig_test(rig) == 0, malidp_device_get_error(rig->device));
	return rig;
}

void four_planes_destroy(struct kms_rig *rig)
{
	kms_rig_finish(rig);
	free(rig);
}

void run_commit_checks(void *context, uint32_t set)
{
	(void)set;
	for (size_t i = 0; i < VALIDATIONS; i++)
		kms_rig_test(context);
}
