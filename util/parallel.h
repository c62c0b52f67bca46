/* Runs numbered jobs on a few threads. */
#ifndef UTIL_PARALLEL_H
#define UTIL_PARALLEL_H

#include <stddef.h>
#include <stdint.h>

enum {
	MAX_THREADS = 64
};

/* `thread` is below the number of threads, and no two jobs that run at once share it. */
typedef void parallel_job(void *context, uint32_t thread, size_t job);

/*
 * Starts jobs 0 to n_jobs - 1 in order and returns when all are done. The caller's thread takes
 * part, so the work gets done even if no other can be started.
 */
void parallel_run(uint32_t n_threads, size_t n_jobs, parallel_job *job, void *context);

/* The CPUs that this process may use, at most MAX_THREADS. */
uint32_t parallel_cpu_count(void);

#endif
