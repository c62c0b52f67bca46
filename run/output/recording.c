/*
 * The queue between the screen and the thread that writes a recording. When it is full, the screen
 * waits: vblanks then come late, and no frame is lost.
 */
#include "run/output/recording.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

#include "run/output/recording_post.h"
#include "scene/write/json.h"

enum {
	MAX_QUEUED = 256,
	MAX_QUEUED_BYTES = 256 << 20,
};

struct queued_post {
	struct captured_commit *captured;
	/*
	 * The JSON of the scene's post, with only its time and its `expect` key so far, or NULL if
	 * memory ran out.
	 */
	cJSON *post;
	/*
	 * The size of this commit's buffer snapshots, apart from those that the previous queued
	 * commit already holds.
	 */
	uint64_t bytes;
};

struct recording {
	pthread_t thread;
	pthread_mutex_t lock;
	pthread_cond_t changed;
	struct queued_post
		/*
		 * A ring buffer of the commits to record. The writing thread is working on the
		 * first.
		 */
		queue[MAX_QUEUED];
	uint32_t first, count;
	uint64_t bytes;
	bool ending;
	/*
	 * Whether writing the recording has failed: a copy of writer.failed that the screen's
	 * thread reads under the lock.
	 */
	bool failed;

	/*
	 * Only the thread that writes the recording uses the remaining fields. After an error it
	 * records no more commits.
	 */
	struct post_writer writer;
	cJSON *settings;
	struct drm_mode_modeinfo mode;
};

static bool write_post(struct recording *recording, const struct queued_post *item)
{
	struct post_writer *writer = &recording->writer;

	if (!item->post || item->captured->failed)
		return fail_memory(&writer->error);
	if (!mode_same_timing(&item->captured->mode, &recording->mode)) {
		recording->mode = item->captured->mode;
		scene_json_set_mode(recording->settings, &recording->mode);
		journal_use_settings(writer->journal, cJSON_Duplicate(recording->settings, true));
	}
	post_writer_describe(writer, item->captured, item->post);
	if (writer->failed)
		return false;
	return journal_append(writer->journal, item->post, writer->bytes, &writer->error);
}

static void *write_posts(void *context)
{
	struct recording *recording = context;

	pthread_mutex_lock(&recording->lock);
	while (recording->count > 0 || !recording->ending) {
		if (recording->count == 0) {
			pthread_cond_wait(&recording->changed, &recording->lock);
			continue;
		}

		const struct queued_post item = recording->queue[recording->first];

		pthread_mutex_unlock(&recording->lock);
		if (!recording->writer.failed)
			recording->writer.failed = !write_post(recording, &item);
		cJSON_Delete(item.post);

		pthread_mutex_lock(&recording->lock);
		recording->failed = recording->writer.failed;
		captured_commit_unref(item.captured);
		recording->first = (recording->first + 1) % MAX_QUEUED;
		recording->count--;
		recording->bytes -= item.bytes;
		pthread_cond_broadcast(&recording->changed);
	}
	pthread_mutex_unlock(&recording->lock);
	return NULL;
}

/* Starts the writing thread with every signal blocked, since signals belong to the session. */
static bool start_thread(struct recording *recording, const char *path, struct error *error)
{
	sigset_t all, before;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);

	const int err = pthread_create(&recording->thread, NULL, write_posts, recording);

	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (err == 0)
		return true;
	errno = err;
	return fail_errno(error, path, "start a thread to write");
}

static void destroy(struct recording *recording)
{
	post_writer_finish(&recording->writer);
	cJSON_Delete(recording->settings);
	pthread_cond_destroy(&recording->changed);
	pthread_mutex_destroy(&recording->lock);
	free(recording);
}

struct recording *recording_create(const char *path, const struct malidp_device *settings,
				   struct error *error)
{
	struct recording *recording = calloc(1, sizeof(*recording));

	if (!recording) {
		fail_memory(error);
		return NULL;
	}
	pthread_mutex_init(&recording->lock, NULL);
	pthread_cond_init(&recording->changed, NULL);
	recording->mode = settings->state.mode;
	recording->settings = scene_json_create(settings);
	scene_json_add_memory(recording->settings, settings);
	recording->writer.product = settings->state.config.product;
	recording->writer.journal =
		journal_create(path, cJSON_Duplicate(recording->settings, true), error);
	if (recording->writer.journal && start_thread(recording, path, error))
		return recording;
	destroy(recording);
	return NULL;
}

/*
 * Returns how many bytes of buffer snapshots a captured commit would add to the recording's queue.
 */
static uint64_t new_bytes(const struct recording *recording, const struct captured_commit *captured)
{
	const uint32_t last = (recording->first + recording->count - 1) % MAX_QUEUED;
	const struct captured_commit *before =
		recording->count ? recording->queue[last].captured : NULL;
	uint64_t bytes = 0;

	for (uint32_t i = 0; i < captured->n_buffers && !captured->failed; i++) {
		bool shared = false;

		for (uint32_t j = 0; before && j < before->n_buffers; j++)
			shared |= before->buffers[j] == captured->buffers[i];
		bytes += shared ? 0 : captured->buffers[i]->size;
	}
	return bytes;
}

/*
 * Starts the JSON of a recorded scene's post. A rejected commit gets no `at_ms` key, so it has the
 * time of the post before it.
 */
static cJSON *start_post(const struct outcome *outcome)
{
	cJSON *post = cJSON_CreateObject();

	if (!outcome->error)
		cJSON_AddNumberToObject(post, "at_ms", (double)outcome->submit_ns / 1e6);
	if (scene_json_add_expect(post, outcome))
		return post;
	cJSON_Delete(post);
	return NULL;
}

bool recording_add(struct recording *recording, struct captured_commit *captured,
		   const struct outcome *outcome)
{
	if (!captured_commit_fits_properties(captured))
		return true;

	struct queued_post item = { .captured = captured_commit_ref(captured),
				    .post = start_post(outcome) };

	pthread_mutex_lock(&recording->lock);
	while (recording->count == MAX_QUEUED || recording->bytes >= MAX_QUEUED_BYTES)
		pthread_cond_wait(&recording->changed, &recording->lock);
	item.bytes = new_bytes(recording, captured);
	recording->queue[(recording->first + recording->count++) % MAX_QUEUED] = item;
	recording->bytes += item.bytes;
	pthread_cond_broadcast(&recording->changed);

	const bool failed = recording->failed;

	pthread_mutex_unlock(&recording->lock);
	return !failed;
}

bool recording_finish(struct recording *recording, uint32_t *n_files, struct error *error)
{
	pthread_mutex_lock(&recording->lock);
	recording->ending = true;
	pthread_cond_broadcast(&recording->changed);
	pthread_mutex_unlock(&recording->lock);
	pthread_join(recording->thread, NULL);

	const struct post_writer *writer = &recording->writer;
	const bool failed = writer->failed;

	*n_files = journal_count_files(writer->journal);
	if (failed)
		*error = writer->error;
	destroy(recording);
	return !failed;
}
