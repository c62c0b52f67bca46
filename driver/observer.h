/* An observer watches a device's posts, as the recorder does. The device owns its observer. */
#ifndef DRIVER_OBSERVER_H
#define DRIVER_OBSERVER_H

struct observer {
	/* Frees the observer, and returns the first error that occurred while it was watching. */
	int (*destroy)(struct observer *observer);
};

#endif
