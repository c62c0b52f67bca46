/* Helpers for the test suite's own DRM clients: opening the card, dumb buffers and fatal errors. */
#ifndef TESTS_CLIENTS_DUMB_H
#define TESTS_CLIENTS_DUMB_H

#include <stdint.h>

/* A mapped dumb buffer with 32 bits per pixel. The buffer is never unmapped or destroyed. */
struct dumb {
	uint32_t handle, pitch;
	uint32_t *pixels;
};

/* Prints `what` with the description of errno, and exits with status 1. */
_Noreturn void give_up(const char *what);

/* Opens /dev/dri/card0 and returns an fd that the caller owns. Exits on failure. */
int open_card(void);

/* Creates a dumb buffer and maps it for reading and writing. Exits on failure. */
struct dumb dumb_create(int card, uint32_t width, uint32_t height);

#endif
