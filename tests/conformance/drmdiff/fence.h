/* In-fences that a test case signals when it chooses, and the printing of out-fences. */
#ifndef TESTS_CONFORMANCE_DRMDIFF_FENCE_H
#define TESTS_CONFORMANCE_DRMDIFF_FENCE_H

enum {
	/* An out-fence variable starts at FENCE_UNWRITTEN, so that a -1 from the kernel shows. */
	FENCE_UNWRITTEN = -2,
};

/*
 * Returns the fd of a new unsignalled fence, which the caller owns. The fence is a sync_file if
 * debugfs has sw_sync, as a real kernel does, and otherwise an eventfd, which malidp-sim accepts.
 */
int create_fence(void);

/* Signals the fence that create_fence() returned most recently. */
void signal_fence(int fence);

/* Prints whether an out-fence has signalled, without waiting. A valid fd stays open. */
void peek_fence(const char *label, int *fence);

/*
 * Waits for an out-fence, prints whether it signalled, closes it, and resets it to FENCE_UNWRITTEN.
 */
void finish_fence(const char *label, int *fence, int timeout_ms);

#endif
