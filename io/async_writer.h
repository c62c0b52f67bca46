/*
 * Writes output files on background threads, so that compressing one frame overlaps drawing the
 * next. The files' names are PATH_DERIVED.
 */
#ifndef IO_ASYNC_WRITER_H
#define IO_ASYNC_WRITER_H

#include <pthread.h>

#include "io/file.h"
#include "util/image.h"

/* Each write job holds a copy of a frame, so this limit also bounds the memory. */
enum {
	ASYNC_WRITER_MAX_JOBS = 4
};

struct async_writer {
	struct write_job {
		pthread_t thread;
		bool running, failed;
		char *path;
		struct image image; /* The picture, if the job writes a PNG. */
		struct bytes bytes; /* The content, if the job writes raw bytes. */
		struct error error;
	} jobs[ASYNC_WRITER_MAX_JOBS];
	uint32_t n_threads, next;
	bool started;
};

/* Prepares a writer. With one thread, each file is written before the call that adds it returns. */
void async_writer_init(struct async_writer *writer, uint32_t n_threads);
/* Queues a copy of an image as a PNG file. The error may be that of an earlier file. */
bool async_writer_add_png(struct async_writer *writer, const char *path, const struct image *image,
			  struct error *error);
/*
 * Queues raw bytes as a file, and takes ownership of them. The error may be that of an earlier
 * file.
 */
bool async_writer_add_bytes(struct async_writer *writer, const char *path, struct bytes bytes,
			    struct error *error);
/*
 * Waits until every queued file is written, frees the writer's memory, and reports the first error.
 */
bool async_writer_finish(struct async_writer *writer, struct error *error);

#endif
