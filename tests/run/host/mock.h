/* A mock device with a node of each kind, and the ioctls that the test's client calls on it. */
#ifndef TESTS_RUN_HOST_MOCK_H
#define TESTS_RUN_HOST_MOCK_H

#include <sys/ioctl.h>

#include "run/node.h"

#define CARD "/dev/dri/card0"
#define STREAM "/dev/adf0"
#define DEBUGFS_DIRECTORY "/sys/kernel/debug/dri/0"

struct mock_arg {
	uint64_t in[4];
	uint64_t out;
};

#define MOCK_IOCTL(number) _IOWR('d', 0x40 + (number), struct mock_arg)

/* MOCK_ADD sets `out` to in[0] + in[1]. */
#define MOCK_ADD MOCK_IOCTL(0)
/* MOCK_COPY copies in[2] bytes from the address in[0] to the address in[1]. */
#define MOCK_COPY MOCK_IOCTL(1)
/* MOCK_CHASE reads two pointers at in[0] and two at in[1], and sums their targets into `out`. */
#define MOCK_CHASE MOCK_IOCTL(2)
/* MOCK_PROBE sets a bit in `out` for each address in in[] that can be read. */
#define MOCK_PROBE MOCK_IOCTL(3)
/* MOCK_STAMP writes 7 to the address in[0] before the reply, and reads it back into `out`. */
#define MOCK_STAMP MOCK_IOCTL(4)
/* MOCK_TAKE takes the in[1] fds in the array at in[0], and sums their files' sizes into `out`. */
#define MOCK_TAKE MOCK_IOCTL(5)
/* MOCK_GIVE stores an fd of the mock's buffer at in[0]. The fd is close-on-exec if in[1] is set. */
#define MOCK_GIVE MOCK_IOCTL(6)
/* MOCK_PARK blocks until a MOCK_RELEASE, whose in[0] becomes the parked ioctl's `out`. */
#define MOCK_PARK MOCK_IOCTL(7)
/* MOCK_RELEASE replies to all parked ioctls, and returns how many there were. */
#define MOCK_RELEASE MOCK_IOCTL(8)
/* MOCK_EVENTS sends in[0] events, returns how many fitted, and sets `out` to the unread bytes. */
#define MOCK_EVENTS MOCK_IOCTL(9)
/* MOCK_FILES returns the number of open files, and sets `out` to the number of parked ioctls. */
#define MOCK_FILES MOCK_IOCTL(10)
/* MOCK_WHO returns the open file's serial number, and sets `out` to the caller's pid. */
#define MOCK_WHO MOCK_IOCTL(11)
/* MOCK_VALUE returns its argument, which is a number and not an address. */
#define MOCK_VALUE _IO('d', 0x60)

enum {
	MOCK_OFFSET = 0x100000,
	MOCK_BUFFER_BYTES = 8192,
	MOCK_EVENT_BYTES = 32,
	MOCK_NODES = 5
};

struct mock {
	struct node nodes[MOCK_NODES]; /* One node of each kind, with the NODE_STREAM last. */
	int buffer;
	int n_open, n_opened;
	struct call *parked[2048];
	int n_parked;
	char source[16];
};

void mock_init(struct mock *mock);
/* Replies to the ioctls that are still parked, and closes the mock's buffer. */
void mock_finish(struct mock *mock);

#endif
