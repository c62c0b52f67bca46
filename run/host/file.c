/* Turns a program's open, ioctl, mmap and write into a node's operations. */
#include "run/host/file.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/sockios.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

int file_event_cost(void)
{
	int ends[2], cost = 0;

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
		return 1;
	if (send(ends[0], "", 1, MSG_DONTWAIT) == 1)
		ioctl(ends[0], SIOCOUTQ, &cost);
	close(ends[0]);
	close(ends[1]);
	return MAX(cost, 1);
}

/* The kernel tells a sender only the memory that is in use. Any event takes as much as one byte. */
static size_t count_unread(const struct open_file *file)
{
	int used = 0;

	ioctl(file->socket, SIOCOUTQ, &used);
	return (size_t)MIN((uint64_t)MIN(used / file->event_cost, FILE_MAX_EVENTS), file->n_sent);
}

static size_t unread_bytes(struct connection *connection)
{
	const struct open_file *file = (struct open_file *)connection;
	size_t bytes = 0;

	for (size_t back = count_unread(file); back; back--)
		bytes += file->sizes[(file->n_sent - back) % FILE_MAX_EVENTS];
	return bytes;
}

static bool send_event(struct connection *connection, const void *data, size_t size)
{
	struct open_file *file = (struct open_file *)connection;

	/* The kernel queues a message this small whole or not at all. */
	if (size > WIRE_TEXT_BYTES || count_unread(file) == FILE_MAX_EVENTS ||
	    send(file->socket, data, size, MSG_DONTWAIT | MSG_NOSIGNAL) <= 0)
		return false;
	file->sizes[file->n_sent++ % FILE_MAX_EVENTS] = (uint32_t)size;
	return true;
}

/* The program gets a sealed memfd in place of its socket, so it can seek and read as it likes. */
static int give_text(struct exchange *exchange, const char *text, size_t size)
{
	const int fd = memfd_create("malidp-sim-text", MFD_CLOEXEC | MFD_ALLOW_SEALING);

	if (fd < 0)
		return -errno;

	const bool whole = pwrite(fd, text, size, 0) == (ssize_t)size &&
			   !fcntl(fd, F_ADD_SEALS, F_SEAL_WRITE | F_SEAL_GROW | F_SEAL_SHRINK);
	const int status = whole ? exchange_attach(exchange, fd) : -ENOMEM;

	close(fd);
	return status;
}

static int show_text(struct open_file *file, struct exchange *exchange)
{
	char *text = NULL;
	size_t size = 0;
	FILE *stream = open_memstream(&text, &size);

	if (!stream)
		return -ENOMEM;
	if (file->node->ops->show)
		file->node->ops->show(file->device_file, stream);

	int status = fclose(stream) ? -ENOMEM : 0;

	if (!status && file->node->kind == NODE_TEXT) {
		status = give_text(exchange, text, size);
	} else if (!status) {
		send(file->socket, text, size, MSG_DONTWAIT | MSG_NOSIGNAL);
		shutdown(file->socket, SHUT_WR);
	}
	free(text);
	return status;
}

static int open_file(struct open_file *file, struct exchange *exchange)
{
	const struct node *node = file->node;
	const int flags = (int)exchange->request.number;

	if (node->kind == NODE_TEXT && (flags & O_ACCMODE) != O_RDONLY)
		return -EACCES;
	file->connection = (struct connection){
		.send = send_event,
		.unread = unread_bytes,
		.pid = exchange->call.pid,
		.flags = flags,
	};
	file->device_file = node->context;
	setsockopt(file->socket, SOL_SOCKET, SO_SNDBUF, &(int){ 1 << 20 }, sizeof(int));

	const int status =
		node->ops->open ? node->ops->open(node, &file->connection, &file->device_file) : 0;

	if (status)
		return status;
	file->opened = true;
	return node->kind == NODE_TEXT || node->kind == NODE_CONTROL ? show_text(file, exchange)
								     : 0;
}

static int map_file(struct open_file *file, struct exchange *exchange)
{
	const struct node_ops *ops = file->node->ops;
	const int fd = ops->mmap ? ops->mmap(file->device_file, exchange->request.argument,
					     exchange->request.size)
				 : -ENODEV;

	return fd < 0 ? fd : exchange_attach(exchange, fd);
}

int file_write_text(struct open_file *file, const char *text, size_t size)
{
	if (!file->opened || (file->connection.flags & O_ACCMODE) == O_RDONLY)
		return -EBADF;
	if (file->node->kind != NODE_CONTROL || !file->node->ops->write)
		return -EINVAL;
	return size ? file->node->ops->write(file->device_file, text, size) : 0;
}

int file_run(struct open_file *file, struct exchange *exchange)
{
	const struct node_ops *ops = file->node->ops;

	if (!file->opened)
		return exchange->request.call == WIRE_OPEN ? open_file(file, exchange) : -EBADF;
	switch (exchange->request.call) {
	case WIRE_IOCTL:
		return ops->ioctl ? ops->ioctl(file->device_file, &exchange->call) : -ENOTTY;
	case WIRE_MMAP:
		return map_file(file, exchange);
	case WIRE_WRITE_TEXT:
		return file_write_text(file, exchange->bytes, exchange->size);
	default:
		return -EINVAL;
	}
}

void file_close(struct open_file *file)
{
	if (file->opened && file->node->ops->close)
		file->node->ops->close(file->device_file);
	file->opened = false;
}
