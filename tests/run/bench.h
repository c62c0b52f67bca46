/*
 * A test bench with a screen, a backend and a simulated clock, but no program: the test makes the
 * ioctls and the vblanks itself. Each ioctl's reads and fds arrive one round late, as they do from
 * a real program.
 */
#ifndef TESTS_RUN_BENCH_H
#define TESTS_RUN_BENCH_H

#include "run/screen.h"

#define BENCH_START_NS (1000 * NS_PER_SECOND)

enum {
	BENCH_FIRST_ADDRESS = 4096, /* Any lower address in an ioctl gives EFAULT. */
};

struct bench {
	struct screen screen; /* The screen starts as under --fast. */
	struct screen_listener listener;
	struct loop_clock clock;
	int64_t now_ns; /* The simulated clock's time, which a test may move forward. */

	/*
	 * A fuzzer sets `arena` to confine the ioctls. Their addresses then count from
	 * BENCH_FIRST_ADDRESS within the arena, and their fd numbers are indices into `fds`.
	 */
	uint8_t *arena;
	size_t arena_size;
	int fds[8];

	int32_t pid; /* Files that are opened from now on belong to the process `pid` + 1. */
	uint32_t n_frames, n_rejected, n_tests, n_failed_tests;
	bool rejection_is_recordable;
	const char *rule; /* The first rule that the latest rejection or test broke, or "". */
	uint32_t n_parked;
	int late_result; /* The result of the parked ioctl that ended most recently. */
};

struct bench_file {
	struct connection connection;
	struct bench *bench;
	const struct node *node;
	void *file;
	uint8_t inbox[8192];
	size_t n_unread;
};

/* Starts a bench, and aborts on any failure. `mode` is a mode's name, as a scene gives it. */
void bench_start(struct bench *bench, const char *product, const char *mode,
		 bool (*create_backend)(struct screen *screen));
/* Frees the bench and checks for leaks. Every file must have been closed. */
void bench_finish(struct bench *bench);
void bench_tick(struct bench *bench);
/* Returns one pixel of the program's latest frame, as 0xRRGGBB. */
uint32_t bench_pixel(const struct bench *bench, uint32_t x, uint32_t y);

int bench_open(struct bench *bench, const char *path, struct bench_file *file);
void bench_close(struct bench_file *file);
/* Reads `size` bytes of events from a file. Returns false if the device has sent fewer. */
bool bench_read(struct bench_file *file, void *data, size_t size);
/*
 * Starts an ioctl, and returns its result or CALL_PARKED. The memory of a parked ioctl must stay
 * valid until the ioctl ends.
 */
int bench_begin(struct bench_file *file, uint32_t request, uint64_t argument);
/* Makes an ioctl and returns its result, giving vblanks for as long as the ioctl is parked. */
int bench_ioctl(struct bench_file *file, uint32_t request, void *argument);

#endif
