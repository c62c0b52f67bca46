/* Writing to a pipe or a terminal whose reader may stall, without going deaf meanwhile. */
#ifndef IO_STREAM_H
#define IO_STREAM_H

#include "io/file.h"

/* How much longer a write may wait for its reader. */
enum stream_patience {
	STREAM_WAIT_FOREVER,
	STREAM_WAIT_WHILE_READ, /* until the reader has taken nothing for STREAM_PATIENCE_MS */
	STREAM_WAIT_BRIEFLY,	/* for STREAM_PATIENCE_MS in all */
};

enum {
	STREAM_PATIENCE_MS = 2000
};

struct stream_waiter {
	/* Called many times a second while a write waits. It may attend to other things. */
	enum stream_patience (*poll)(void *context);
	void *context;
};

/*
 * As atomic_file_open() with PATH_USER_STREAM. If the path names a pipe or a device, writes ask
 * `waiter` how long to wait, and fail with ECANCELED once that is over. A FIFO need not have a
 * reader yet. The waiter must outlive the sink, and may be NULL.
 */
bool atomic_file_open_waiting(struct atomic_file *out, const char *path,
			      const struct stream_waiter *waiter, struct error *error);
/* Such a stream on a duplicate of an fd that other processes share. Returns NULL on error. */
FILE *stream_from_shared_fd(int fd, const struct stream_waiter *waiter);

#endif
