/*
 * The protocol between the preload library, in the program, and the server, in malidp-sim.
 *
 * A node is a listening stream socket, and a connection to it is one open file. The server sends
 * only the file's contents on it: events or lines. For each call the program makes a pair of packet
 * sockets, the channel, puts a request into one end and sends the other over the connection. Then
 * the program and the server take turns, so the server always has room for what it sends:
 *
 *     program                      server
 *     request, with its bytes  ->
 *                              <-  command: read, write, take or give  \  any number
 *     answer                   ->                                      /  of times
 *                              <-  command: finish, with the last writes
 */
#ifndef RUN_PRELOAD_WIRE_H
#define RUN_PRELOAD_WIRE_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

/* The environment variable that holds the run's private temporary directory's path. */
#define WIRE_ROOT_VARIABLE "MALIDP_SIM_ROOT"
/*
 * The environment variable that lists the fake nodes, each as "KIND MAJOR MINOR DEVICE INODE PATH;"
 * with decimal numbers.
 */
#define WIRE_FILES_VARIABLE "MALIDP_SIM_FILES"
/*
 * The environment variable that lists the sockets of the user's own desktop, each as "DEVICE INODE
 * MTIME_NS ". The time tells a stale socket from a socket that the program makes in its place,
 * which may get the same inode.
 */
#define WIRE_DESKTOP_VARIABLE "MALIDP_SIM_DESKTOP_SOCKETS"

/* The preload library exports WIRE_VERSION, so that `run` can reject another release's library. */
#define WIRE_VERSION_SYMBOL "malidp_sim_wire_version"
extern const uint32_t malidp_sim_wire_version;

/* The kinds of fake node. All but WIRE_MOUNT match a `node_kind` of run/node.h. */
enum wire_file_kind {
	WIRE_DRM,
	WIRE_STREAM,
	WIRE_LINES,
	WIRE_TEXT,
	WIRE_CONTROL,
	WIRE_MOUNT, /* A directory that must look like a mount point. */
};

enum {
	WIRE_VERSION = 2,
	WIRE_MAX_FILES = 32,
	WIRE_MAX_DESKTOP_SOCKETS = 80,
	WIRE_MAX_SPANS = 32,
	/* The most bytes of data in one message between the preload library and the server. */
	WIRE_MAX_BYTES = 32768,
	WIRE_ARG_BYTES = 256,
	WIRE_TEXT_BYTES = 4096,
};

enum wire_call {
	/*
	 * A request for an open(), whose flags are in `number`. The server returns a text file as
	 * an fd.
	 */
	WIRE_OPEN = 0x4d445001,
	/*
	 * A request for an ioctl(). The struct at `argument` follows it in the message, if that
	 * address can be read.
	 */
	WIRE_IOCTL,
	/*
	 * A request for an mmap() of `size` bytes at the offset `argument`. The server returns the
	 * fd to map.
	 */
	WIRE_MMAP,
	/* A request for a write(). The written text follows it in the message. */
	WIRE_WRITE_TEXT,
};

struct wire_request {
	uint32_t call;
	uint32_t number;
	uint64_t argument;
	uint64_t size;
};

enum wire_action {
	/*
	 * The preload library is to read the program's memory. The bytes that it reads follow its
	 * answer.
	 */
	WIRE_READ,
	/*
	 * The preload library is to write the program's memory. The bytes to write follow the
	 * command.
	 */
	WIRE_WRITE,
	/*
	 * The preload library is to send the server some of the program's fds with its answer. Each
	 * `address` in the command is an fd number.
	 */
	WIRE_TAKE,
	/*
	 * The preload library is to keep the attached fd, and store its number at the command's
	 * address in the program. `value` says if the fd is close-on-exec.
	 */
	WIRE_GIVE,
	/*
	 * The preload library is to write memory as for WIRE_WRITE, and end the program's call with
	 * the result `value`. It sends no answer.
	 */
	WIRE_FINISH,
};

/*
 * A command from the server to the preload library. The library's answer is an int32_t: 0, or a
 * negative errno if any of the command's memory ranges or fds failed.
 */
struct wire_command {
	uint32_t action;
	int32_t value;
	uint64_t n_spans;
	struct wire_span {
		uint64_t address, size;
	} spans[WIRE_MAX_SPANS];
};

/* The fds that go with a message between the preload library and the server. */
struct wire_fds {
	int fds[WIRE_MAX_SPANS];
	size_t count;
	bool lost; /* Whether some fds were dropped because the receiver had no room for them. */
};

union wire_control {
	char bytes[CMSG_SPACE(WIRE_MAX_SPANS * sizeof(int))];
	size_t aligned;
};

static inline uint64_t wire_time_ns(struct timespec time)
{
	return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

/* Calls sendmsg(), attaching copies of the fds in `fds` unless `fds` is NULL. */
static inline ssize_t wire_send(int socket, struct iovec *parts, size_t n_parts,
				const struct wire_fds *fds, int flags)
{
	union wire_control control = { 0 };
	struct msghdr message = { .msg_iov = parts, .msg_iovlen = n_parts };

	if (fds && fds->count) {
		const size_t size = fds->count * sizeof(int);
		const struct cmsghdr header = { .cmsg_len = CMSG_LEN(size),
						.cmsg_level = SOL_SOCKET,
						.cmsg_type = SCM_RIGHTS };

		memcpy(control.bytes, &header, sizeof(header));
		memcpy(control.bytes + CMSG_LEN(0), fds->fds, size);
		message.msg_control = &control;
		message.msg_controllen = CMSG_SPACE(size);
	}
	return sendmsg(socket, &message, flags | MSG_NOSIGNAL);
}

/* Calls recvmsg(), and stores any attached fds in `fds`. The caller owns those fds. */
static inline ssize_t wire_receive(int socket, struct iovec *parts, size_t n_parts,
				   struct wire_fds *fds, int flags)
{
	union wire_control control;
	struct msghdr message = { .msg_iov = parts,
				  .msg_iovlen = n_parts,
				  .msg_control = &control,
				  .msg_controllen = sizeof(control) };
	const ssize_t size = recvmsg(socket, &message, flags);
	const struct cmsghdr *header = size < 0 ? NULL : CMSG_FIRSTHDR(&message);

	fds->count = 0;
	fds->lost = size >= 0 && (message.msg_flags & MSG_CTRUNC);
	if (header && header->cmsg_level == SOL_SOCKET && header->cmsg_type == SCM_RIGHTS) {
		fds->count = (header->cmsg_len - CMSG_LEN(0)) / sizeof(int);
		memcpy(fds->fds, control.bytes + CMSG_LEN(0), fds->count * sizeof(int));
	}
	return size;
}

#endif
