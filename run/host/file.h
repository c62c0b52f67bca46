/* One open of a node: what its calls mean, and the events that go out on it. */
#ifndef RUN_HOST_FILE_H
#define RUN_HOST_FILE_H

#include "run/host/exchange.h"
#include "run/node.h"

enum {
	FILE_MAX_EVENTS = 384
}; /* unread; the socket has room for more */

struct open_file {
	struct connection connection;
	const struct node *node;
	int socket;
	int event_cost; /* from file_event_cost() */

	bool opened;
	void *device_file;
	uint32_t sizes[FILE_MAX_EVENTS]; /* of the last events sent, as a ring */
	uint64_t n_sent;
};

/* What the kernel counts against a socket for each small message that is unread. */
int file_event_cost(void);
/* Runs the handler of a call, and returns what that does. */
int file_run(struct open_file *file, struct exchange *exchange);
/* For bytes that came outside any call. Returns 0 or a negative errno. */
int file_write_text(struct open_file *file, const char *text, size_t size);
/* Tells the device. The socket is left to the caller. */
void file_close(struct open_file *file);

#endif
