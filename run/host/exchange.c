/* One call, from its request to its reply. Nothing here waits for the program. */
#include "run/host/exchange.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <unistd.h>

_Static_assert((int)WIRE_ARG_BYTES == CALL_ARG_BYTES, "an ioctl's struct comes with its request");

enum {
	MAX_ASKED = 4096
}; /* pieces, which are searched one by one */

static struct exchange *exchange_of(struct call *call)
{
	return (struct exchange *)call;
}

static void close_channel(struct exchange *exchange)
{
	/* The program may hold a copy of our end, which would keep it in the epoll set. */
	if (exchange->watched)
		epoll_ctl(exchange->all->epoll, EPOLL_CTL_DEL, exchange->channel, NULL);
	if (exchange->channel >= 0)
		close(exchange->channel);
	exchange->watched = false;
	exchange->channel = -1;
}

static void destroy(struct exchange *exchange)
{
	close_channel(exchange);
	pieces_clear(&exchange->asked);
	pieces_clear(&exchange->replies);
	if (exchange->result_fd >= 0)
		close(exchange->result_fd);
	if (exchange->all)
		exchange->all->slots[exchange->slot] = NULL;
	free(exchange);
}

static bool watch(struct exchange *exchange)
{
	struct epoll_event event = { EPOLLIN, { .u64 = exchange->all->tag + exchange->slot } };

	if (!exchange->watched)
		exchange->watched =
			!epoll_ctl(exchange->all->epoll, EPOLL_CTL_ADD, exchange->channel, &event);
	return exchange->watched;
}

/* Sends the next order for a list. It frees the exchange after the last, or if none can be sent. */
static void send_order(struct exchange *exchange, const struct pieces *list)
{
	struct wire_order *order = &exchange->order;
	const bool is_all = pieces_order(list, order, exchange->parts + 1);
	const bool writes = order->action == WIRE_WRITE;
	const bool finishes = exchange->state == EXCHANGE_REPLYING && is_all && writes;
	struct wire_fds fds = { .fds = { -1 } };

	if (finishes) {
		order->action = WIRE_FINISH;
		order->value = exchange->result;
		fds.fds[0] = exchange->result_fd;
	} else if (order->action == WIRE_GIVE) {
		fds.fds[0] = list->waiting->fd;
	}
	fds.count = fds.fds[0] >= 0;
	exchange->parts[0] = (struct iovec){ order, sizeof(*order) };
	if ((!finishes && !watch(exchange)) ||
	    wire_send(exchange->channel, exchange->parts, 1 + (writes ? order->n_spans : 0), &fds,
		      MSG_DONTWAIT) < 0 ||
	    finishes)
		destroy(exchange);
}

/* The status of a piece that the handler needs now. */
static int ask(struct exchange *exchange, enum wire_action action, uint64_t address,
	       const void *data, size_t size, const struct piece **found)
{
	struct pieces *asked = &exchange->asked;

	*found = pieces_find(asked, action, address, size);
	if (*found)
		return (*found)->status;
	if (exchange->state != EXCHANGE_RUNNING)
		return -EFAULT;
	if (size > CALL_MAX_BYTES - asked->bytes || asked->count >= MAX_ASKED)
		return -ENOMEM;

	const int status = pieces_add(asked, action, address, data, size);

	return status ? status : CALL_AGAIN;
}

static int read_memory(struct call *call, uint64_t address, void *data, size_t size)
{
	const struct piece *piece;
	const int status = ask(exchange_of(call), WIRE_READ, address, NULL, size, &piece);

	if (!status)
		memcpy(data, piece->data, size);
	return status;
}

static int add_reply(struct exchange *exchange, enum wire_action action, uint64_t address,
		     const void *data, size_t size)
{
	const int status = exchange->all
				   ? pieces_add(&exchange->replies, action, address, data, size)
				   : -ENODEV;

	if (status)
		exchange->failure = status;
	return status;
}

static int write_memory(struct call *call, uint64_t address, const void *data, size_t size,
			bool now)
{
	const struct piece *piece;

	if (now)
		return ask(exchange_of(call), WIRE_WRITE, address, data, size, &piece);
	add_reply(exchange_of(call), WIRE_WRITE, address, data, size);
	return 0;
}

