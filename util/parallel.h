/* A parallel for loop: runs numbered jobs on a few short-lived threads. */
#ifndef UTIL_PARALLEL_H
#define UTIL_PARALLEL_H

#include <stddef.h>
#include <stdint.h>

enum {
	MAX_THREADS = 64
};

/*
 * The callback that runs one job. `thread` is an index below the number of threads. Jobs that run
 * at the same time get different indices, so the index can select per-thread state.
 */
typedef void parallel_job(void *context, uint32_t thread, size_t job);

/*
 * Starts jobs 0 to n_jobs - 1 in order, and returns when all are done. The calling thread runs jobs
 * too, so the work gets done even if no other thread can be created.
 */
void parallel_run(uint32_t n_threads, size_t n_jobs, parallel_job *job, void *context);

/* Returns the number of CPUs that this process may run on, at most MAX_THREADS. */
uint32_t parallel_cpu_count(void);

#endif
