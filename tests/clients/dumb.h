/* What the test's own clients share: mapped dumb buffers, and giving up with a message. */
#ifndef TESTS_CLIENTS_DUMB_H
#define TESTS_CLIENTS_DUMB_H

#include <stdint.h>

/* Of 32 bits a pixel. It lasts as long as the process. */
struct dumb {
	uint32_t handle, pitch;
	uint32_t *pixels;
};

_Noreturn void give_up(const char *what);
int open_card(void);
struct dumb dumb_create(int card, uint32_t width, uint32_t height);

#endif
