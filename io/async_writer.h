/* Writes files whose names we chose in the background, so that compressing one frame overlaps
 * drawing the next. */
#ifndef IO_ASYNC_WRITER_H
#define IO_ASYNC_WRITER_H

#include <pthread.h>

#include "io/file.h"
#include "util/image.h"

/* Each holds a frame, so this also bounds the memory. */
enum {
	ASYNC_WRITER_MAX_JOBS = 4
};

struct async_writer {
	struct write_job {
		pthread_t thread;
		bool running, failed;
		char *path;
		struct image image; /* for a PNG */
		struct bytes bytes; /* otherwise */
		struct error error;
	} jobs[ASYNC_WRITER_MAX_JOBS];
	uint32_t n_threads, next;
	bool started;
};

/* With one thread, files are written before the calls return. */
void async_writer_init(struct async_writer *writer, uint32_t n_threads);
/*
 * Either may report that an earlier file failed. async_writer_add_png() copies the image;
 * async_writer_add_bytes() takes the bytes over and frees them.
 */
bool async_writer_add_png(struct async_writer *writer, const char *path, const struct image *image,
			  struct error *error);
bool async_writer_add_bytes(struct async_writer *writer, const char *path, struct bytes bytes,
			    struct error *error);
/* Waits for every file. */
bool async_writer_finish(struct async_writer *writer, struct error *error);

#endif
