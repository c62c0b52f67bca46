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

/*
 * Returns how many events the program has yet to read. SIOCOUTQ gives only the kernel memory that
 * is in use, but every event is small enough to use as much memory as a one-byte message.
 */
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

	if (size > WIRE_TEXT_BYTES || count_unread(file) == FILE_MAX_EVENTS)
		return false;
	/* The kernel queues a message of up to WIRE_TEXT_BYTES either whole or not at all. */
	if (send(file->socket, data, size, MSG_DONTWAIT | MSG_NOSIGNAL) <= 0)
		return false;
	file->sizes[file->n_sent++ % FILE_MAX_EVENTS] = (uint32_t)size;
	return true;
}

/*
 * Gives the program a text file as a read-only memfd in place of the socket, so that it can seek.
 */
static int give_text(struct pending_call *pending, const char *text, size_t size)
{
	const int fd = memfd_create("malidp-sim-text", MFD_CLOEXEC | MFD_ALLOW_SEALING);

	if (fd < 0)
		return -errno;

	int status = -ENOMEM;

	if (pwrite(fd, text, size, 0) != (ssize_t)size)
		goto out;
	if (fcntl(fd, F_ADD_SEALS, F_SEAL_WRITE | F_SEAL_GROW | F_SEAL_SHRINK) != 0)
		goto out;
	status = pending_call_attach_fd(pending, fd);
out:
	close(fd);
	return status;
}

static int show_text(struct open_file *file, struct pending_call *pending)
{
	char *text = NULL;
	size_t size = 0;
	FILE *stream = open_memstream(&text, &size);

	if (!stream)
		return -ENOMEM;
	if (file->node->ops->show)
		file->node->ops->show(file->device_file, stream);

	int status = 0;

	if (fclose(stream) != 0) {
		status = -ENOMEM;
	} else if (file->node->kind == NODE_TEXT) {
		status = give_text(pending, text, size);
	} else {
		send(file->socket, text, size, MSG_DONTWAIT | MSG_NOSIGNAL);
		shutdown(file->socket, SHUT_WR);
	}
	free(text);
	return status;
}

static int handle_open(struct open_file *file, struct pending_call *pending)
{
	const struct node *node = file->node;
	const int flags = (int)pending->request.number;

	if (node->kind == NODE_TEXT && (flags & O_ACCMODE) != O_RDONLY)
		return -EACCES;
	file->connection = (struct connection){
		.send = send_event,
		.unread = unread_bytes,
		.pid = pending->call.pid,
		.flags = flags,
	};
	file->device_file = node->context;
	setsockopt(file->socket, SOL_SOCKET, SO_SNDBUF, &(int){ 1 << 20 }, sizeof(int));
	if (node->ops->open) {
		const int status = node->ops->open(node, &file->connection, &file->device_file);

		if (status)
			return status;
	}
	file->opened = true;
	if (node->kind == NODE_TEXT || node->kind == NODE_CONTROL)
		return show_text(file, pending);
	return 0;
}

static int handle_mmap(struct open_file *file, struct pending_call *pending)
{
	const struct node_ops *ops = file->node->ops;

	if (!ops->mmap)
		return -ENODEV;

	const int fd =
		ops->mmap(file->device_file, pending->request.argument, pending->request.size);

	if (fd < 0)
		return fd;
	return pending_call_attach_fd(pending, fd);
}

int file_write_text(struct open_file *file, const char *text, size_t size)
{
	if (!file->opened || (file->connection.flags & O_ACCMODE) == O_RDONLY)
		return -EBADF;
	if (file->node->kind != NODE_CONTROL || !file->node->ops->write)
		return -EINVAL;
	if (size == 0)
		return 0;
	return file->node->ops->write(file->device_file, text, size);
}

int file_handle_call(struct open_file *file, struct pending_call *pending)
{
	const struct node_ops *ops = file->node->ops;

	if (!file->opened) {
		if (pending->request.call != WIRE_OPEN)
			return -EBADF;
		return handle_open(file, pending);
	}
	switch (pending->request.call) {
	case WIRE_IOCTL:
		if (!ops->ioctl)
			return -ENOTTY;
		return ops->ioctl(file->device_file, &pending->call);
	case WIRE_MMAP:
		return handle_mmap(file, pending);
	case WIRE_WRITE_TEXT:
		return file_write_text(file, pending->bytes, pending->size);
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
