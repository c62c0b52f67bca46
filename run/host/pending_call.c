#include "run/host/pending_call.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <unistd.h>

_Static_assert((int)WIRE_ARG_BYTES == CALL_ARG_BYTES, "an ioctl's struct comes with its request");

enum {
	/*
	 * The most transfers of memory or fds that one ioctl handler may request from the program,
	 * since their list is searched linearly.
	 */
	MAX_REQUESTED = 4096,
};

static struct pending_call *pending_from_call(struct call *call)
{
	return (struct pending_call *)call;
}

static void close_channel(struct pending_call *pending)
{
	/*
	 * The program may hold a copy of the server's end of the socket, so close() alone may not
	 * remove that socket from epoll.
	 */
	if (pending->watched)
		epoll_ctl(pending->table->epoll, EPOLL_CTL_DEL, pending->channel, NULL);
	if (pending->channel >= 0)
		close(pending->channel);
	pending->watched = false;
	pending->channel = -1;
}

static void destroy(struct pending_call *pending)
{
	close_channel(pending);
	transfer_list_clear(&pending->requested);
	transfer_list_clear(&pending->replies);
	if (pending->result_fd >= 0)
		close(pending->result_fd);
	if (pending->table)
		pending->table->slots[pending->slot] = NULL;
	free(pending);
}

static bool watch(struct pending_call *pending)
{
	struct epoll_event event = { EPOLLIN, { .u64 = pending->table->tag + pending->slot } };

	if (pending->watched)
		return true;
	if (epoll_ctl(pending->table->epoll, EPOLL_CTL_ADD, pending->channel, &event) != 0)
		return false;
	pending->watched = true;
	return true;
}

/*
 * Sends the preload library the next command for a list of memory and fd transfers. The pending
 * call is freed after the last command of its reply, or if the command cannot be sent.
 */
static void send_command(struct pending_call *pending, const struct transfer_list *list)
{
	struct wire_command *command = &pending->command;
	const bool is_last = transfer_list_next_command(list, command, pending->parts + 1);
	const bool writes = command->action == WIRE_WRITE;
	const bool finishes = pending->state == PENDING_REPLYING && is_last && writes;
	struct wire_fds fds = { .fds = { -1 } };

	if (finishes) {
		command->action = WIRE_FINISH;
		command->value = pending->result;
		fds.fds[0] = pending->result_fd;
	} else if (command->action == WIRE_GIVE) {
		fds.fds[0] = list->unanswered->fd;
	}
	fds.count = fds.fds[0] >= 0;
	pending->parts[0] = (struct iovec){ command, sizeof(*command) };
	if (!finishes && !watch(pending)) {
		destroy(pending);
		return;
	}

	const size_t n_parts = 1 + (writes ? (size_t)command->n_spans : 0);
	const ssize_t sent =
		wire_send(pending->channel, pending->parts, n_parts, &fds, MSG_DONTWAIT);

	if (sent < 0 || finishes)
		destroy(pending);
}

/*
 * Returns the status of a transfer of memory or an fd that an ioctl handler needs before it can
 * finish. A transfer that has not been requested before is queued, and gives CALL_AGAIN.
 */
static int request_transfer(struct pending_call *pending, enum wire_action action, uint64_t address,
			    const void *data, size_t size, const struct transfer **found)
{
	struct transfer_list *requested = &pending->requested;

	*found = transfer_list_find(requested, action, address, size);
	if (*found)
		return (*found)->status;
	if (pending->state != PENDING_RUNNING)
		return -EFAULT;
	if (size > CALL_MAX_BYTES - requested->bytes || requested->count >= MAX_REQUESTED)
		return -ENOMEM;

	const int status = transfer_list_add(requested, action, address, data, size);

	return status ? status : CALL_AGAIN;
}

static int read_memory(struct call *call, uint64_t address, void *data, size_t size)
{
	const struct transfer *transfer;
	const int status = request_transfer(pending_from_call(call), WIRE_READ, address, NULL, size,
					    &transfer);

	if (!status)
		memcpy(data, transfer->data, size);
	return status;
}

static int add_reply(struct pending_call *pending, enum wire_action action, uint64_t address,
		     const void *data, size_t size)
{
	int status = -ENODEV;

	if (pending->table)
		status = transfer_list_add(&pending->replies, action, address, data, size);
	if (status)
		pending->failure = status;
	return status;
}

