#include "util/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "util/util.h"

struct job_queue {
	parallel_job *job;
	void *context;
	size_t n_jobs;
	atomic_size_t next_job;
	atomic_uint next_thread;
};

static void *run_jobs(void *argument)
{
	struct job_queue *queue = argument;
	const uint32_t thread = queue->next_thread++;

	for (size_t job = queue->next_job++; job < queue->n_jobs; job = queue->next_job++)
		queue->job(queue->context, thread, job);
	return NULL;
}

void parallel_run(uint32_t n_threads, size_t n_jobs, parallel_job *job, void *context)
{
	struct job_queue queue = { .job = job, .context = context, .n_jobs = n_jobs };
	const size_t wanted = MIN(MIN(n_threads, MAX_THREADS), n_jobs);
	pthread_t threads[MAX_THREADS];
	size_t started = 0;

	for (; started + 1 < wanted; started++) {
		if (pthread_create(&threads[started], NULL, run_jobs, &queue) != 0)
			break;
	}
	run_jobs(&queue);
	while (started > 0)
		pthread_join(threads[--started], NULL);
}

uint32_t parallel_cpu_count(void)
{
	cpu_set_t cpus;

	if (sched_getaffinity(0, sizeof(cpus), &cpus) != 0)
		return 1;
	return (uint32_t)clamp(CPU_COUNT(&cpus), 1, MAX_THREADS);
}
