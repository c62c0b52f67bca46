/*
 * A test fixture with a screen, a DRM or ADF backend and a simulated clock, but no program: the
 * test makes the ioctls and the vblanks itself. The memory and fds that an ioctl's handler asks for
 * arrive only on its next run, as they do from a real program.
 */
#ifndef TESTS_RUN_BENCH_H
#define TESTS_RUN_BENCH_H

#include "run/screen.h"

#define BENCH_START_NS (1000 * NS_PER_SECOND)

enum {
	/* In these tests, an ioctl that uses any lower address gets EFAULT. */
	BENCH_FIRST_ADDRESS = 4096,
};

struct bench {
	/* The simulated screen, which starts with `fast` set, as under --fast. */
	struct screen screen;
	struct screen_listener listener;
	struct loop_clock clock;
	int64_t now_ns; /* The simulated clock's time, which a test may move forward. */

	/*
	 * A fuzzer sets `arena` to confine the ioctls to that block of memory. Their addresses then
	 * count from BENCH_FIRST_ADDRESS within the arena, and their fd numbers are indices into
	 * `fds`.
	 */
	uint8_t *arena;
	size_t arena_size;
	int fds[8];

	/* Device files that the test opens from now on appear to belong to process `pid` + 1. */
	int32_t pid;
	uint32_t n_frames, n_rejected, n_tests, n_failed_tests;
	bool rejection_is_recordable;
	/*
	 * The name of the first rule that the latest rejected commit or TEST_ONLY commit broke, or
	 * "".
	 */
	const char *rule;
	uint32_t n_parked;
	/* The result of the most recent ioctl that blocked and has since returned. */
	int late_result;
};

struct bench_file {
	struct connection connection;
	struct bench *bench;
	const struct node *node;
	void *file;
	uint8_t inbox[8192];
	size_t n_unread;
};

/*
 * Sets up the test fixture, and aborts on any failure. `mode` is a display mode's name, as a scene
 * file gives it.
 */
void bench_start(struct bench *bench, const char *product, const char *mode,
		 bool (*create_backend)(struct screen *screen));
/* Frees the test fixture and checks for leaks. Every device file must have been closed. */
void bench_finish(struct bench *bench);
void bench_tick(struct bench *bench);
/* Returns one pixel of the program's latest frame, as 0xRRGGBB. */
uint32_t bench_pixel(const struct bench *bench, uint32_t x, uint32_t y);

int bench_open(struct bench *bench, const char *path, struct bench_file *file);
void bench_close(struct bench_file *file);
/* Reads `size` bytes of events from a file. Returns false if the device has sent fewer. */
bool bench_read(struct bench_file *file, void *data, size_t size);
/*
 * Starts an ioctl, and returns its result, or CALL_PARKED if it blocks. The memory of a blocked
 * ioctl must stay valid until the ioctl ends.
 */
int bench_begin(struct bench_file *file, uint32_t request, uint64_t argument);
/* Makes an ioctl and returns its result, generating vblanks for as long as the ioctl blocks. */
int bench_ioctl(struct bench_file *file, uint32_t request, void *argument);

#endif
