/*
 * The program's side of a call. The kernel does all the copying to and from the program's pointers,
 * so a bad one gives EFAULT and no crash. A signal does not end a call: it goes on after the
 * handler.
 */
#include <poll.h>
#include <pthread.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "run/preload/preload.h"

enum {
	HUNG_UP = -5000
}; /* beside the negative errnos */

static void *pointer(uint64_t address)
{
	// NOLINTNEXTLINE(performance-no-int-to-ptr)
	return (void *)(uintptr_t)address;
}

/* Waits for room even if the socket is non-blocking. Returns 0 or a negative errno. */
static int send_parts(int socket, struct iovec *parts, size_t n_parts, const struct wire_fds *fds)
{
	while (wire_send(socket, parts, n_parts, fds, 0) < 0) {
		if (errno == EAGAIN)
			poll(&(struct pollfd){ .fd = socket, .events = POLLOUT }, 1, -1);
		else if (errno != EINTR)
			return errno == EPIPE || errno == ECONNRESET ? HUNG_UP : -errno;
	}
	return 0;
}

static int answer(int channel, int32_t status)
{
	return send_parts(channel, &(struct iovec){ &status, sizeof(status) }, 1, NULL);
}

/* Puts the spans after the first part, and returns the number of parts. */
static size_t add_spans(const struct wire_order *order, struct iovec *parts)
{
	for (size_t i = 0; i < order->n_spans; i++)
		parts[1 + i] = (struct iovec){ pointer(order->spans[i].address),
					       (size_t)order->spans[i].size };
	return 1 + (size_t)order->n_spans;
}

static int send_memory(int channel, const struct wire_order *order)
{
	int32_t status = 0;
	struct iovec parts[1 + WIRE_MAX_SPANS] = { { &status, sizeof(status) } };

	return send_parts(channel, parts, add_spans(order, parts), NULL) ? answer(channel, -EFAULT)
									 : 0;
}

static int send_fds(int channel, const struct wire_order *order)
{
	int32_t status = 0;
	struct wire_fds fds = { .count = (size_t)order->n_spans };

	for (size_t i = 0; i < fds.count; i++) {
		fds.fds[i] = (int)order->spans[i].address;
		/* An fd that the program has just closed is likely to be the channel now. */
		if (fds.fds[i] == channel)
			return answer(channel, -EBADF);
	}
	return send_parts(channel, &(struct iovec){ &status, sizeof(status) }, 1, &fds)
		       ? answer(channel, -EBADF)
		       : 0;
}

static int keep_fd(int channel, const struct wire_order *order, int fd)
{
	void *place = pointer(order->spans[0].address);

	/* FIONREAD stores an int, so it tells whether we can. */
	if (NEXT(ioctl)(channel, FIONREAD, place) != 0) {
		close(fd);
		return -EFAULT;
	}
	memcpy(place, &fd, sizeof(fd));
	if (fd < 0)
		return -EMFILE;
	if (!order->value)
		fcntl(fd, F_SETFD, 0);
	return 0;
}

/* Takes the order that has been peeked at, storing its bytes. Returns 0 or a negative errno. */
static int take_order(int channel, struct wire_order *order, int *fd)
{
	struct iovec parts[1 + WIRE_MAX_SPANS] = { { order, sizeof(*order) } };
	const bool writes = order->action == WIRE_WRITE || order->action == WIRE_FINISH;
	struct wire_fds fds;

	*fd = -1;
	if (wire_receive(channel, parts, writes ? add_spans(order, parts) : 1, &fds,
			 MSG_CMSG_CLOEXEC) < 0) {
		/* An address outside user space is refused before the packet is taken. */
		recv(channel, order, sizeof(*order), MSG_DONTWAIT);
		return -EFAULT;
	}
	if (fds.count)
		*fd = fds.fds[0];
	return fds.lost ? -EMFILE : 0;
}

static int obey(int channel, int *given)
{
	for (;;) {
		struct wire_order order;
		const ssize_t size = recv(channel, &order, sizeof(order), MSG_PEEK);

		if (size < 0 && errno == EINTR)
			continue;
		if (size != sizeof(order))
			return HUNG_UP;

		int fd, status = take_order(channel, &order, &fd);

		switch (order.action) {
		case WIRE_READ:
			status = send_memory(channel, &order);
			break;
		case WIRE_WRITE:
			status = answer(channel, status);
			break;
		case WIRE_TAKE:
			status = send_fds(channel, &order);
			break;
		case WIRE_GIVE:
			status = answer(channel, keep_fd(channel, &order, fd));
			break;
		default:
			if (given)
				*given = fd;
			return status ? status : order.value;
		}
		/* If the server has gone, its last order may still be there to read. */
		if (status && status != HUNG_UP)
			return status;
	}
}

static int send_request(int fd, const int ends[2], struct wire_request *request, const void *bytes,
			size_t size)
{
	struct iovec parts[] = { { request, sizeof(*request) },
				 { pointer((uintptr_t)bytes), size } };
	int status = send_parts(ends[0], parts, 2, NULL);
	char mark = 0;

	/* An ioctl's argument need not be an address. */
	if (status == -EFAULT && request->call == WIRE_IOCTL)
		status = send_parts(ends[0], parts, 1, NULL);
	return status ? status
		      : send_parts(fd, &(struct iovec){ &mark, 1 }, 1,
				   &(struct wire_fds){ .fds = { ends[1] }, .count = 1 });
}

int call_server(int fd, struct wire_request request, const void *bytes, size_t size, int *given)
{
	const int saved = errno;
	int ends[2], cancel, result;

	if (given)
		*given = -1;
	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
		return -errno;
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel);
	result = send_request(fd, ends, &request, bytes, size);
	close(ends[1]);
	if (!result)
		result = obey(ends[0], given);
	close(ends[0]);
	pthread_setcancelstate(cancel, NULL);
	errno = saved;
	/* A server that has too many files takes a connection and hangs up. */
	if (result == HUNG_UP)
		return request.call == WIRE_OPEN ? -ENFILE : -ENODEV;
	return result;
}
