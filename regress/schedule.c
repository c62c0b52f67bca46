/*
 * Tests a suite's scenes in parallel. They start in the suite's order, with two exceptions, so that
 * neither the results nor the memory in use depend much on the number of threads:
 *
 *  - A scene waits until its buffers fit in MAX_PARALLEL_BYTES beside those of the scenes that are
 *    running. A large scene gets the threads that are left over, to draw its frames with.
 *  - Under --update, a scene that reads another's goldens waits until those have been written.
 */
#include <pthread.h>
#include <stdlib.h>

#include "io/text.h"
#include "regress/suite.h"
#include "util/parallel.h"
#include "util/scratch.h"

#define MAX_PARALLEL_BYTES (256 * MIB)

enum {
	/* Memory per pixel for a frame and the golden that it is compared with. */
	BYTES_PER_PIXEL = 8
};

struct scene_task {
	bool started, done;
	uint32_t n_threads, max_replays;
	/* The total memory that all the parallel replays of this scene need. */
	uint64_t bytes;
	/*
	 * Owned array with the indices of the scenes whose tests must finish before this scene's
	 * test starts.
	 */
	size_t *dependencies;
	size_t n_dependencies, dependency_capacity;
};

struct schedule {
	struct suite *suite;
	const struct case_options *options;
	suite_listener *listener;
	void *context;
	/* Owned array with the scheduling state of each test case. */
	struct scene_task *tasks;

	pthread_mutex_t lock;
	pthread_cond_t task_done;
	size_t first_unstarted, n_running, n_done, n_reported;
	uint64_t running_bytes;
};

/*
 * If a file is in a directory NAME.golden/, returns the path NAME, which the caller frees.
 * Otherwise returns NULL.
 */
static char *golden_stem_of(const char *path)
{
	char *target = path_follow_links(path);
	char *directory = target ? strndup(target, (size_t)(path_name(target) - target)) : NULL;
	char *stem = NULL;

	if (directory && text_ends_with(directory, ".golden/"))
		stem = strndup(directory, strlen(directory) - strlen(".golden/"));
	free(directory);
	free(target);
	return stem;
}

static bool owns_goldens(const char *scene_path, const char *stem)
{
	const char *name = path_name(scene_path), *wanted = path_name(stem);

	if (strncmp(name, wanted, strlen(wanted)) != 0)
		return false;

	char *path = text_format("%s%s", stem, name + strlen(wanted));
	const bool owns = path && strrchr(name, '.') == name + strlen(wanted) &&
			  is_same_file(path, scene_path);

	free(path);
	return owns;
}

static void add_dependency(struct scene_task *task, size_t other)
{
	for (size_t i = 0; i < task->n_dependencies; i++) {
		if (task->dependencies[i] == other)
			return;
	}

	size_t *dependencies = array_grow(task->dependencies, &task->dependency_capacity,
					  task->n_dependencies, sizeof(other));

	if (!dependencies)
		return;
	task->dependencies = dependencies;
	dependencies[task->n_dependencies++] = other;
}

static void add_dependencies_of_file(struct schedule *schedule, size_t index, const char *path)
{
	const struct suite *suite = schedule->suite;
	char *stem = path ? golden_stem_of(path) : NULL;

	for (size_t other = 0; stem && other < suite->count; other++) {
		if (other != index && owns_goldens(suite->cases[other].path, stem))
			add_dependency(&schedule->tasks[index], other);
	}
	free(stem);
}

static void plan_task(struct schedule *schedule, size_t index, uint32_t n_threads)
{
	const struct scene *scene = schedule->suite->cases[index].scene;
	struct scene_task *task = &schedule->tasks[index];

	if (!scene)
		return;

	const uint64_t bytes = scene->peak_bytes + (uint64_t)BYTES_PER_PIXEL *
							   scene->mode.hdisplay *
							   scene->mode.vdisplay;
	const uint64_t n_fitting = MAX(MAX_PARALLEL_BYTES / bytes, 1);
	const uint64_t n_side_by_side = MIN(n_fitting, schedule->suite->count);

	task->n_threads = (uint32_t)MAX(n_threads / n_side_by_side, 1);
	task->max_replays = (uint32_t)MIN(n_fitting / n_side_by_side, task->n_threads);
	task->bytes = bytes * task->max_replays;
	if (!schedule->options->update)
		return;
	for (size_t i = 0; i < scene->n_buffers; i++)
		add_dependencies_of_file(schedule, index, scene->buffers[i].path);
	for (uint32_t i = 0; i < scene->n_written; i++) {
		add_dependencies_of_file(
			schedule, index,
			expect_picture_path(scene->posts[i].expect, PICTURE_FRAME));
		add_dependencies_of_file(
			schedule, index,
			expect_picture_path(scene->posts[i].expect, PICTURE_WRITEBACK));
	}
}

