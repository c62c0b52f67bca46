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

/* The MOCK_ADD ioctl sets its struct's `out` to in[0] + in[1]. */
#define MOCK_ADD MOCK_IOCTL(0)
/* The MOCK_COPY ioctl copies in[2] bytes from the address in[0] to the address in[1]. */
#define MOCK_COPY MOCK_IOCTL(1)
/*
 * The MOCK_CHASE ioctl reads two pointers at the address in[0] and two at in[1], and sets `out` to
 * the sum of the values that they point to.
 */
#define MOCK_CHASE MOCK_IOCTL(2)
/* The MOCK_PROBE ioctl sets a bit in `out` for each address in in[] that can be read. */
#define MOCK_PROBE MOCK_IOCTL(3)
/*
 * The MOCK_STAMP ioctl writes 7 to the address in[0] at once, not with its reply, and reads the
 * value back into `out`.
 */
#define MOCK_STAMP MOCK_IOCTL(4)
/*
 * The MOCK_TAKE ioctl takes in[1] fds from the array at the address in[0], and sets `out` to the
 * sum of their files' sizes.
 */
#define MOCK_TAKE MOCK_IOCTL(5)
/*
 * The MOCK_GIVE ioctl stores an fd of the mock device's buffer at the address in[0]. The fd is
 * close-on-exec if in[1] is set.
 */
#define MOCK_GIVE MOCK_IOCTL(6)
/* The MOCK_PARK ioctl blocks until a MOCK_RELEASE, and then sets `out` to MOCK_RELEASE's in[0]. */
#define MOCK_PARK MOCK_IOCTL(7)
/* The MOCK_RELEASE ioctl unblocks all MOCK_PARK ioctls, and returns how many there were. */
#define MOCK_RELEASE MOCK_IOCTL(8)
/*
 * The MOCK_EVENTS ioctl sends in[0] events, returns how many fitted in the file's queue, and sets
 * `out` to the number of unread bytes.
 */
#define MOCK_EVENTS MOCK_IOCTL(9)
/*
 * The MOCK_FILES ioctl returns the number of open files, and sets `out` to the number of blocked
 * ioctls.
 */
#define MOCK_FILES MOCK_IOCTL(10)
/* The MOCK_WHO ioctl returns the open file's serial number, and sets `out` to the caller's pid. */
#define MOCK_WHO MOCK_IOCTL(11)
/* The MOCK_VALUE ioctl returns its argument, which is a number and not an address. */
#define MOCK_VALUE _IO('d', 0x60)

enum {
	MOCK_OFFSET = 0x100000,
	MOCK_BUFFER_BYTES = 8192,
	MOCK_EVENT_BYTES = 32,
	MOCK_NODES = 5
};

struct mock {
	/* The mock device's nodes: one of each `node_kind`, with the NODE_STREAM last. */
	struct node nodes[MOCK_NODES];
	int buffer;
	int n_open, n_opened;
	struct call *parked[2048];
	int n_parked;
	char source[16];
};

void mock_init(struct mock *mock);
/*
 * Cleans up the tests' mock device: replies to the ioctls that are still blocked, and closes the fd
 * that the device offers for mmap().
 */
void mock_finish(struct mock *mock);

#endif
