/*
 * Writing to a pipe or a terminal whose reader may stall, while still handling signals and
 * deadlines.
 */
#ifndef IO_STREAM_H
#define IO_STREAM_H

#include "io/file.h"

/* How much longer a blocked write to a pipe or terminal may wait for the reader. */
enum stream_patience {
	STREAM_WAIT_FOREVER,
	/* Wait until the pipe's reader has read nothing for STREAM_PATIENCE_MS. */
	STREAM_WAIT_WHILE_READ,
	STREAM_WAIT_BRIEFLY, /* Wait for the pipe's reader for STREAM_PATIENCE_MS in total. */
};

enum {
	STREAM_PATIENCE_MS = 2000
};

struct stream_waiter {
	/*
	 * A callback that a blocked write calls many times a second, to ask how long to wait. It
	 * may do other work meanwhile.
	 */
	enum stream_patience (*poll)(void *context);
	void *context;
};

/*
 * Opens an output as atomic_file_open() does with PATH_USER_STREAM. If the path names a pipe or a
 * device, each blocked write asks `waiter` how long to wait, and then fails with ECANCELED. A FIFO
 * need not have a reader yet. The waiter may be NULL, and must otherwise outlive the file.
 */
bool atomic_file_open_waiting(struct atomic_file *out, const char *path,
			      const struct stream_waiter *waiter, struct error *error);
/*
 * Returns a stdio stream on a duplicate of an fd that other processes share. A blocked write asks
 * `waiter` how long to wait. Returns NULL on error.
 */
FILE *stream_from_shared_fd(int fd, const struct stream_waiter *waiter);

#endif
