/*
 * A screen and a back end with no program and no clock: the test makes the calls and the vblanks.
 * Each call's reads and fds arrive a round late, as they do from a real program.
 */
#ifndef TESTS_RUN_BENCH_H
#define TESTS_RUN_BENCH_H

#include "run/screen.h"

enum {
	BENCH_FIRST_ADDRESS = 4096, /* those below it are bad */
};

struct bench {
	struct screen screen;
	struct backend *backend;

	/*
	 * If these are set, addresses count from BENCH_FIRST_ADDRESS in `arena`, and fds index
	 * `fds`.
	 */
	uint8_t *arena;
	size_t arena_size;
	int fds[8];

	int32_t pid; /* of the files that are opened next, less 1 */
	uint32_t n_frames, n_rejected, n_tests, n_failed_tests;
	bool refusal_is_post;
	const char *rule; /* the first of the latest refusal or test, or "" */
	uint32_t n_parked;
	int late_result; /* of the latest parked call to end */
};

struct bench_file {
	struct connection connection;
	struct bench *bench;
	const struct node *node;
	void *file;
	uint8_t inbox[8192];
	size_t n_unread;
};

/* `mode` is as in a scene. Set `backend` next. It aborts on any failure. */
void bench_start(struct bench *bench, const char *product, const char *mode);
/* Every file must have been closed. */
void bench_finish(struct bench *bench);
void bench_tick(struct bench *bench);
/* 0xRRGGBB of the program's latest frame. */
uint32_t bench_pixel(const struct bench *bench, uint32_t x, uint32_t y);

int bench_open(struct bench *bench, const char *path, struct bench_file *file);
void bench_close(struct bench_file *file);
/* Takes `size` bytes that were sent to it. Returns false if there are not so many. */
bool bench_read(struct bench_file *file, void *data, size_t size);
/* Returns the result, or CALL_PARKED; the call's memory must then last until it ends. */
int bench_begin(struct bench_file *file, uint32_t request, uint64_t argument);
/* The same, but it makes vblanks until a parked call ends. */
int bench_ioctl(struct bench_file *file, uint32_t request, void *argument);

#endif
