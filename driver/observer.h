/*
 * An observer is notified of each ADF post to a device, for example to record the posts. The device
 * owns its observer.
 */
#ifndef DRIVER_OBSERVER_H
#define DRIVER_OBSERVER_H

struct observer {
	/*
	 * Frees the observer, and returns the first error that it had while it was watching the
	 * device's posts.
	 */
	int (*destroy)(struct observer *observer);
};

#endif
