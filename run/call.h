/*
 * One ioctl in progress. A device reaches the program only through these operations, so it can be
 * tested without one.
 *
 * The server never waits for a program. An operation whose answer has not come yet asks for it and
 * returns CALL_AGAIN. The handler may ask for more, and then returns CALL_AGAIN too, having changed
 * nothing. It is run again from its start once the answers are there.
 */
#ifndef RUN_CALL_H
#define RUN_CALL_H

#include "util/util.h"

/* Beside 0 and the negative errnos. */
enum {
	CALL_AGAIN = -5000,
	CALL_PARKED = -5001, /* the handler keeps the call, and will use call_reply() later */
};

enum {
	CALL_ARG_BYTES = 256,	  /* more than any ioctl's struct */
	CALL_MAX_BYTES = 4 << 20, /* that one call may read; past it, reading gives -ENOMEM */
	CALL_MAX_FDS = 512,	  /* that it may take; past it, -EMFILE */
};

struct call;

struct call_ops {
	/* Returns 0, -EFAULT or CALL_AGAIN. */
	int (*read)(struct call *call, uint64_t address, void *data, size_t size);
	/*
	 * With `now` it returns as reading does, and happens once however often the handler runs.
	 * Otherwise it returns 0 and goes with the reply, which a bad address turns into -EFAULT.
	 */
	int (*write)(struct call *call, uint64_t address, const void *data, size_t size, bool now);
	/* Our copy of one of the program's fds, until the reply; or -EBADF or CALL_AGAIN. */
	int (*take_fd)(struct call *call, int32_t fd);
	/*
	 * With the reply, and after its writes, the program gets a copy, and its number at
	 * `address`.
	 */
	int (*give_fd)(struct call *call, int fd, uint64_t address, bool close_on_exec);
	/* Ends and frees the call. It is safe even if the program has gone. */
	void (*reply)(struct call *call, int result);
};

struct call {
	const struct call_ops *ops;
	uint32_t request;
	uint64_t argument; /* the ioctl's third argument: a value, or the address of `arg` */
	int32_t pid;

	/*
	 * The _IOC_SIZE(request) bytes at that address, whatever the direction bits say, and zeros
	 * after them. They are fresh each time that the handler runs. The handler writes them back.
	 */
	bool arg_readable;
	union {
		uint8_t bytes[CALL_ARG_BYTES];
		uint64_t aligned;
	} arg;
};

static inline int call_read(struct call *call, uint64_t address, void *data, size_t size)
{
	return size ? call->ops->read(call, address, data, size) : 0;
}

static inline int call_write(struct call *call, uint64_t address, const void *data, size_t size)
{
	return size ? call->ops->write(call, address, data, size, false) : 0;
}

static inline int call_write_now(struct call *call, uint64_t address, const void *data, size_t size)
{
	return call->ops->write(call, address, data, size, true);
}

static inline int call_take_fd(struct call *call, int32_t fd)
{
	return call->ops->take_fd(call, fd);
}

/* The caller keeps its own fd. Returns 0 or a negative errno. */
static inline int call_give_fd(struct call *call, int fd, uint64_t address, bool close_on_exec)
{
	return call->ops->give_fd(call, fd, address, close_on_exec);
}

static inline void call_reply(struct call *call, int result)
{
	call->ops->reply(call, result);
}

#endif
