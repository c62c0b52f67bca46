/*
 * The program's side of a call. The kernel does all the copying to and from the program's pointers,
 * so a bad pointer gives EFAULT and no crash. A signal does not interrupt a call, which continues
 * after the signal handler returns.
 */
#include <poll.h>
#include <pthread.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "run/preload/preload.h"

enum {
	/*
	 * The result, distinct from any errno, that means that the server in malidp-sim has hung
	 * up.
	 */
	HUNG_UP = -5000,
};

static void *pointer(uint64_t address)
{
	// NOLINTNEXTLINE(performance-no-int-to-ptr)
	return (void *)(uintptr_t)address;
}

/*
 * Sends a message, waiting even on a non-blocking socket. Returns 0, HUNG_UP or a negative errno.
 */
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

static int send_answer(int channel, int32_t status)
{
	return send_parts(channel, &(struct iovec){ &status, sizeof(status) }, 1, NULL);
}

/*
 * Points the iovecs after the first at the memory ranges that the server's command names, and
 * returns the number of iovecs.
 */
static size_t add_spans(const struct wire_command *command, struct iovec *parts)
{
	for (size_t i = 0; i < command->n_spans; i++)
		parts[1 + i] = (struct iovec){ pointer(command->spans[i].address),
					       (size_t)command->spans[i].size };
	return 1 + (size_t)command->n_spans;
}

static int send_memory(int channel, const struct wire_command *command)
{
	int32_t status = 0;
	struct iovec parts[1 + WIRE_MAX_SPANS] = { { &status, sizeof(status) } };

	if (send_parts(channel, parts, add_spans(command, parts), NULL) != 0)
		return send_answer(channel, -EFAULT);
	return 0;
}

static int send_fds(int channel, const struct wire_command *command)
{
	int32_t status = 0;
	struct wire_fds fds = { .count = (size_t)command->n_spans };

	for (size_t i = 0; i < fds.count; i++) {
		fds.fds[i] = (int)command->spans[i].address;
		/*
		 * The socket that the preload library opens for the ioctl is likely to reuse the
		 * number of an fd that was just closed.
		 */
		if (fds.fds[i] == channel)
			return send_answer(channel, -EBADF);
	}
	if (send_parts(channel, &(struct iovec){ &status, sizeof(status) }, 1, &fds) != 0)
		return send_answer(channel, -EBADF);
	return 0;
}

static int install_fd(int channel, const struct wire_command *command, int fd)
{
	void *destination = pointer(command->spans[0].address);

	/* FIONREAD stores an int, so it tests whether the program's address is writable. */
	if (NEXT(ioctl)(channel, FIONREAD, destination) != 0) {
		close(fd);
		return -EFAULT;
	}
	memcpy(destination, &fd, sizeof(fd));
	if (fd < 0)
		return -EMFILE;
	if (!command->value)
		fcntl(fd, F_SETFD, 0);
	return 0;
}

/*
 * Receives the server's command that has been peeked at, and has the kernel store any bytes that
 * the command writes straight into the program's memory. Returns 0 or a negative errno.
 */
static int receive_command(int channel, struct wire_command *command, int *fd)
{
	struct iovec parts[1 + WIRE_MAX_SPANS] = { { command, sizeof(*command) } };
	const bool writes = command->action == WIRE_WRITE || command->action == WIRE_FINISH;
	struct wire_fds fds;

	*fd = -1;

	const size_t n_parts = writes ? add_spans(command, parts) : 1;

	if (wire_receive(channel, parts, n_parts, &fds, MSG_CMSG_CLOEXEC) < 0) {
		/*
		 * recvmsg() rejects a buffer address outside user space without consuming the
		 * packet.
		 */
		recv(channel, command, sizeof(*command), MSG_DONTWAIT);
		return -EFAULT;
	}
	if (fds.count)
		*fd = fds.fds[0];
	return fds.lost ? -EMFILE : 0;
}

/*
 * Carries out the server's commands to copy memory and fds until the program's call finishes, and
 * returns the call's result.
 */
static int run_commands(int channel, int *result_fd)
{
	for (;;) {
		struct wire_command command;
		const ssize_t size = recv(channel, &command, sizeof(command), MSG_PEEK);

		if (size < 0 && errno == EINTR)
			continue;
		if (size != sizeof(command))
			return HUNG_UP;

		int fd, status = receive_command(channel, &command, &fd);

		switch (command.action) {
		case WIRE_READ:
			status = send_memory(channel, &command);
			break;
		case WIRE_WRITE:
			status = send_answer(channel, status);
			break;
		case WIRE_TAKE:
			status = send_fds(channel, &command);
			break;
		case WIRE_GIVE:
			status = send_answer(channel, install_fd(channel, &command, fd));
			break;
		default:
			if (result_fd)
				*result_fd = fd;
			return status ? status : command.value;
		}
		/*
		 * If the server has hung up, the last command that it sent may still be in the
		 * socket to read.
		 */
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
	if (status)
		return status;
	return send_parts(fd, &(struct iovec){ &mark, 1 }, 1,
			  &(struct wire_fds){ .fds = { ends[1] }, .count = 1 });
}

int call_server(int fd, struct wire_request request, const void *bytes, size_t size, int *result_fd)
{
	const int saved = errno;
	int ends[2], cancel, result;

	if (result_fd)
		*result_fd = -1;
	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
		return -errno;
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel);
	result = send_request(fd, ends, &request, bytes, size);
	close(ends[1]);
	if (!result)
		result = run_commands(ends[0], result_fd);
	close(ends[0]);
	pthread_setcancelstate(cancel, NULL);
	errno = saved;
	/* A server that has too many open files accepts a connection and then hangs up. */
	if (result == HUNG_UP)
		return request.call == WIRE_OPEN ? -ENFILE : -ENODEV;
	return result;
}
