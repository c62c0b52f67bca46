/*
 * A call is one ioctl in progress. A device reaches the program's memory and fds only through a
 * call's operations, which stand in for copy_from_user() and its kin, so a device can be tested
 * with no program.
 *
 * The server never waits for a program, so ioctl handlers are restartable. An operation whose data
 * has not arrived requests the data and returns CALL_AGAIN. The handler may request more, and then
 * returns CALL_AGAIN too, having changed nothing. Once all the data is there, the handler runs
 * again from its start.
 */
#ifndef RUN_CALL_H
#define RUN_CALL_H

#include "util/util.h"

/* Special values that an ioctl handler may return in place of a result or a negative errno. */
enum {
	/*
	 * The ioctl's handler must run again once the memory or fds that it asked the program for
	 * have arrived.
	 */
	CALL_AGAIN = -5000,
	/* The ioctl blocks: its handler keeps the call, and will use call_reply() later. */
	CALL_PARKED = -5001,
};

enum {
	/*
	 * The room for an ioctl's argument struct, which is more than any DRM or ADF ioctl needs.
	 */
	CALL_ARG_BYTES = 256,
	/* The most bytes that one call may read from the program. Reading more gives -ENOMEM. */
	CALL_MAX_BYTES = 4 << 20,
	/* The most fds that one call may take from the program. Taking more gives -EMFILE. */
	CALL_MAX_FDS = 512,
};

struct call;

struct call_ops {
	/* Reads the program's memory. Returns 0, -EFAULT, -ENOMEM or CALL_AGAIN. */
	int (*read)(struct call *call, uint64_t address, void *data, size_t size);
	/*
	 * Writes the program's memory. With `now`, the write happens just once, however often the
	 * ioctl's handler is restarted, and returns what the `read` operation would. Without `now`,
	 * the write returns 0 and is sent with the ioctl's reply, and a bad address turns the
	 * ioctl's result into -EFAULT.
	 */
	int (*write)(struct call *call, uint64_t address, const void *data, size_t size, bool now);
	/*
	 * Returns a copy of one of the program's fds, which the call owns and closes at the reply;
	 * or a negative errno such as -EBADF; or CALL_AGAIN.
	 */
	int (*take_fd)(struct call *call, int32_t fd);
	/*
	 * Gives the program a copy of `fd` with the reply, and stores the copy's number at
	 * `address` after the reply's other writes.
	 */
	int (*give_fd)(struct call *call, int fd, uint64_t address, bool close_on_exec);
	/*
	 * Sends the ioctl's result and frees the call. Replying is safe even if the program has
	 * gone.
	 */
	void (*reply)(struct call *call, int result);
};

struct call {
	const struct call_ops *ops;
	uint32_t request;
	uint64_t argument; /* The ioctl's third argument: a value, or an address in the program. */
	int32_t pid;

	/*
	 * If `arg_readable` is set, `arg` holds the _IOC_SIZE(request) bytes at the address
	 * `argument`, whatever the request's direction bits say, and then zeros. `arg` is reset
	 * each time that the handler runs, and the handler itself must write any changes back to
	 * the program.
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

/* Gives the program a copy of `fd`, which the caller still owns. Returns 0 or a negative errno. */
static inline int call_give_fd(struct call *call, int fd, uint64_t address, bool close_on_exec)
{
	return call->ops->give_fd(call, fd, address, close_on_exec);
}

static inline void call_reply(struct call *call, int result)
{
	call->ops->reply(call, result);
}

#endif
