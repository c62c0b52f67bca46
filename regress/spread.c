/*
 * Without write-back, a post depends on earlier ones only through the clock and the frame that is
 * left on screen. So each thread takes stretches of posts on a replay of its own, and never waits
 * for another. Failures are left to the run in order, so no report depends on the threads.
 */
#include "regress/spread.h"

#include <stdlib.h>

#include "replay/seek.h"
#include "util/parallel.h"

enum {
	MAX_WORKERS = 8, /* each has a copy of the buffers; further threads share its frames */
	LEAST_POSTS_EACH = 4,
	STRETCHES_EACH = 32,
};

struct worker {
	struct test_case test; /* takes the failure */
	struct case_run run;
	struct golden golden;
};

struct spread {
	const struct scene *scene;
	const struct index_entry *post_index;
	struct case_options options;
	post_visitor *check;
	uint32_t stretch;    /* in posts */
	struct notes *notes; /* of each stretch */
	atomic_bool failed;
	struct worker workers[MAX_WORKERS];
};

static bool play_post(const struct spread *spread, struct worker *worker, uint32_t post)
{
	struct replay *replay = worker->run.replay;

	golden_skip_posts(&worker->golden, post - replay->next);
	replay_skip_to(replay, post, &spread->post_index[post].before);
	worker->run.post = (int32_t)post;
	if (!replay_step(replay, REPLAY_FULL, &worker->run.error))
		return false;
	spread->check(&worker->golden, &worker->run);
	/* The moments come from a judgement that read no files. */
	return worker->test.status == CASE_PASSED &&
	       (replay->outcome.error == 0) == spread->post_index[post].accepted;
}

/* A thread is given its stretches in order. */
static void play_stretch(void *context, uint32_t thread, size_t index)
{
	struct spread *spread = context;
	struct worker *worker = &spread->workers[thread];
	struct replay *replay = worker->run.replay;
	const uint32_t first = (uint32_t)index * spread->stretch;
	const uint32_t end = MIN(first + spread->stretch, spread->scene->n_posts);
	const int64_t on_screen = spread->post_index[first].before.on_screen;

	if (!spread->failed && !spread->post_index[first].accepted && on_screen >= replay->next &&
	    !play_post(spread, worker, (uint32_t)on_screen))
		spread->failed = true;
	notes_finish(&replay->notes);
	for (uint32_t post = first; post < end && !spread->failed; post++) {
		if (*spread->options.stop || !play_post(spread, worker, post))
			spread->failed = true;
	}
	spread->notes[index] = replay->notes;
	replay->notes = (struct notes){ 0 };
}

static bool start_worker(struct spread *spread, struct worker *worker, const char *path,
			 const struct golden *golden)
{
	*worker = (struct worker){
		.test = { .path = strdup(path), .status = CASE_PASSED },
		.run = { .test = &worker->test, .options = &spread->options },
		.golden = *golden,
	};
	worker->run.replay = replay_create(spread->scene, &worker->run.error);
	if (!worker->run.replay || !worker->test.path)
		return false;
	malidp_device_set_param(worker->run.replay->device, MALIDP_PARAM_THREADS,
				spread->options.n_threads);
	return true;
}

static bool play_all(struct spread *spread, uint32_t n_workers, struct case_run *run,
		     const struct golden *golden)
{
	const size_t n_stretches = div_up(spread->scene->n_posts, spread->stretch);

	spread->notes = calloc(n_stretches, sizeof(*spread->notes));
	if (!spread->notes)
		return false;
	for (uint32_t i = 0; i < n_workers && !spread->failed; i++)
		spread->failed =
			!start_worker(spread, &spread->workers[i], run->test->path, golden);
	if (!spread->failed)
		parallel_run(n_workers, n_stretches, play_stretch, spread);

	for (size_t i = 0; i < n_stretches; i++) {
		if (!spread->failed)
			notes_add_all(&run->replay->notes, &spread->notes[i]);
		notes_finish(&spread->notes[i]);
	}
	for (uint32_t i = 0; i < n_workers; i++) {
		replay_destroy(spread->workers[i].run.replay);
		case_finish(&spread->workers[i].test);
	}
	free(spread->notes);
	return !spread->failed;
}

static bool writes_back(const struct scene *scene)
{
	for (size_t i = 0; i < scene->n_buffers; i++) {
		if (scene->buffers[i].written)
			return true;
	}
	return false;
}

bool spread_passes(struct case_run *run, const struct golden *golden, post_visitor *check)
{
	const struct scene *scene = run->replay->scene;
	const uint32_t n_threads = run->options->n_threads;
	const uint32_t max_workers = MIN(run->options->max_replays, MAX_WORKERS);
	const uint32_t n_workers = MIN(max_workers, scene->n_posts / LEAST_POSTS_EACH);

	if (n_workers < 2 || writes_back(scene))
		return false;

	struct seeker seeker;
	struct error ignored;
	const bool ready = seeker_init(&seeker, scene, &ignored);
	struct spread spread = {
		.scene = scene,
		.post_index = seeker.post_index,
		.options = *run->options,
		.check = check,
		.stretch = (uint32_t)div_up(scene->n_posts, (uint64_t)n_workers * STRETCHES_EACH),
	};

	spread.options.n_threads = n_threads / n_workers;

	const bool passed = ready && play_all(&spread, n_workers, run, golden);

	seeker_finish(&seeker);
	return passed;
}
