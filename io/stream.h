/*
 * Writing to a pipe or a terminal whose reader may stall, while still handling signals and
 * deadlines.
 */
#ifndef IO_STREAM_H
#define IO_STREAM_H

#include "io/file.h"

/* How much longer a blocked write may wait for its reader. */
enum stream_patience {
	STREAM_WAIT_FOREVER,
	/* Wait until the reader has taken nothing for STREAM_PATIENCE_MS. */
	STREAM_WAIT_WHILE_READ,
	STREAM_WAIT_BRIEFLY, /* Wait for STREAM_PATIENCE_MS in total. */
};

enum {
	STREAM_PATIENCE_MS = 2000
};

struct stream_waiter {
	/*
	 * A blocked write calls this many times a second. The callback may do other work meanwhile.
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
 * Returns a stream whose blocked writes consult `waiter`, on a duplicate of an fd that other
 * processes share. Returns NULL on error.
 */
FILE *stream_from_shared_fd(int fd, const struct stream_waiter *waiter);

#endif