static bool is_ready(const struct schedule *schedule, const struct scene_task *task)
{
	for (size_t i = 0; i < task->n_dependencies; i++) {
		if (!schedule->tasks[task->dependencies[i]].done)
			return false;
	}
	return !task->started;
}

/* Returns the scene to test next, or NULL if a running test must finish first. */
static struct scene_task *choose_task(const struct schedule *schedule)
{
	struct scene_task *first = &schedule->tasks[schedule->first_unstarted];

	for (struct scene_task *task = first; task < schedule->tasks + schedule->suite->count;
	     task++) {
		if (!is_ready(schedule, task))
			continue;
		if (schedule->n_running > 0 &&
		    schedule->running_bytes + task->bytes > MAX_PARALLEL_BYTES)
			return NULL;
		return task;
	}
	/*
	 * No scene is ready to be tested. If none is being tested either, the remaining scenes read
	 * each other's goldens in a cycle, and starting the first of them breaks that cycle.
	 */
	return schedule->n_running == 0 ? first : NULL;
}

/* Tests one scene. The caller holds `schedule->lock`, which is released during the test. */
static void execute_task(struct schedule *schedule, struct scene_task *task)
{
	struct suite *suite = schedule->suite;
	struct case_options options = *schedule->options;

	task->started = true;
	schedule->n_running++;
	schedule->running_bytes += task->bytes;
	while (schedule->first_unstarted < suite->count &&
	       schedule->tasks[schedule->first_unstarted].started)
		schedule->first_unstarted++;
	pthread_mutex_unlock(&schedule->lock);

	options.n_threads = task->n_threads;
	options.max_replays = task->max_replays;
	case_execute(&suite->cases[task - schedule->tasks], &options);

	pthread_mutex_lock(&schedule->lock);
	task->done = true;
	schedule->n_running--;
	schedule->running_bytes -= task->bytes;
	schedule->n_done++;
	pthread_cond_broadcast(&schedule->task_done);
}

static void notify_listener(struct schedule *schedule)
{
	const struct suite *suite = schedule->suite;

	while (schedule->n_reported < suite->count && schedule->tasks[schedule->n_reported].done &&
	       !*schedule->options->stop)
		schedule->listener(schedule->context, &suite->cases[schedule->n_reported++],
				   schedule->n_done);
	schedule->listener(schedule->context, NULL, schedule->n_done);
}

static void worker_main(void *context, uint32_t thread UNUSED, size_t job UNUSED)
{
	struct schedule *schedule = context;

	pthread_mutex_lock(&schedule->lock);
	while (schedule->first_unstarted < schedule->suite->count && !*schedule->options->stop) {
		struct scene_task *task = choose_task(schedule);

		if (!task) {
			pthread_cond_wait(&schedule->task_done, &schedule->lock);
			continue;
		}
		execute_task(schedule, task);
		notify_listener(schedule);
	}
	pthread_mutex_unlock(&schedule->lock);
}

bool suite_execute(struct suite *suite, const struct case_options *options, uint32_t n_threads,
		   suite_listener *listener, void *context, struct error *error)
{
	struct schedule schedule = {
		.suite = suite,
		.options = options,
		.listener = listener,
		.context = context,
		.tasks = calloc(suite->count + 1, sizeof(struct scene_task)),
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.task_done = PTHREAD_COND_INITIALIZER,
	};

	if (!schedule.tasks)
		return fail_memory(error);
	for (size_t i = 0; i < suite->count; i++)
		plan_task(&schedule, i, n_threads);
	parallel_run(n_threads, MIN(n_threads, suite->count), worker_main, &schedule);
	for (size_t i = 0; i < suite->count; i++)
		free(schedule.tasks[i].dependencies);
	free(schedule.tasks);
	return true;
}
