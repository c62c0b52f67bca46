/*
 * A pending call is the server's side of one open, ioctl, mmap or write, from the program's request
 * to the reply. It implements the operations of run/call.h over the call's channel, and never
 * blocks.
 */
#ifndef RUN_HOST_PENDING_CALL_H
#define RUN_HOST_PENDING_CALL_H

#include "run/host/transfer.h"

enum {
	/* The most calls that may be pending at once. A further call fails with -ENOMEM. */
	MAX_PENDING_CALLS = 1024,
};

/* All of a server's pending calls. The table starts zeroed, apart from `epoll` and `tag`. */
struct pending_call_table {
	int epoll;
	uint64_t tag; /* The epoll data of a call's channel is `tag` plus the call's slot. */
	struct pending_call *slots[MAX_PENDING_CALLS];
	size_t n_slots; /* One more than the highest slot that has ever been used. */
	struct transfer_budget budget;
};

enum pending_call_state {
	PENDING_READY,	 /* The call's handler can be run, or run again. */
	PENDING_RUNNING, /* The call's handler is running. */
	/* The handler needs memory or fds that the program has yet to send. */
	PENDING_TRANSFERRING,
	PENDING_PARKED,	  /* The device has kept the call, and will reply later. */
	PENDING_REPLYING, /* The reply's writes and fds are on their way to the program. */
};

struct pending_call {
	struct call call;
	enum pending_call_state state;
	void *file; /* The server's open file, or NULL once the call is parked or replied to. */
	struct wire_request request;
	/* The ioctl struct or the written text that came with the request, and its size. */
	char bytes[WIRE_TEXT_BYTES];
	size_t size;

	/* The remaining fields are private to pending_call.c. */

	/* The table that holds the call, or NULL once a parked call has outlived the server. */
	struct pending_call_table *table;
	size_t slot;
	int channel;  /* The call's socket to the program, or -1 once the program has gone. */
	bool watched; /* Whether the call's channel is in the server's epoll set. */
	/* The transfers that the handler needs before it can finish. */
	struct transfer_list requested;
	struct transfer_list replies; /* The writes and fds that go with the reply. */
	struct wire_command command;  /* The last command that was sent to the program. */
	/* The iovecs of a command or its answer: the header, and then the bytes of each span. */
	struct iovec parts[1 + WIRE_MAX_SPANS];
	int result, result_fd;
	/* The negative errno from queueing one of the reply's writes or fds, or 0. */
	int failure;
};

/*
 * Reads a request from `channel`, taking ownership of that fd, and adds a call to `table`, which
 * owns the call. Returns NULL if the request is malformed or there is no room for the call.
 */
struct pending_call *pending_call_create(struct pending_call_table *table, int channel, void *file);
/* Prepares the `struct call` of a ready call for a run of its handler. */
void pending_call_begin_handler(struct pending_call *pending);
/*
 * Acts on the handler's result by parking the call, requesting data or replying. May free the call.
 */
void pending_call_end_handler(struct pending_call *pending, int result);
/* Has a copy of `fd` sent with the call's result. Returns 0 or a negative errno. */
int pending_call_attach_fd(struct pending_call *pending, int fd);
/*
 * Reads the program's answer from a call's readable channel. The call may become ready or be freed.
 */
void pending_call_receive(struct pending_call *pending);
/*
 * Frees a call without replying. A parked call is only detached, and lives until its device
 * replies.
 */
void pending_call_abandon(struct pending_call *pending);

#endif