static int take_fd(struct call *call, int32_t fd)
{
	const struct piece *piece;
	const int status =
		fd < 0 ? -EBADF : ask(exchange_of(call), WIRE_TAKE, (uint64_t)fd, NULL, 0, &piece);

	return status ? status : piece->fd;
}

static int give_fd(struct call *call, int fd, uint64_t address, bool close_on_exec)
{
	struct exchange *exchange = exchange_of(call);
	const int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
	const int status = copy < 0 ? -errno : add_reply(exchange, WIRE_GIVE, address, NULL, 0);

	if (!status) {
		exchange->replies.last->fd = copy;
		exchange->replies.last->close_on_exec = close_on_exec;
	} else if (copy >= 0) {
		close(copy);
	}
	return status;
}

static void start_reply(struct exchange *exchange, int result)
{
	exchange->state = EXCHANGE_REPLYING;
	exchange->file = NULL;
	exchange->result = exchange->failure ? exchange->failure : result;
	pieces_clear(&exchange->asked);
	if (exchange->failure)
		pieces_clear(&exchange->replies);
	pieces_put_fds_last(&exchange->replies);
	if (exchange->channel < 0)
		destroy(exchange);
	else
		send_order(exchange, &exchange->replies);
}

static void reply(struct call *call, int result)
{
	struct exchange *exchange = exchange_of(call);

	/* A handler may park a call and reply to it before returning. */
	if (exchange->state == EXCHANGE_RUNNING)
		exchange->result = result;
	else
		start_reply(exchange, result);
}

static const struct call_ops ops = {
	.read = read_memory,
	.write = write_memory,
	.take_fd = take_fd,
	.give_fd = give_fd,
	.reply = reply,
};

static bool read_request(struct exchange *exchange)
{
	struct iovec parts[] = { { &exchange->request, sizeof(exchange->request) },
				 { exchange->bytes, sizeof(exchange->bytes) - 1 } };
	struct ucred peer;
	int type;

	if (getsockopt(exchange->channel, SOL_SOCKET, SO_TYPE, &type,
		       &(socklen_t){ sizeof(type) }) ||
	    type != SOCK_SEQPACKET ||
	    getsockopt(exchange->channel, SOL_SOCKET, SO_PEERCRED, &peer,
		       &(socklen_t){ sizeof(peer) }))
		return false;

	const ssize_t size =
		recvmsg(exchange->channel, &(struct msghdr){ .msg_iov = parts, .msg_iovlen = 2 },
			MSG_DONTWAIT);

	if (size < (ssize_t)sizeof(exchange->request))
		return false;
	exchange->size = (size_t)size - sizeof(exchange->request);
	exchange->call.pid = peer.pid;
	return true;
}

struct exchange *exchange_create(struct exchanges *all, int channel, void *file)
{
	size_t slot = 0;

	while (slot < EXCHANGE_MAX && all->slots[slot])
		slot++;

	struct exchange *exchange = slot < EXCHANGE_MAX ? calloc(1, sizeof(*exchange)) : NULL;

	if (!exchange) {
		struct wire_order rejection = { .action = WIRE_FINISH, .value = -ENOMEM };

		/* Closing on an unread request would reset the channel, and lose the refusal. */
		recv(channel, NULL, 0, MSG_DONTWAIT);
		send(channel, &rejection, sizeof(rejection), MSG_DONTWAIT | MSG_NOSIGNAL);
		close(channel);
		return NULL;
	}
	exchange->call.ops = &ops;
	exchange->file = file;
	exchange->all = all;
	exchange->slot = slot;
	exchange->channel = channel;
	exchange->asked.budget = exchange->replies.budget = &all->budget;
	exchange->result_fd = -1;
	if (!read_request(exchange)) {
		destroy(exchange);
		return NULL;
	}
	all->slots[slot] = exchange;
	all->n_slots = MAX(all->n_slots, slot + 1);
	return exchange;
}

