/* A device with a node of each kind, and the ioctls that it shares with the test's client. */
#ifndef TESTS_RUN_HOST_MOCK_H
#define TESTS_RUN_HOST_MOCK_H

#include <sys/ioctl.h>

#include "run/node.h"

#define CARD "/dev/dri/card0"
#define STREAM "/dev/adf0"
#define DEBUG_FOLDER "/sys/kernel/debug/dri/0"

struct mock_arg {
	uint64_t in[4];
	uint64_t out;
};

#define MOCK_IOCTL(number) _IOWR('d', 0x40 + (number), struct mock_arg)

#define MOCK_ADD MOCK_IOCTL(0)	/* out = in[0] + in[1] */
#define MOCK_COPY MOCK_IOCTL(1) /* in[2] bytes from in[0] to in[1] */
/* Reads two arrays of two pointers; out sums what four point at. */
#define MOCK_CHASE MOCK_IOCTL(2)
/* `out` has a bit for each of in[] that can be read. */
#define MOCK_PROBE MOCK_IOCTL(3)
/* Writes 7 to in[0] at once, then reads it back into out. */
#define MOCK_STAMP MOCK_IOCTL(4)
#define MOCK_TAKE MOCK_IOCTL(5) /* out sums the sizes of the in[1] fds in the array at in[0] */
#define MOCK_GIVE MOCK_IOCTL(6) /* the buffer, at in[0]; in[1] is close-on-exec */
#define MOCK_PARK MOCK_IOCTL(7) /* until MOCK_RELEASE, whose in[0] becomes out */
/* Returns how many were parked. */
#define MOCK_RELEASE MOCK_IOCTL(8)
/* Sends in[0] events; returns how many fitted; out is unread. */
#define MOCK_EVENTS MOCK_IOCTL(9)
/* Returns how many are open; out is how many calls are parked. */
#define MOCK_FILES MOCK_IOCTL(10)
#define MOCK_WHO MOCK_IOCTL(11) /* returns the file's serial number; out is the caller's pid */
/* Returns its argument. */
#define MOCK_VALUE _IO('d', 0x60)

enum {
	MOCK_OFFSET = 0x100000,
	MOCK_BUFFER_BYTES = 8192,
	MOCK_EVENT_BYTES = 32,
	MOCK_NODES = 5
};

struct mock {
	struct node nodes[MOCK_NODES]; /* the stream is the last */
	int buffer;
	int n_open, n_opened;
	struct call *parked[2048];
	int n_parked;
	char source[16];
};

void mock_init(struct mock *mock);
/* Replies to the calls that are still parked. */
void mock_finish(struct mock *mock);

#endif