static int write_memory(struct call *call, uint64_t address, const void *data, size_t size,
			bool now)
{
	const struct transfer *transfer;

	if (now)
		return request_transfer(pending_from_call(call), WIRE_WRITE, address, data, size,
					&transfer);
	add_reply(pending_from_call(call), WIRE_WRITE, address, data, size);
	return 0;
}

static int take_fd(struct call *call, int32_t fd)
{
	const struct transfer *transfer;

	if (fd < 0)
		return -EBADF;

	const int status = request_transfer(pending_from_call(call), WIRE_TAKE, (uint64_t)fd, NULL,
					    0, &transfer);

	return status ? status : transfer->fd;
}

static int give_fd(struct call *call, int fd, uint64_t address, bool close_on_exec)
{
	struct pending_call *pending = pending_from_call(call);
	const int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);

	if (copy < 0)
		return -errno;

	const int status = add_reply(pending, WIRE_GIVE, address, NULL, 0);

	if (status) {
		close(copy);
		return status;
	}
	pending->replies.last->fd = copy;
	pending->replies.last->close_on_exec = close_on_exec;
	return 0;
}

static void start_reply(struct pending_call *pending, int result)
{
	pending->state = PENDING_REPLYING;
	pending->file = NULL;
	pending->result = pending->failure ? pending->failure : result;
	transfer_list_clear(&pending->requested);
	if (pending->failure)
		transfer_list_clear(&pending->replies);
	transfer_list_put_fds_last(&pending->replies);
	if (pending->channel < 0)
		destroy(pending);
	else
		send_command(pending, &pending->replies);
}

static void reply(struct call *call, int result)
{
	struct pending_call *pending = pending_from_call(call);

	/*
	 * An ioctl handler may reply to its call before it has returned CALL_PARKED to defer the
	 * reply.
	 */
	if (pending->state == PENDING_RUNNING)
		pending->result = result;
	else
		start_reply(pending, result);
}

static const struct call_ops ops = {
	.read = read_memory,
	.write = write_memory,
	.take_fd = take_fd,
	.give_fd = give_fd,
	.reply = reply,
};

static bool read_request(struct pending_call *pending)
{
	struct iovec parts[] = { { &pending->request, sizeof(pending->request) },
				 { pending->bytes, sizeof(pending->bytes) - 1 } };
	struct ucred peer;
	int type;

	if (getsockopt(pending->channel, SOL_SOCKET, SO_TYPE, &type,
		       &(socklen_t){ sizeof(type) }) != 0)
		return false;
	if (type != SOCK_SEQPACKET)
		return false;
	if (getsockopt(pending->channel, SOL_SOCKET, SO_PEERCRED, &peer,
		       &(socklen_t){ sizeof(peer) }) != 0)
		return false;

	const ssize_t size =
		recvmsg(pending->channel, &(struct msghdr){ .msg_iov = parts, .msg_iovlen = 2 },
			MSG_DONTWAIT);

	if (size < (ssize_t)sizeof(pending->request))
		return false;
	pending->size = (size_t)size - sizeof(pending->request);
	pending->call.pid = peer.pid;
	return true;
}

/* Fails a program's call with -ENOMEM without running its handler, and closes the call's socket. */
static void reject_call(int channel)
{
	const struct wire_command rejection = { .action = WIRE_FINISH, .value = -ENOMEM };

	/*
	 * Closing the socket with the program's request unread would reset the connection, and the
	 * program would lose the -ENOMEM reply.
	 */
	recv(channel, NULL, 0, MSG_DONTWAIT);
	send(channel, &rejection, sizeof(rejection), MSG_DONTWAIT | MSG_NOSIGNAL);
	close(channel);
}

struct pending_call *pending_call_create(struct pending_call_table *table, int channel, void *file)
{
	struct pending_call *pending = NULL;
	size_t slot = 0;

	while (slot < MAX_PENDING_CALLS && table->slots[slot])
		slot++;
	if (slot < MAX_PENDING_CALLS)
		pending = calloc(1, sizeof(*pending));
	if (!pending) {
		reject_call(channel);
		return NULL;
	}
	pending->call.ops = &ops;
	pending->file = file;
	pending->table = table;
	pending->slot = slot;
	pending->channel = channel;
	pending->requested.budget = pending->replies.budget = &table->budget;
	pending->result_fd = -1;
	if (!read_request(pending)) {
		destroy(pending);
		return NULL;
	}
	table->slots[slot] = pending;
	table->n_slots = MAX(table->n_slots, slot + 1);
	return pending;
}

