/*
 * A pending call is the server's side of one open, ioctl, mmap or write, from the program's request
 * to the reply. It implements the operations of run/call.h over a socket that serves that call
 * alone, and never blocks.
 */
#ifndef RUN_HOST_PENDING_CALL_H
#define RUN_HOST_PENDING_CALL_H

#include "run/host/transfer.h"

enum {
	/*
	 * The most opens, ioctls, mmaps and writes that may await a reply at once. A further one
	 * fails with -ENOMEM.
	 */
	MAX_PENDING_CALLS = 1024,
};

/*
 * All of the opens, ioctls, mmaps and writes that the server has yet to reply to. The table starts
 * zeroed, apart from `epoll` and `tag`.
 */
struct pending_call_table {
	int epoll;
	/* The epoll data of a pending call's socket is `tag` plus the call's index in `slots`. */
	uint64_t tag;
	struct pending_call *slots[MAX_PENDING_CALLS];
	/* One more than the highest index in `slots` that has ever held a call. */
	size_t n_slots;
	struct transfer_budget budget;
};

enum pending_call_state {
	/* The device's handler for the call is ready to run, or to run again. */
	PENDING_READY,
	PENDING_RUNNING, /* The device's handler for the call is running. */
	/* The ioctl's handler needs memory or fds that the program has yet to send. */
	PENDING_TRANSFERRING,
	/* The ioctl is blocked: the device has kept the call, and will reply later. */
	PENDING_PARKED,
	/* The memory writes and fds of the ioctl's reply are on their way to the program. */
	PENDING_REPLYING,
};

struct pending_call {
	struct call call;
	enum pending_call_state state;
	/*
	 * The open file that the ioctl or other call was made on, or NULL once the call has blocked
	 * in the device or been replied to.
	 */
	void *file;
	struct wire_request request;
	/*
	 * The ioctl's struct or the write()'s text that the program sent with its request, and its
	 * size.
	 */
	char bytes[WIRE_TEXT_BYTES];
	size_t size;

	/* The remaining fields are private to pending_call.c. */

	/*
	 * The server's table of pending calls, or NULL once a blocked ioctl has outlived the
	 * server.
	 */
	struct pending_call_table *table;
	size_t slot;
	/*
	 * The socket that carries this one call to and from the program, or -1 once the program has
	 * gone.
	 */
	int channel;
	bool watched; /* Whether the pending call's socket is in the server's epoll set. */
	/*
	 * The transfers of the program's memory and fds that the ioctl's handler needs before it
	 * can finish.
	 */
	struct transfer_list requested;
	/* The memory writes and fds that go to the program with the ioctl's reply. */
	struct transfer_list replies;
	/*
	 * The last command, such as to read memory, that the server sent to the program's preload
	 * library.
	 */
	struct wire_command command;
	/*
	 * The iovecs of a command to the preload library, or of its answer: the header, and then
	 * the bytes of each range of the program's memory.
	 */
	struct iovec parts[1 + WIRE_MAX_SPANS];
	int result, result_fd;
	/* The negative errno from queueing a memory write or an fd for the ioctl's reply, or 0. */
	int failure;
};

/*
 * Reads the preload library's request from the socket `channel`, taking ownership of that fd, and
 * adds a pending call to `table`, which owns the call. Returns NULL if the request is malformed or
 * the table has no room.
 */
struct pending_call *pending_call_create(struct pending_call_table *table, int channel, void *file);
/* Prepares the `struct call` that an ioctl handler receives, before each run of the handler. */
void pending_call_begin_handler(struct pending_call *pending);
/*
 * Acts on the result of an ioctl's handler: leaves the ioctl blocked, asks the program for the data
 * that the handler needs, or replies. May free the pending call.
 */
void pending_call_end_handler(struct pending_call *pending, int result);
/*
 * Has a copy of `fd` sent to the program with a pending call's result. Returns 0 or a negative
 * errno.
 */
int pending_call_attach_fd(struct pending_call *pending, int fd);
/*
 * Reads the preload library's answer from a pending call's socket, which is readable. The call may
 * become ready for its handler, or be freed.
 */
void pending_call_receive(struct pending_call *pending);
/*
 * Frees a pending call without replying. An ioctl that is blocked in the device is only detached
 * from the server, and lives until the device replies.
 */
void pending_call_abandon(struct pending_call *pending);

#endif
