#include "util/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "util/util.h"

struct work {
	parallel_job *job;
	void *context;
	size_t n_jobs;
	atomic_size_t next_job;
	atomic_uint next_thread;
};

static void *work_until_done(void *argument)
{
	struct work *work = argument;
	const uint32_t thread = work->next_thread++;

	for (size_t job = work->next_job++; job < work->n_jobs; job = work->next_job++)
		work->job(work->context, thread, job);
	return NULL;
}

void parallel_run(uint32_t n_threads, size_t n_jobs, parallel_job *job, void *context)
{
	struct work work = { .job = job, .context = context, .n_jobs = n_jobs };
	const size_t wanted = MIN(MIN(n_threads, MAX_THREADS), n_jobs);
	pthread_t others[MAX_THREADS];
	size_t started = 0;

	while (started + 1 < wanted &&
	       pthread_create(&others[started], NULL, work_until_done, &work) == 0)
		started++;
	work_until_done(&work);
	while (started > 0)
		pthread_join(others[--started], NULL);
}

uint32_t parallel_cpu_count(void)
{
	cpu_set_t cpus;

	if (sched_getaffinity(0, sizeof(cpus), &cpus) != 0)
		return 1;
	return (uint32_t)clamp(CPU_COUNT(&cpus), 1, MAX_THREADS);
}
