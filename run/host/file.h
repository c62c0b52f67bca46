/*
 * One open of a node. It passes the program's open, ioctl, mmap and write to the node's operations,
 * and carries the device's events to the program.
 */
#ifndef RUN_HOST_FILE_H
#define RUN_HOST_FILE_H

#include "run/host/pending_call.h"
#include "run/node.h"

enum {
	/* The most unread events that one file may have. The file's socket has room for more. */
	FILE_MAX_EVENTS = 384,
};

struct open_file {
	struct connection connection;
	const struct node *node;
	int socket;
	/*
	 * The socket memory that one unread event uses, which the server measures once with
	 * file_event_cost().
	 */
	int event_cost;

	/* Whether the device's handler for open() has succeeded for this file. */
	bool opened;
	void *device_file;
	uint32_t
		/* A ring buffer of the sizes of the last events that were sent to the program. */
		sizes[FILE_MAX_EVENTS];
	uint64_t n_sent;
};

/* Measures how many bytes the kernel charges to a socket for each small message that is unread. */
int file_event_cost(void);
/*
 * Runs the device's handler for a program's open, ioctl, mmap or write, and returns the handler's
 * result.
 */
int file_handle_call(struct open_file *file, struct pending_call *pending);
/* Passes text that a program wrote to the node's write operation. Returns 0 or a negative errno. */
int file_write_text(struct open_file *file, const char *text, size_t size);
/*
 * Tells the device that the file has been closed. The caller still has to close the file's socket.
 */
void file_close(struct open_file *file);

#endif
