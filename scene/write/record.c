/*
 * Records a device's ADF posts for the C API, with each post's buffers as they were just before the
 * post.
 */
#include <errno.h>
#include <stdlib.h>

#include "adf/post.h"
#include "scene/write/journal.h"
#include "scene/write/json.h"

struct recorder {
	struct post_observer observer;
	struct malidp_device *device;
	struct journal *journal;
	bool timed; /* Whether any recorded post was submitted after simulated time 0. */

	cJSON *post;	/* The JSON of the post that is being recorded. */
	uint64_t bytes; /* The total size of the buffers of the post being recorded. */
	bool failed;
	struct error error;
};

static cJSON *store_buffer(void *context, int32_t handle)
{
	struct recorder *recorder = context;
	const struct object *object = handles_buffer(&recorder->device->handles, handle);
	cJSON *json = cJSON_CreateObject();

	if (!object) {
		json_add_integer(json, "size", 0);
		return json;
	}

	char *name = journal_store(recorder->journal, object->memory, object->size, false,
				   &recorder->error);

	recorder->failed |= !name;
	recorder->bytes += object->size;
	json_add_text(json, "raw", name);
	free(name);
	return json;
}

static void add_entry(struct recorder *recorder, cJSON *list, struct adf_buffer_config adf)
{
	const struct malidp_device *device = recorder->device;
	const struct object *fence = handles_fence(&device->handles, adf.acquire_fence);

	for (uint32_t plane = 1; plane < ADF_MAX_PLANES; plane++) {
		if (!handles_buffer(&device->handles, adf.fd[plane]))
			adf.fd[plane] = adf.fd[0];
	}

	cJSON *entry = scene_json_add_entry(list, device->state.config.product, &adf, store_buffer,
					    recorder);

	if (fence)
		cJSON_AddNumberToObject(entry, "acquire_fence_ms", (double)fence->signal_ns / 1e6);
}

static void before_post(struct observer *observer, const struct post *post)
{
	struct recorder *recorder = (struct recorder *)observer;

	if (recorder->failed)
		return;
	journal_use_settings(recorder->journal, scene_json_create(recorder->device));
	recorder->post = cJSON_CreateObject();
	recorder->bytes = 0;
	if (recorder->device->now_ns || recorder->timed)
		cJSON_AddNumberToObject(recorder->post, "at_ms",
					(double)recorder->device->now_ns / 1e6);
	recorder->timed |= recorder->device->now_ns != 0;
	scene_json_add_memory(recorder->post, recorder->device);

	cJSON *entries = cJSON_AddArrayToObject(recorder->post, "adf_buffers");
	cJSON *configs = cJSON_AddArrayToObject(recorder->post, "malidp_buffers");

	for (uint32_t i = 0; i < post->n_buffers && !recorder->failed; i++)
		add_entry(recorder, entries, post->buffers[i]);
	for (uint32_t i = 0; i < post->n_configs; i++)
		scene_json_add_config(configs, &post->configs[i]);
}

static bool append_post(struct recorder *recorder, const struct outcome *outcome)
{
	if (!scene_json_add_expect(recorder->post, outcome))
		return fail_memory(&recorder->error);
	return journal_append(recorder->journal, recorder->post, recorder->bytes, &recorder->error);
}

static void after_post(struct observer *observer)
{
	struct recorder *recorder = (struct recorder *)observer;
	const struct malidp_device *device = recorder->device;
	const struct outcome outcome = {
		.error = -device->published.result.error,
		.diagnostics = device->diagnostics.items,
		.n_diagnostics = device->published.result.n_diagnostics,
		.frame = malidp_device_get_frame(device),
	};

	if (!recorder->failed && scene_can_express_post(&outcome))
		recorder->failed = !append_post(recorder, &outcome);
	cJSON_Delete(recorder->post);
	recorder->post = NULL;
}

static int destroy(struct observer *observer)
{
	struct recorder *recorder = (struct recorder *)observer;
	int err = 0;

	if (recorder->failed)
		err = device_fail(recorder->device, recorder->error.code, "%s",
				  recorder->error.text);
	recorder->device->observer = NULL;
	journal_destroy(recorder->journal);
	free(recorder);
	return err;
}

int malidp_device_record(struct malidp_device *device, const char *path)
{
	if (!path && !device->observer)
		return 0;
	if (!path)
		return device->observer->destroy(device->observer);
	if (device->observer)
		return device_fail(device, EBUSY, "the device is recording already");

	struct recorder *recorder = calloc(1, sizeof(*recorder));

	if (!recorder)
		return device_fail(device, ENOMEM, "out of memory");
	recorder->observer = (struct post_observer){ { destroy }, before_post, after_post };
	recorder->device = device;
	recorder->journal = journal_create(path, scene_json_create(device), &recorder->error);
	device->observer = &recorder->observer.base;
	if (recorder->journal && journal_ensure_scene(recorder->journal, &recorder->error))
		return 0;
	recorder->failed = true;
	return destroy(&recorder->observer.base);
}
