/* The WAIT_VBLANK ioctl, printed without the sequence numbers and times that vary between runs. */
#ifndef TESTS_CONFORMANCE_DRMDIFF_VBLANK_H
#define TESTS_CONFORMANCE_DRMDIFF_VBLANK_H

#include <drm.h>
#include <stdint.h>

enum {
	/* A relative vblank count that is never reached while a test case runs. */
	FAR_FUTURE = 100000,
};

/* Calls WAIT_VBLANK, prints the result and the reply's type, and returns the reply. */
struct drm_wait_vblank_reply wait_vblank(const char *label, uint32_t type, uint32_t sequence);

/* Queues an event for a distant vblank, so that the event comes only if the kernel flushes it. */
void queue_far_vblank_event(void);

#endif
