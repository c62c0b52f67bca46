/*
 * Writes output files on background threads, so that compressing one frame overlaps drawing the
 * next. Whatever already has a file's name is replaced, even a link (see PATH_DERIVED).
 */
#ifndef IO_ASYNC_WRITER_H
#define IO_ASYNC_WRITER_H

#include <pthread.h>

#include "io/file.h"
#include "util/image.h"

/*
 * Each background write holds a copy of a frame, so the limit on their number also bounds memory
 * use.
 */
enum {
	ASYNC_WRITER_MAX_JOBS = 4
};

struct async_writer {
	struct write_job {
		pthread_t thread;
		bool running, failed;
		char *path;
		struct image image; /* The image to write, if the file is a PNG. */
		struct bytes bytes; /* The bytes to write, if the file is raw. */
		struct error error;
	} jobs[ASYNC_WRITER_MAX_JOBS];
	uint32_t n_threads, next;
	bool started;
};

/*
 * Prepares a background file writer. With one thread, each file is written before the call that
 * queues it returns.
 */
void async_writer_init(struct async_writer *writer, uint32_t n_threads);
/*
 * Queues a copy of an image to be written as a PNG file. A reported error may be from a file that
 * was queued earlier.
 */
bool async_writer_add_png(struct async_writer *writer, const char *path, const struct image *image,
			  struct error *error);
/*
 * Queues raw bytes to be written as a file, and takes ownership of them. A reported error may be
 * from a file that was queued earlier.
 */
bool async_writer_add_bytes(struct async_writer *writer, const char *path, struct bytes bytes,
			    struct error *error);
/*
 * Waits until every queued file is written, frees the writer's memory, and reports the first error.
 */
bool async_writer_finish(struct async_writer *writer, struct error *error);

#endif