void pending_call_begin_handler(struct pending_call *pending)
{
	struct call *call = &pending->call;
	const size_t size = MIN((size_t)_IOC_SIZE(pending->request.number), sizeof(call->arg));

	assert(pending->state == PENDING_READY);
	pending->state = PENDING_RUNNING;
	pending->result = CALL_PARKED;
	call->request = pending->request.number;
	call->argument = pending->request.argument;
	call->arg_readable = pending->size == size;
	memset(&call->arg, 0, sizeof(call->arg));
	if (call->arg_readable)
		memcpy(&call->arg, pending->bytes, size);
}

void pending_call_end_handler(struct pending_call *pending, int result)
{
	if (result == CALL_PARKED)
		result = pending->result;
	if (result == CALL_PARKED) {
		pending->state = PENDING_PARKED;
		pending->file = NULL;
	} else if (result == CALL_AGAIN && pending->requested.unanswered) {
		pending->state = PENDING_TRANSFERRING;
		pending->failure = 0;
		transfer_list_clear(&pending->replies);
		send_command(pending, &pending->requested);
	} else {
		start_reply(pending, result == CALL_AGAIN ? -EIO : result);
	}
}

int pending_call_attach_fd(struct pending_call *pending, int fd)
{
	pending->result_fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
	return pending->result_fd < 0 ? -errno : 0;
}

/*
 * Turns the failure that the preload library reports for a transfer of memory or fds into one of
 * the errnos of run/call.h.
 */
static int errno_of_failure(const struct wire_command *command, int32_t status)
{
	if (command->action == WIRE_TAKE)
		return -EBADF;
	if (command->action == WIRE_GIVE && status == -EMFILE)
		return -EMFILE;
	return -EFAULT;
}

/*
 * Reads the preload library's answer to the server's last command. Returns 0, the command's
 * negative errno, CALL_AGAIN if no answer has come, or -EPROTO if the answer is malformed.
 */
static int read_answer(struct pending_call *pending, struct wire_fds *fds)
{
	const struct wire_command *command = &pending->command;
	const size_t n_read = command->action == WIRE_READ ? (size_t)command->n_spans : 0;
	int32_t status = 0;
	size_t expected = sizeof(status);

	for (size_t i = 0; i < n_read; i++)
		expected += (size_t)command->spans[i].size;
	pending->parts[0] = (struct iovec){ &status, sizeof(status) };

	const ssize_t size = wire_receive(pending->channel, pending->parts, 1 + n_read, fds,
					  MSG_DONTWAIT | MSG_CMSG_CLOEXEC);

	if (size < 0 && errno == EAGAIN)
		return CALL_AGAIN;
	if (size == sizeof(status) && status)
		return errno_of_failure(command, status);
	if (size != (ssize_t)expected)
		return -EPROTO;
	if (command->action == WIRE_TAKE && fds->lost)
		return -EMFILE;

	const uint64_t expected_fds = command->action == WIRE_TAKE ? command->n_spans : 0;

	return fds->count == expected_fds ? 0 : -EPROTO;
}

void pending_call_receive(struct pending_call *pending)
{
	const bool replying = pending->state == PENDING_REPLYING;
	struct transfer_list *list = replying ? &pending->replies : &pending->requested;
	struct wire_fds fds;

	if (!replying && pending->state != PENDING_TRANSFERRING) {
		/*
		 * The server expects no message on this socket now, so the program has either gone
		 * or broken the protocol.
		 */
		if (pending->state != PENDING_PARKED)
			return;
		if (recv(pending->channel, NULL, 0, MSG_DONTWAIT) >= 0 || errno != EAGAIN)
			close_channel(pending);
		return;
	}

	const int status = read_answer(pending, &fds);

	for (size_t i = 0; status && i < fds.count; i++)
		close(fds.fds[i]);
	if (status == CALL_AGAIN)
		return;
	if (status == -EPROTO) {
		destroy(pending);
		return;
	}
	if (replying && status) {
		pending->result = status;
		transfer_list_clear(list);
	} else {
		transfer_list_apply_answer(list, &pending->command, status, fds.fds);
	}
	if (replying || list->unanswered)
		send_command(pending, list);
	else
		pending->state = PENDING_READY;
}

void pending_call_abandon(struct pending_call *pending)
{
	if (pending->state != PENDING_PARKED) {
		destroy(pending);
		return;
	}
	close_channel(pending);
	/*
	 * The device may still use the fds that a blocked ioctl took from the program, so they stay
	 * open until the reply.
	 */
	pending->requested.budget = pending->replies.budget = NULL;
	pending->table->slots[pending->slot] = NULL;
	pending->table = NULL;
}
