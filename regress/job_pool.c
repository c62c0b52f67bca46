/*
 * In a scene without write-back, a post depends on earlier posts only through the clock and the
 * frame that is left on screen. So the posts are split into jobs of consecutive posts. Each worker
 * thread plays its jobs on its own replay, and never waits for another worker. If any post fails,
 * the caller plays the scene again in order to report the failure, so no report depends on the
 * number of threads.
 */
#include "regress/job_pool.h"

#include <stdlib.h>

#include "replay/seek.h"
#include "util/parallel.h"

enum {
	/*
	 * Each worker thread needs its own copy of the scene's buffers, so any threads beyond this
	 * number only help the workers to draw frames.
	 */
	MAX_WORKERS = 8,
	MIN_POSTS_PER_WORKER = 4,
	JOBS_PER_WORKER = 32,
};

struct pool_worker {
	/*
	 * A scratch test case that collects the worker thread's failures, which are never reported.
	 */
	struct test_case test;
	struct case_context ctx;
	struct golden golden;
};

struct job_pool {
	const struct scene *scene;
	const struct index_entry *post_index;
	struct case_options options;
	post_visitor *check;
	uint32_t posts_per_job;
	/*
	 * Owned array with the notes for the user from each job, where a job is a range of
	 * consecutive posts.
	 */
	struct notes *notes;
	atomic_bool failed;
	struct pool_worker workers[MAX_WORKERS];
};

static bool play_post(const struct job_pool *pool, struct pool_worker *worker, uint32_t post)
{
	struct replay *replay = worker->ctx.replay;

	golden_skip_posts(&worker->golden, post - replay->next);
	replay_skip_to(replay, post, &pool->post_index[post].before);
	worker->ctx.post = (int32_t)post;
	if (!replay_step(replay, REPLAY_FULL, &worker->ctx.error))
		return false;
	pool->check(&worker->golden, &worker->ctx);
	/*
	 * `post_index` was built without reading the buffers' files, so its prediction of whether
	 * the driver accepts the post can be wrong.
	 */
	return worker->test.status == CASE_PASSED &&
	       (replay->outcome.error == 0) == pool->post_index[post].accepted;
}

/*
 * Plays one job, which is a range of a scene's posts. Each thread gets its jobs in increasing
 * order, so its replay only moves forward.
 */
static void play_job(void *context, uint32_t thread, size_t index)
{
	struct job_pool *pool = context;
	struct pool_worker *worker = &pool->workers[thread];
	struct replay *replay = worker->ctx.replay;
	const uint32_t first = (uint32_t)index * pool->posts_per_job;
	const uint32_t end = MIN(first + pool->posts_per_job, pool->scene->n_posts);
	const int64_t on_screen = pool->post_index[first].before.on_screen;

	/* A rejected post shows the last accepted post's frame, so that frame must be drawn first.
	 */
	const bool needs_earlier_frame =
		!pool->post_index[first].accepted && on_screen >= replay->next;

	if (pool->failed)
		return;
	if (needs_earlier_frame && !play_post(pool, worker, (uint32_t)on_screen))
		pool->failed = true;
	notes_finish(&replay->notes);
	for (uint32_t post = first; post < end && !pool->failed; post++) {
		if (*pool->options.stop || !play_post(pool, worker, post))
			pool->failed = true;
	}
	pool->notes[index] = replay->notes;
	replay->notes = (struct notes){ 0 };
}

static bool start_worker(struct job_pool *pool, struct pool_worker *worker, const char *path,
			 const struct golden *golden)
{
	*worker = (struct pool_worker){
		.test = { .path = strdup(path), .status = CASE_PASSED },
		.ctx = { .test = &worker->test, .options = &pool->options },
		.golden = *golden,
	};
	worker->ctx.replay = replay_create(pool->scene, &worker->ctx.error);
	if (!worker->ctx.replay || !worker->test.path)
		return false;
	malidp_device_set_param(worker->ctx.replay->device, MALIDP_PARAM_THREADS,
				pool->options.n_threads);
	return true;
}

static bool play_all(struct job_pool *pool, uint32_t n_workers, struct case_context *ctx,
		     const struct golden *golden)
{
	const size_t n_jobs = div_up(pool->scene->n_posts, pool->posts_per_job);

	pool->notes = calloc(n_jobs, sizeof(*pool->notes));
	if (!pool->notes)
		return false;
	for (uint32_t i = 0; i < n_workers && !pool->failed; i++)
		pool->failed = !start_worker(pool, &pool->workers[i], ctx->test->path, golden);
	if (!pool->failed)
		parallel_run(n_workers, n_jobs, play_job, pool);

	for (size_t i = 0; i < n_jobs; i++) {
		if (!pool->failed)
			notes_add_all(&ctx->replay->notes, &pool->notes[i]);
		notes_finish(&pool->notes[i]);
	}
	for (uint32_t i = 0; i < n_workers; i++) {
		replay_destroy(pool->workers[i].ctx.replay);
		case_finish(&pool->workers[i].test);
	}
	free(pool->notes);
	return !pool->failed;
}

static bool writes_back(const struct scene *scene)
{
	for (size_t i = 0; i < scene->n_buffers; i++) {
		if (scene->buffers[i].written)
			return true;
	}
	return false;
}

bool job_pool_check_posts(struct case_context *ctx, const struct golden *golden,
			  post_visitor *check)
{
	const struct scene *scene = ctx->replay->scene;
	const uint32_t n_threads = ctx->options->n_threads;
	const uint32_t max_workers = MIN(ctx->options->max_replays, MAX_WORKERS);
	const uint32_t n_workers = MIN(max_workers, scene->n_posts / MIN_POSTS_PER_WORKER);

	if (n_workers < 2 || writes_back(scene))
		return false;

	struct seeker seeker;
	struct error ignored;
	const bool ready = seeker_init(&seeker, scene, &ignored);
	struct job_pool pool = {
		.scene = scene,
		.post_index = seeker.post_index,
		.options = *ctx->options,
		.check = check,
		.posts_per_job =
			(uint32_t)div_up(scene->n_posts, (uint64_t)n_workers * JOBS_PER_WORKER),
	};

	pool.options.n_threads = n_threads / n_workers;

	bool passed = false;

	if (ready)
		passed = play_all(&pool, n_workers, ctx, golden);
	seeker_finish(&seeker);
	return passed;
}
