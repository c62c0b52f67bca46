/*
 * The viewer's back end for a scene, which a worker thread loads and plays. There are two replays
 * (playheads): the window shows the front one while the worker seeks with the back one, and
 * update() swaps them.
 */
#include <stdlib.h>
#include <sys/eventfd.h>

#include "viewer/clock.h"
#include "viewer/document.h"

enum {
	/*
	 * A seek with at most this many posts left is finished even if another seek is
	 * requested, so that dragging along the timeline shows frames.
	 */
	SHORT_SEEK = 20
};

struct scene_document {
	struct document base;
	struct viewer_options options;
	int wake;
	pthread_t worker;

	/*
	 * The viewer's worker thread creates `scene`, `seeker`, `scan` and `heads`. The event loop
	 * may read them once `loaded` is set.
	 */
	struct scene *scene;
	struct seeker seeker;
	struct post_scan *scan;
	struct playhead heads[2];

	/*
	 * The result of a seek. It belongs to the event loop while `ready` is set, and to the
	 * worker thread otherwise.
	 */
	struct {
		uint32_t post;
		bool played;
		struct error error;
		struct requested_layers requested;
	} result;

	pthread_mutex_t lock; /* Protects all the fields that follow the mutex. */
	pthread_cond_t changed;
	bool loaded, has_request, ready, stop;
	uint32_t request; /* The post to seek to next, if `has_request` is set. */
	/* The index in `heads` of the replay whose frame the viewer's window shows. */
	uint32_t front;
	uint32_t n_steps, n_done;
};

static bool load(struct scene_document *self, struct error *error)
{
	self->scene = scene_load(self->options.path, self->options.overrides, error);
	if (!self->scene)
		return false;
	if (self->scene->n_posts == 0)
		return fail_with(error, "%s: it has no posts to show", self->scene->path);
	if (!seeker_init(&self->seeker, self->scene, error))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(self->heads); i++) {
		if (!playhead_init(&self->heads[i], self->scene, error))
			return false;
		malidp_device_set_param(self->heads[i].replay->device, MALIDP_PARAM_THREADS,
					self->options.n_threads);
	}
	self->scan = scan_start(self->scene, self->wake, error);
	return self->scan != NULL;
}

/* Reports a seek's progress to the event loop. Returns whether the seek should continue. */
static bool report_progress(struct scene_document *self, int64_t *reported_ns)
{
	const struct seeker *seeker = &self->seeker;

	pthread_mutex_lock(&self->lock);

	const bool wanted = !self->stop &&
			    (!self->has_request || seeker->n_steps - seeker->n_done <= SHORT_SEEK);

	if (clock_report_is_due(reported_ns)) {
		self->n_steps = seeker->n_steps;
		self->n_done = seeker->n_done;
		eventfd_write(self->wake, 1);
	}
	pthread_mutex_unlock(&self->lock);
	return wanted;
}

/*
 * Seeks to a post on the worker thread, and stores the result for the event loop. Returns false if
 * the seek was abandoned, and so has no result.
 */
static bool play(struct scene_document *self, struct playhead *head, uint32_t post)
{
	struct seeker *seeker = &self->seeker;
	struct error *error = &self->result.error;
	int64_t reported_ns = clock_now_ns();
	bool ok = seek_begin(seeker, head, post, error);

	while (ok && seeker->n_done < seeker->n_steps) {
		if (!report_progress(self, &reported_ns))
			return false;
		ok = seek_step(seeker, head, error);
	}
	self->result.requested.count = self->result.requested.n_left_out = 0;
	self->result.post = post;
	if (ok && head->replay->outcome.error)
		ok = replay_requested_layers(head->replay, &self->result.requested, error);
	self->result.played = ok;
	return true;
}

static void *run_worker(void *context)
{
	struct scene_document *self = context;
	const bool loaded = load(self, &self->result.error);

	pthread_mutex_lock(&self->lock);
	self->loaded = loaded;
	self->ready = !loaded;
	eventfd_write(self->wake, 1);
	while (loaded && !self->stop) {
		if (!self->has_request || self->ready) {
			pthread_cond_wait(&self->changed, &self->lock);
			continue;
		}

		const uint32_t post = MIN(self->request, self->scene->n_posts - 1);
		struct playhead *back = &self->heads[!self->front];

		self->has_request = false;
		pthread_mutex_unlock(&self->lock);

		const bool finished = play(self, back, post);

		pthread_mutex_lock(&self->lock);
		self->ready = finished;
		if (finished)
			self->n_steps = self->n_done = 0;
		eventfd_write(self->wake, 1);
	}
	pthread_mutex_unlock(&self->lock);
	return NULL;
}

static void seek(struct document *document, uint32_t post)
{
	struct scene_document *self = (struct scene_document *)document;

	if (document->scene)
		post = MIN(post, document->n_posts - 1);
	if (post == document->wanted && (document->busy || document->played))
		return;
	document->wanted = post;
	document->busy = true;
	pthread_mutex_lock(&self->lock);
	self->request = post;
	self->has_request = true;
	pthread_cond_signal(&self->changed);
	pthread_mutex_unlock(&self->lock);
}

/*
 * When the viewer jumps between problems, a run of consecutive posts that only have warnings counts
 * as one problem, at its first post.
 */
static bool is_problem(const struct document *document, uint32_t post)
{
	const enum mark mark = document_mark(document, post);

	return mark > MARK_WARNING ||
	       (mark == MARK_WARNING && (post == 0 || document_mark(document, post - 1) != mark));
}

static enum problem_search seek_problem(struct document *document, int32_t direction)
{
	int64_t post = (int64_t)document->wanted + direction;

	for (; post >= 0 && post < document->n_posts; post += direction) {
		if (post >= document->scanned.count)
			return PROBLEM_PENDING;
		if (is_problem(document, (uint32_t)post)) {
			seek(document, (uint32_t)post);
			return PROBLEM_FOUND;
		}
	}
	return PROBLEM_NONE;
}

static void take_result(struct scene_document *self, struct error *error)
{
	struct document *document = &self->base;

	document->post = self->result.post;
	document->played = self->result.played;
	document->busy = self->loaded && self->has_request;
	if (document->played) {
		self->front = !self->front;
		document->outcome = self->heads[self->front].replay->outcome;
		document->submission = &self->heads[self->front].replay->submission;
		document->requested = self->result.requested;
	} else {
		document->outcome = (struct outcome){ .frame = document->outcome.frame };
		document->requested.count = document->requested.n_left_out = 0;
		*error = self->result.error;
	}
	self->ready = false;
	pthread_cond_signal(&self->changed);
}

static bool update(struct document *document, UNUSED bool playing, struct error *error)
{
	struct scene_document *self = (struct scene_document *)document;

	pthread_mutex_lock(&self->lock);

	const bool ready = self->ready;

	if (self->loaded) {
		document->scene = self->scene;
		document->title = self->scene->path;
		document->n_posts = self->scene->n_posts;
		document->mode = self->scene->mode;
		document->post_index = self->seeker.post_index;
		document->wanted = MIN(document->wanted, self->scene->n_posts - 1);
		document->scanned = scan_results(self->scan);
	}
	document->n_steps = self->n_steps;
	document->n_done = self->n_done;
	if (ready)
		take_result(self, error);
	pthread_mutex_unlock(&self->lock);
	return ready;
}

static void destroy(struct document *document)
{
	struct scene_document *self = (struct scene_document *)document;

	pthread_mutex_lock(&self->lock);
	self->stop = true;
	pthread_cond_signal(&self->changed);
	pthread_mutex_unlock(&self->lock);
	pthread_join(self->worker, NULL);

	scan_destroy(self->scan);
	for (size_t i = 0; i < ARRAY_SIZE(self->heads); i++)
		playhead_finish(&self->heads[i]);
	seeker_finish(&self->seeker);
	scene_destroy(self->scene);
	free(self);
}

struct document *document_open_scene(const struct viewer_options *options, uint32_t post, int wake,
				     struct error *error)
{
	static const struct document_kind kind = {
		.seek = seek,
		.seek_problem = seek_problem,
		.update = update,
		.destroy = destroy,
		.failure_title = "The scene is broken, so this is the last good frame",
		.no_later_problem = "No later post has a new problem",
		.no_earlier_problem = "No earlier post has a new problem",
	};
	struct scene_document *self = calloc(1, sizeof(*self));

	if (!self) {
		fail_memory(error);
		return NULL;
	}
	self->base.kind = &kind;
	self->base.scene_path = options->path;
	self->base.post = post;
	self->base.post_label = "Post";
	self->options = *options;
	self->wake = wake;
	self->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
	self->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
	seek(&self->base, post);
	if (pthread_create(&self->worker, NULL, run_worker, self) != 0) {
		free(self);
		fail_memory(error);
		return NULL;
	}
	renderer_init(&self->base.renderer, cpu_level_best());
	return &self->base;
}