void exchange_begin(struct exchange *exchange)
{
	struct call *call = &exchange->call;
	const size_t size = MIN((size_t)_IOC_SIZE(exchange->request.number), sizeof(call->arg));

	exchange->state = EXCHANGE_RUNNING;
	exchange->result = CALL_PARKED;
	call->request = exchange->request.number;
	call->argument = exchange->request.argument;
	call->arg_readable = exchange->size == size;
	memset(&call->arg, 0, sizeof(call->arg));
	if (call->arg_readable)
		memcpy(&call->arg, exchange->bytes, size);
}

void exchange_end(struct exchange *exchange, int result)
{
	if (result == CALL_PARKED)
		result = exchange->result;
	if (result == CALL_PARKED) {
		exchange->state = EXCHANGE_PARKED;
		exchange->file = NULL;
	} else if (result == CALL_AGAIN && exchange->asked.waiting) {
		exchange->state = EXCHANGE_ASKING;
		exchange->failure = 0;
		pieces_clear(&exchange->replies);
		send_order(exchange, &exchange->asked);
	} else {
		start_reply(exchange, result == CALL_AGAIN ? -EIO : result);
	}
}

int exchange_attach(struct exchange *exchange, int fd)
{
	exchange->result_fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
	return exchange->result_fd < 0 ? -errno : 0;
}

/* Returns 0 or the program's negative errno; CALL_AGAIN for no answer; -EPROTO for a wrong one. */
static int read_answer(struct exchange *exchange, struct wire_fds *fds)
{
	const struct wire_order *order = &exchange->order;
	const size_t n_read = order->action == WIRE_READ ? (size_t)order->n_spans : 0;
	int32_t status = 0;
	size_t expected = sizeof(status);

	for (size_t i = 0; i < n_read; i++)
		expected += (size_t)order->spans[i].size;
	exchange->parts[0] = (struct iovec){ &status, sizeof(status) };

	const ssize_t size = wire_receive(exchange->channel, exchange->parts, 1 + n_read, fds,
					  MSG_DONTWAIT | MSG_CMSG_CLOEXEC);

	if (size < 0 && errno == EAGAIN)
		return CALL_AGAIN;
	if (size == sizeof(status) && status)
		return order->action == WIRE_TAKE			 ? -EBADF
		       : order->action == WIRE_GIVE && status == -EMFILE ? -EMFILE
									 : -EFAULT;
	if (size != (ssize_t)expected)
		return -EPROTO;
	if (order->action == WIRE_TAKE && fds->lost)
		return -EMFILE;
	return fds->count == (order->action == WIRE_TAKE ? order->n_spans : 0) ? 0 : -EPROTO;
}

void exchange_receive(struct exchange *exchange)
{
	const bool replying = exchange->state == EXCHANGE_REPLYING;
	struct pieces *list = replying ? &exchange->replies : &exchange->asked;
	struct wire_fds fds;

	if (!replying && exchange->state != EXCHANGE_ASKING) {
		/* Nothing was asked, so the program has gone or speaks out of turn. */
		if (exchange->state == EXCHANGE_PARKED &&
		    (recv(exchange->channel, NULL, 0, MSG_DONTWAIT) >= 0 || errno != EAGAIN))
			close_channel(exchange);
		return;
	}

	const int status = read_answer(exchange, &fds);

	for (size_t i = 0; status && i < fds.count; i++)
		close(fds.fds[i]);
	if (status == CALL_AGAIN)
		return;
	if (status == -EPROTO) {
		destroy(exchange);
		return;
	}
	if (replying && status) {
		exchange->result = status;
		pieces_clear(list);
	} else {
		pieces_answer(list, &exchange->order, status, fds.fds);
	}
	if (replying || list->waiting)
		send_order(exchange, list);
	else
		exchange->state = EXCHANGE_READY;
}

void exchange_abandon(struct exchange *exchange)
{
	if (exchange->state != EXCHANGE_PARKED) {
		destroy(exchange);
		return;
	}
	close_channel(exchange);
	/* Its device may still use the fds that it took, so they stay until the reply. */
	exchange->asked.budget = exchange->replies.budget = NULL;
	exchange->all->slots[exchange->slot] = NULL;
	exchange->all = NULL;
}
