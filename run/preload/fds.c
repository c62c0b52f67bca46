/*
 * The LD_PRELOAD hooks on open files: ioctl, mmap, read and write, and bind and connect on sockets.
 */
#include <linux/netlink.h>
#include <poll.h>
#include <stdarg.h>
#include <stddef.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "run/preload/preload.h"

/* NOLINTBEGIN(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */

/*
 * Returns whether an ioctl is a console's VT_* or KD*, which would work on an inherited terminal.
 */
static bool is_console_request(uint32_t request)
{
	return request >> 8 == 'V' || request >> 8 == 'K';
}

/*
 * Returns whether an ioctl is one that the kernel answers for any file, without asking its driver.
 */
static bool is_file_request(uint32_t request)
{
	return request == FIONBIO || request == FIOCLEX || request == FIONCLEX ||
	       request == FIOASYNC;
}

int route_ioctl(ioctl_function *next, int fd, unsigned long long_request, void *argument)
{
	const uint32_t request = (uint32_t)long_request;

	if (!is_file_request(request) && node_of_fd(fd)) {
		const size_t size = _IOC_SIZE(request);
		const struct wire_request call = { .call = WIRE_IOCTL,
						   .number = request,
						   .argument = (uintptr_t)argument };

		return with_errno(call_server(fd, call, argument,
					      size < WIRE_ARG_BYTES ? size : WIRE_ARG_BYTES, NULL));
	}
	if (is_console_request(request) && *config_root())
		return with_errno(-ENOTTY);

	const int result = next(fd, long_request, argument);

	if (result < 0 && errno == ENOTTY)
		return with_errno(sync_ioctl(fd, request, argument));
	return result;
}

HOOK int ioctl(int fd, unsigned long request, ...)
{
	va_list rest;

	va_start(rest, request);
	void *argument = va_arg(rest, void *);
	va_end(rest);

	return route_ioctl(NEXT(ioctl), fd, request, argument);
}

HOOK void *mmap64(void *address, size_t size, int protection, int flags, int fd, off64_t offset)
{
	if ((flags & MAP_ANONYMOUS) || !node_of_fd(fd))
		return NEXT(mmap64)(address, size, protection, flags, fd, offset);

	const struct wire_request call = { .call = WIRE_MMAP,
					   .argument = (uint64_t)offset,
					   .size = size };
	int buffer;

	if (with_errno(call_server(fd, call, NULL, 0, &buffer)) < 0)
		return MAP_FAILED;
	address = NEXT(mmap64)(address, size, protection, flags, buffer, 0);
	close(buffer);
	return address;
}

HOOK void *mmap(void *address, size_t size, int protection, int flags, int fd, off_t offset)
{
	return mmap64(address, size, protection, flags, fd, offset);
}

/*
 * Returns the size of the whole DRM events in a buffer. An event starts with its type and length.
 */
static size_t whole_events(const char *bytes, size_t size)
{
	size_t used = 0;
	uint32_t header[2];

	while (size - used >= sizeof(header)) {
		memcpy(header, bytes + used, sizeof(header));
		if (header[1] < sizeof(header) || header[1] > size - used)
			break;
		used += header[1];
	}
	return used;
}

/* Receives as many whole events as fit, or one line. Fails with EAGAIN if nothing is queued. */
static ssize_t receive_whole(int fd, enum wire_file_kind kind, char *scratch, void *data,
			     size_t size)
{
	const ssize_t queued = recv(fd, scratch, WIRE_TEXT_BYTES, MSG_PEEK | MSG_DONTWAIT);

	if (queued < 0)
		return -1;
	if (queued == 0)
		return with_errno(-ENODEV);

	const size_t room = size < (size_t)queued ? size : (size_t)queued;
	const char *end = memchr(scratch, '\n', room);

	if (kind == WIRE_LINES && !end)
		return with_errno(-EINVAL);

	const size_t wanted =
		kind == WIRE_LINES ? (size_t)(end - scratch) + 1 : whole_events(scratch, room);

	if (wanted == 0)
		return 0;
	return recv(fd, data, wanted, MSG_DONTWAIT);
}

