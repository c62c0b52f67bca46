/* Something that a device owns and that watches its posts, as the recorder does. */
#ifndef DRIVER_OBSERVER_H
#define DRIVER_OBSERVER_H

struct observer {
	/* Frees it, and returns the first error that it met. */
	int (*destroy)(struct observer *observer);
};

#endif