/* Reads only whole events, or one line, and waits for them unless the fd is non-blocking. */
static ssize_t read_whole(int fd, enum wire_file_kind kind, void *data, size_t size)
{
	/* An empty read() makes the kernel reject an address outside user space before any wait. */
	if (NEXT(read)(fd, data, 0) < 0)
		return -1;
	for (;;) {
		if (recv(fd, &(char){ 0 }, 1, MSG_PEEK) < 0)
			return -1;

		char *scratch = scratch_get();

		if (!scratch)
			return -1;

		const ssize_t got = receive_whole(fd, kind, scratch, data, size);

		scratch_put(scratch);
		/* EAGAIN means that another thread has read the file's events meanwhile. */
		if (got >= 0 || errno != EAGAIN)
			return got;
	}
}

static ssize_t read_blocking(int fd, void *data, size_t size)
{
	ssize_t got;

	while ((got = recv(fd, data, size, 0)) < 0 && errno == EAGAIN && size)
		if (poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, -1) < 0)
			return -1;
	return size ? got : 0;
}

HOOK ssize_t read(int fd, void *data, size_t size)
{
	const struct fake_node *node = node_of_fd(fd);

	if (!node || node->kind == WIRE_CONTROL)
		return NEXT(read)(fd, data, size);
	if (node->kind == WIRE_STREAM)
		return read_blocking(fd, data, size);
	return read_whole(fd, node->kind, data, size);
}

HOOK ssize_t __read_chk(int fd, void *data, size_t size, size_t room);
ssize_t __read_chk(int fd, void *data, size_t size, size_t room)
{
	if (size > room)
		return NEXT(__read_chk)(fd, data, size, room);
	return read(fd, data, size);
}

HOOK ssize_t write(int fd, const void *data, size_t size)
{
	if (!node_of_fd(fd))
		return NEXT(write)(fd, data, size);
	if (size >= WIRE_TEXT_BYTES)
		return with_errno(-E2BIG);

	const int result =
		call_server(fd, (struct wire_request){ .call = WIRE_WRITE_TEXT }, data, size, NULL);

	return result < 0 ? with_errno(result) : (ssize_t)size;
}

static bool is_uevent_socket(int fd)
{
	int protocol = 0;

	if (getsockopt(fd, SOL_SOCKET, SO_PROTOCOL, &protocol, &(socklen_t){ sizeof(protocol) }) !=
	    0)
		return false;
	return protocol == NETLINK_KOBJECT_UEVENT;
}

/* Keeps a udev monitor out of all netlink groups, so it gets no uevents from real devices. */
HOOK int bind(int fd, __CONST_SOCKADDR_ARG address, socklen_t size)
{
	struct sockaddr_nl muted;
	const bool is_netlink = size == sizeof(muted) && address.__sockaddr__ &&
				address.__sockaddr__->sa_family == AF_NETLINK;

	if (is_netlink && *config_root() && is_uevent_socket(fd)) {
		memcpy(&muted, address.__sockaddr__, sizeof(muted));
		muted.nl_groups = 0;
		address.__sockaddr__ = (const struct sockaddr *)&muted;
	}
	return NEXT(bind)(fd, address, size);
}

/* Hides the sockets of seatd, udev and systemd, and those of the user's own desktop. */
HOOK int connect(int fd, __CONST_SOCKADDR_ARG address, socklen_t size)
{
	const size_t start = offsetof(struct sockaddr_un, sun_path);

	if (size > start && size <= sizeof(struct sockaddr_un) && address.__sockaddr__ &&
	    address.__sockaddr__->sa_family == AF_UNIX) {
		char path[sizeof(struct sockaddr_un)] = "";

		memcpy(path, address.__sockaddr_un__->sun_path, size - start);

		REDIRECT(real, AT_FDCWD, path, 0);

		if (real.fake || is_desktop_socket(path))
			return with_errno(-ENOENT);
	}
	return NEXT(connect)(fd, address, size);
}

/* NOLINTEND(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */
